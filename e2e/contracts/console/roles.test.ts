import { beforeAll, expect, test } from "vitest";
import { editAccount } from "../../../src/core/features/account/edit-account.ts";
import { setRank } from "../../../src/core/features/administration/account-support.ts";
import { exportAccounts } from "../../../src/core/features/transfer/export-accounts.ts";
import { insertAccounts } from "../../../src/core/features/transfer/import-store.ts";
import { portableAccountSchema } from "../../../src/core/features/transfer/portable-account.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { lockAccount, updateAccount } from "../../../src/core/services/accounts/store.ts";
import { MINUTE } from "../../../src/platform/clock.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { newEmail, PASSWORD } from "../../support/api.ts";
import { defineAttributes } from "../../support/attributes.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { browserWithRole, groupOf, stored } from "../../support/roles.ts";
import { alertOf, errorAt, eventsOf, headingOf, signedInBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer({}, [{ clientID: "billing", claims: ["tier", "team"] }]);

let admin;
let support;

beforeAll(async () => {
  admin = await browserWithRole(foyer, "administrator");
  support = await browserWithRole(foyer, "support");
});

const pathOf = ({ id }, task = "") => `/admin/accounts/${id}${task && `/${task}`}`;
const put = ({ api }, { id }, body) => api.put(`/account?accountID=${id}`, body);

test("a role takes the place of the one before, and the last administrator stays", async () => {
  expect(alertOf(await admin.post(pathOf(admin, "role"), { role: "auditor" }))).toMatch(
    /administrator/,
  );
  const person = await signedInBrowser(foyer, { permissions: ["blog"] });
  const held = [];
  for (const role of ["support", "administrator", "auditor", "none"]) {
    await admin.post(pathOf(person, "role"), { role });
    const { adminRole, permissions } = await stored(foyer, person);
    held.push([adminRole, permissions.join(), (await person.get("/admin")).status]);
  }
  expect(held).toEqual([
    ["support", "blog", 200],
    [null, "blog,*", 200],
    ["auditor", "blog", 200],
    [null, "blog", 403],
  ]);
  const events = (await eventsOf(foyer, person.id)).filter(({ kind }) => kind === "role_changed");
  expect(events.map(({ detail }) => detail)).toEqual(["support", "none", "auditor", "none"]);
  expect(errorAt(await admin.post(pathOf(person, "role"), { role: "root" }), "role")).toBeDefined();
});

test("the API gives it as adminRole, and the list finds it", async () => {
  const person = await foyer.newAccount();
  const listed = async () =>
    (await admin.get("/admin/accounts?show=roles")).text.includes(person.id);
  expect((await put(admin, person, { role: "auditor" })).json).not.toHaveProperty("adminRole");
  expect((await put(admin, person, { adminRole: "root" })).status).toBe(400);
  expect(await listed()).toBe(false);
  expect((await put(admin, person, { adminRole: "auditor" })).json.adminRole).toBe("auditor");
  expect((await put(admin, person, { name: "Kept" })).json.adminRole).toBe("auditor");
  expect(await listed()).toBe(true);
  expect((await put(admin, person, { permissions: ["*"] })).json).not.toHaveProperty("adminRole");
  expect((await put(admin, person, { adminRole: "support" })).status).toBe(400);
  await put(admin, person, { adminRole: "support", permissions: [] });
  expect((await put(admin, person, { state: "deleted" })).json).not.toHaveProperty("adminRole");
});

test("no permission or group is a role", async () => {
  const names = ["support", "auditor", "foyer:support", "admin"];
  const person = await signedInBrowser(foyer, { permissions: names });
  await groupOf(foyer, "support", [person], names);
  expect((await person.get("/admin")).status).toBe(403);
});

test("an export keeps a role", async () => {
  const lines = [];
  for await (const line of exportAccounts(foyer.core)) {
    lines.push(line);
  }
  const line = lines.find(({ accountID }) => accountID === support.id);
  const copy = { ...line, accountID: crypto.randomUUID(), userId: null, email: newEmail() };
  const parsed = portableAccountSchema(foyer.core).parse(copy);
  await foyer.db.transaction((trx) => insertAccounts(foyer.core, trx, [parsed]));
  expect((await stored(foyer, { id: copy.accountID })).adminRole).toBe("support");
  expect(lines.find(({ accountID }) => accountID === admin.id)).not.toHaveProperty("adminRole");
});

test("support raises no rights by an edit, its own included", async () => {
  const person = await foyer.newAccount();
  const before = await stored(foyer, person);
  const edits = [
    { permissions: ["x"] },
    { adminRole: "auditor" },
    { state: "active" },
    { state: "deleted" },
  ];
  for (const edit of edits) {
    expect((await put(support, person, { ...edit, name: "No" })).json.code).toBe(1410);
  }
  expect(await stored(foyer, person)).toEqual({ ...before, revision: expect.any(Number) });

  const whole = (await support.api.get(`/account?accountID=${person.id}`)).json;
  expect((await put(support, person, { ...whole, state: "blocked" })).json.state).toBe("blocked");
  expect((await put(support, person, { state: "active" })).json.code).toBe(1410);
  expect((await put(support, person, whole)).json.state).toBe("inactive");

  const own = (await put(support, support, { permissions: ["*"], adminRole: null })).json;
  expect([own.permissions, own.adminRole]).toEqual([[], "support"]);
  const reset = await support.api.post("/getPasswordResetToken", { email: person.email });
  expect(reset.status).toBe(401);
});

test("support moves an account to another mailbox only within its own groups", async () => {
  const [person, helper] = [await signedInBrowser(foyer), await browserWithRole(foyer, "support")];
  await groupOf(foyer, "Staff", [person, helper]);
  const email = newEmail();
  const refused = await support.post(pathOf(person, "email"), { email });
  expect([refused.status, headingOf(refused)]).toEqual([403, "Only an administrator can do this"]);
  const profile = `/account/profile?accountID=${person.id}`;
  expect((await support.api.put(profile, { email })).json.code).toBe(1410);
  expect((await support.get(pathOf(person))).text).toContain("a group that you are not in");
  expect((await support.post(pathOf(person, "reset"))).status).toBe(303);

  await helper.post(pathOf(person, "email"), { email, verified: "on" });
  expect(await stored(foyer, person)).toMatchObject({ email, emailProof: "vouched" });
});

test("nor does it move one whose tokens carry what only an administrator gives", async () => {
  await defineAttributes(foyer, [
    { name: "tier" },
    { name: "desk" },
    { name: "team", editableBy: "person" },
  ]);
  const moves = async (attributes) => {
    const { id } = await signedInBrowser(foyer);
    await editAccount(foyer.core, OPERATOR, id, { attributes });
    const profile = `/account/profile?accountID=${id}`;
    expect((await support.api.put(profile, { name: "Helped" })).status).toBe(200);
    return (await support.api.put(profile, { email: newEmail() })).status === 200;
  };
  expect(await moves({ tier: "owner" })).toBe(false);
  expect(await moves({ desk: "12", team: "Sales" })).toBe(true);
  await editAccount(foyer.core, OPERATOR, support.id, { attributes: { tier: "owner" } });
  expect(await moves({ tier: "owner" })).toBe(true);
});

test("an address that is corrected and vouched for in one step is logged as verified", async () => {
  const { id } = await foyer.newAccount();
  await admin.api.put(`/account/profile?accountID=${id}`, {
    email: newEmail(),
    emailVerified: true,
  });
  const kinds = (await eventsOf(foyer, id)).map(({ kind }) => kind);
  expect(kinds.slice(-2)).toEqual(["email_changed", "email_verified"]);
});

test("where a domain lets people in, support can neither leave it nor vouch for it", async () => {
  const site = await addNode(foyer, { FOYER_SIGNUP_DOMAINS: "example.com" });
  const [helper, person] = [await browserWithRole(site, "support"), await signedInBrowser(site)];
  const change = (fields) => helper.post(pathOf(person, "email"), fields);
  expect(errorAt(await change({ email: "a@elsewhere.example" }), "email")).toMatch(/example.com/);
  expect(alertOf(await change({ email: newEmail(), verified: "on" }))).toMatch(/cannot mark/);
  expect((await stored(site, person)).email).toBe(person.email);
  await change({ email: newEmail() });
  expect(alertOf(await helper.post(pathOf(person, "verify")))).toMatch(/cannot mark/);
  expect((await stored(site, person)).emailProof).toBe("none");
});

test("an account that is given rights meanwhile is out of reach", async () => {
  const person = await signedInBrowser(foyer);
  const account = await stored(foyer, person);
  let attempt;
  await foyer.db.transaction(async (trx) => {
    await lockAccount(trx, account.id);
    attempt = support.api.put(`/account/profile?accountID=${person.id}`, { email: newEmail() });
    // Long enough for the request to reach the lock. If it is not, the outcome is the same.
    await new Promise((resolve) => setTimeout(resolve, 200));
    await updateAccount(trx, account, { permissions: ["refunds"] }, foyer.clock.now());
  });
  expect((await attempt).json.code).toBe(1410);
  expect((await stored(foyer, person)).email).toBe(person.email);
});

test("a form is refused once its role is gone", async () => {
  const [helper, person] = [await browserWithRole(foyer, "support"), await signedInBrowser(foyer)];
  const form = await helper.get(pathOf(person, "block"));
  await setRank(foyer.core, OPERATOR, helper.id, "auditor");
  expect(headingOf(await sendForm(helper, form))).toBe("Your role does not allow this");
  expect((await stored(foyer, person)).state).toBe("active");
  await editAccount(foyer.core, OPERATOR, helper.id, { state: "blocked" });
  expect((await helper.api.get("/account")).status).not.toBe(200);
});

test("an ordinary app gets nothing of a role, and no API calls it an administrator", async () => {
  const credentials = { email: support.email, password: PASSWORD };
  const { token } = (await foyer.postJson("/auth/login?clientID=shop", credentials)).json;
  const app = callerWith(foyer, token);
  expect((await app.get("/account")).json.code).toBe(1410);
  // It could otherwise take the account, and the role with it.
  expect((await app.post("/auth/change-email", { email: newEmail() })).json.code).toBe(1410);
  expect((await support.api.get("/api/v3/user/whoami")).json.accessLevel).toBe("verified");
});

test("a role takes a second factor and a fresh sign-in as an administrator does", async () => {
  const site = await addNode(foyer, { FOYER_STRICT: "on" });
  const [auditor, chief] = [await browserWithRole(site, "auditor"), await newAdmin(site)];
  expect((await auditor.get("/admin")).status).toBe(403);
  expect((await auditor.api.get("/account")).json.error).toBe("second_factor_required");
  await enrolTotp(site, auditor.token);
  expect((await auditor.api.get("/account")).status).toBe(200);

  await enrolTotp(site, chief.token);
  foyer.clock.advance(11 * MINUTE);
  const stale = await put({ api: chief }, auditor, { adminRole: "support" });
  expect(stale.json.error).toBe("fresh_sign_in_required");
});
