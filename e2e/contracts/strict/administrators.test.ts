import { expect, test } from "vitest";
import { setUpTotp } from "../../support/account-page.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";
import { adminBrowser, newBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer({ FOYER_STRICT: "on" }, [
  { clientID: "panel", callbackURL: CALLBACK, admin: true },
]);

test("the console leads an administrator to a second factor", async () => {
  const admin = await adminBrowser(foyer);
  const page = await admin.get("/admin");
  expect([page.status, page.text.includes('href="/account/totp"')]).toEqual([403, true]);
  expect((await admin.post("/admin/groups/new", { name: "Early" })).status).toBe(403);
  await setUpTotp(foyer, admin);
  expect((await admin.get("/admin")).status).toBe(200);
});

test("so does the sign-in page of an admin client, which lets others in", async () => {
  const [admin, path] = [await adminBrowser(foyer), "/auth/login?clientID=panel"];
  expect((await admin.follow(admin.signIn(admin, path))).text).toContain(
    "A second factor is needed",
  );
  expect((await newBrowser(foyer).signIn(await foyer.newAccount(), path)).sent.token).toBeDefined();
  await setUpTotp(foyer, admin);
  const { token } = (await admin.post(path, { continueAs: admin.id })).sent;
  expect((await callerWith(foyer, token).get("/account")).status).toBe(200);
});

test("a program's token has no admin powers until it has set up the factor", async () => {
  const [admin, other] = [await newAdmin(foyer), await foyer.newAccount()];
  const uses = async () => [
    (await admin.get("/account")).status,
    (await admin.post("/auth/account", { permissions: ["*"] })).status,
    (await admin.post("/getPasswordResetToken", { email: other.email })).status,
    (await admin.get("/api/v3/user/whoami")).json.accessLevel,
  ];
  expectProblem(await admin.get("/account"), 401, 1410, "second_factor_required");
  expect(await uses()).toEqual([401, 401, 401, "verified"]);
  await enrolTotp(foyer, admin.token);
  expect(await uses()).toEqual([200, 201, 200, "admin"]);
});
