import { expect, test } from "vitest";
import { DAY } from "../../../src/platform/clock.ts";
import { setUpTotp } from "../../support/account-page.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { CALLBACK } from "../../support/clients.ts";
import { runCommand } from "../../support/command.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";
import { adminBrowser, alertOf, find, newBrowser, OWN_SIGN_IN } from "../../support/session.ts";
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

test("the password alone does not add a factor beside a passkey, until the operator removes that", async () => {
  const origin = "https://id.example.com";
  const node = await startFoyer({ FOYER_STRICT: "on", FOYER_URL: origin });
  const [admin, passkey] = [await adminBrowser(node), newAuthenticator(origin)];
  const options = (page, name) => JSON.parse(find(page, new RegExp(`${name}="([^"]+)"`)));
  const credential = passkey.create(options(await admin.get("/account/passkeys/new"), "creation"));
  await admin.post("/account/passkeys/new", { name: "Phone", credential });

  expect(alertOf(await admin.post("/account/totp"))).toMatch(/have to use your passkey/);
  const { token } = (await node.signIn(admin.email)).json;
  expect((await node.postForm("/requestTotpSecret", { token })).json.reason).toBe("passkey_needed");

  const owner = newBrowser(node);
  await owner.post(OWN_SIGN_IN, {
    credential: passkey.get(options(await owner.get(OWN_SIGN_IN), "request")),
    foyer_csrf: owner.cookies.get("foyer_csrf"),
  });
  expect([(await owner.get("/admin")).status, (await owner.post("/account/totp")).status]).toEqual([
    200, 303,
  ]);

  await runCommand(node.installation, ["user", "remove-second-factor", admin.email, "--passkeys"]);
  expect((await admin.post("/account/totp")).status).toBe(303);
});

test("an old admin token keeps its powers, but makes no new administrator", async () => {
  const [admin, member] = [await newAdmin(foyer), await foyer.newAccount()];
  await enrolTotp(foyer, admin.token);
  foyer.clock.advance(20 * DAY);
  const statuses = async (permissions, { email }) => [
    (await admin.post("/auth/account", { permissions })).status,
    (await admin.post("/invite", { permissions })).status,
    (await admin.put(`/account?accountID=${member.id}`, { permissions })).status,
    (await admin.post("/getPasswordResetToken", { email })).status,
  ];
  expect(await statuses(["*"], admin)).toEqual([401, 401, 401, 401]);
  expect(await statuses(["billing"], member)).toEqual([201, 201, 200, 200]);
});
