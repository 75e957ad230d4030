import { expect, test } from "vitest";
import { createVerifiedAccount } from "../../src/core/features/administration/create-verified-account.ts";
import { createGroup } from "../../src/core/features/administration/manage-groups.ts";
import { explainSignIn } from "../../src/core/features/support/explain/explain-sign-in.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { refuse } from "../../src/core/model/refusals.ts";
import { newAdmin } from "../support/admin.ts";
import { bearer, newEmail, PASSWORD } from "../support/api.ts";
import { API_CLIENTS, edit, ORDERS, signInWithConsent } from "../support/apis.ts";
import { CALLBACK } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { dumpDatabase } from "../support/dump.ts";
import { askForCode } from "../support/email-code.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { allMailTo } from "../support/mail.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../support/openid.ts";
import { addPasskey, PASSKEY_SITE } from "../support/passkey-holder.ts";
import { googleUser } from "../support/providers.ts";
import { adminBrowser, linkOn, newBrowser } from "../support/session.ts";
import { enrolTotp } from "../support/totp.ts";
import { signInWith } from "../support/upstream.ts";

const limits = { allowedGroups: ["staff"], requireSecondFactor: true };
const foyer = useFoyer({}, [
  ...openIdClients(),
  ...API_CLIENTS.map((one) => (one.resource === ORDERS ? { ...one, ...limits } : one)),
  { clientID: "inner", redirectURIs: [REDIRECT_URI], ...limits },
  { clientID: "console", callbackURL: CALLBACK, admin: true },
]);

const REQUIRED = { FOYER_EMAIL_VERIFICATION: "required" };
const STRICT = { FOYER_STRICT: "on" };
const TERMS = { FOYER_TERMS_URL: "https://shop.example/terms", FOYER_TERMS_VERSION: "1" };

async function person(details = {}) {
  const given = { email: newEmail(), password: PASSWORD, permissions: [], ...details };
  const { account } = await createVerifiedAccount(foyer.core, OPERATOR, given);
  return { ...given, id: account.uuid };
}

const changed = (change) => async () => {
  const one = await person();
  await change(one);
  return one;
};
const blocked = changed((one) => edit(foyer, one, { state: "blocked" }));
const withApp = changed(async (one) => {
  one.code = await enrolTotp(foyer, (await foyer.signIn(one.email)).json.token);
});
const member = changed(async (one) => {
  await createGroup(foyer.core, OPERATOR, "staff");
  await edit(foyer, one, { groups: ["staff"] });
});
const lockedOut = changed(async ({ email }) => {
  for (const guess of ["one", "two", "three"]) {
    await foyer.signIn(email, guess);
  }
});

const explain = ({ id }, clientID, { core } = foyer, method = undefined) =>
  explainSignIn(core, OPERATOR, { accountID: id, clientID, method });

const unpassed = ({ steps }) =>
  steps.filter(({ reason }) => reason).map(({ verdict, reason }) => `${verdict} ${reason}`);

/** In a browser, giving what each page asks for. */
async function reallySignIn(node, one, clientID) {
  const browser = newBrowser(node);
  const isOpenId = !node.core.fileClients.get(clientID).callbackURL;
  const start = isOpenId
    ? (await (await relyingParty(node, clientID)).begin()).path
    : `/auth/login?clientID=${clientID}`;
  const page = await browser.follow(browser.get(start));
  const action = /<form[^>]* action="([^"]*\/auth\/login[^"]*)"/.exec(page.text)?.[1];
  let answer = await browser.post(action?.replaceAll("&amp;", "&") ?? start, one);
  const isAsked = !!answer.location?.includes("/auth/second-step");
  if (isAsked) {
    const answers = { totpCode: one.code?.(), acceptTerms: "1", password: `new ${PASSWORD}` };
    answer = await browser.post(answer.location, answers);
  }
  const { sent } = await browser.follow(answer);
  return { allowed: !!(sent?.token ?? sent?.code), isAsked };
}

test.each([
  ["nothing", person, "shop", {}, []],
  ["nothing, by OpenID Connect", person, "wiki", {}, []],
  ["a block", blocked, "shop", {}, ["stop account_blocked"]],
  ["a disabled method", person, "no-password", {}, ["stop strategy_disabled"]],
  ["a wait", lockedOut, "shop", {}, ["stop locked_out"]],
  ["an unverified address", () => foyer.newAccount(), "shop", {}, []],
  [
    "required verification",
    () => foyer.newAccount(),
    "shop",
    REQUIRED,
    ["stop email_not_verified"],
  ],
  ["a second factor", withApp, "vault", {}, ["ask totp_required"]],
  ["no second factor", person, "vault", {}, ["stop second_factor_needed"]],
  ["a group", member, "staff", {}, []],
  ["no group", person, "staff", {}, ["stop not_in_group"]],
  ["two limits", person, "inner", {}, ["stop not_in_group", "stop second_factor_needed"]],
  ["one of two limits", withApp, "inner", {}, ["ask totp_required", "stop not_in_group"]],
  ["terms", person, "shop", TERMS, ["ask terms_required"]],
  [
    "a generated password",
    () => person({ passwordIsGenerated: true }),
    "shop",
    STRICT,
    ["ask password_change_required"],
  ],
  [
    "a strict administrator",
    () => person({ permissions: ["*"] }),
    "console",
    STRICT,
    ["stop second_factor_needed"],
  ],
])("the verdict on %s is that of a real sign-in", async (_, make, clientID, env, expected) => {
  const node = Object.keys(env).length > 0 ? await addNode(foyer, env) : foyer;
  const one = await make();
  await allMailTo(foyer, one.email);
  const before = await dumpDatabase(foyer.db);
  const explained = await explain(one, clientID, node);
  expect(await dumpDatabase(foyer.db)).toBe(before);

  expect(unpassed(explained)).toEqual(expected);
  expect(await reallySignIn(node, one, clientID)).toEqual({
    allowed: explained.allowed,
    isAsked: expected.some((step) => step.startsWith("ask")),
  });
});

test("every step is shown in its order, also one that has no words yet", async () => {
  const curfew = { name: "curfew", check: () => refuse("signup_closed") };
  const steps = [curfew, ...foyer.core.steps];
  const explained = await explain(await person(), "shop", { core: { ...foyer.core, steps } });
  expect(explained.allowed).toBe(false);
  expect(explained.steps.slice(2, -2).map(({ name }) => name)).toEqual(
    steps.map(({ name }) => name),
  );
  expect(explained.steps[2]).toMatchObject({
    verdict: "stop",
    text: "Sign-up is closed. Only an administrator can create accounts.",
  });
});

test("the method that gets furthest decides, and another can be asked for", async () => {
  const [node, one] = [await addNode(foyer, PASSKEY_SITE), await person()];
  const passkey = await addPasskey(node, one);
  expect(await explain(one, "vault", node)).toMatchObject({ allowed: true, method: "passkey" });
  expect((await passkey.signIn("/auth/login?clientID=vault")).sent.token).toBeDefined();
  expect((await explain(one, "vault", node, "password")).allowed).toBe(false);
  expect((await explain(one, "vault", node, "google")).message).toMatch(
    /methods are: password, passkey$/,
  );
  // At an IP address, no browser makes or uses one.
  expect((await explain(one, "vault")).allowed).toBe(false);
});

test("a provider needs a browser, and a guest has no method at all", async () => {
  const profile = googleUser();
  await signInWith(foyer, profile);
  const { uuid: id } = await foyer.db("accounts").where({ email: profile.email }).first();
  expect(await explain({ id }, "wiki")).toMatchObject({ allowed: true, method: "google" });
  expect(unpassed(await explain({ id }, "rest"))).toEqual(["stop method_not_offered"]);

  const guest = await foyer.newGuest();
  expect(unpassed(await explain(guest, "staff"))).toEqual([
    "stop no_sign_in_method",
    "stop not_in_group",
  ]);
  await edit(foyer, guest, { state: "deleted" });
  expect((await explain(guest, "staff")).steps).toMatchObject([
    { text: expect.stringContaining("deleted") },
  ]);
});

test("a mailed code gets past a missing verification, at a price", async () => {
  const node = await addNode(foyer, { ...REQUIRED, FOYER_EMAIL_CODE: "on" });
  const one = await foyer.newAccount();
  expect(unpassed(await explain(one, "shop", node))).toEqual(["warn code_removes_methods"]);
  const { path, challenge, code } = await askForCode(foyer, one.email, { api: node });
  expect((await node.postJson(path, { challenge, code })).json.token).toBeDefined();
  expect((await explain(one, "shop", node)).methods).toMatchObject([{ method: "code" }]);
});

test("in strict mode it warns of a client's secret, and of a role without a second factor", async () => {
  const [strict, admin] = [await addNode(foyer, STRICT), await person({ permissions: ["*"] })];
  expect(unpassed(await explain(admin, undefined, strict))).toEqual(["warn admin_factor_needed"]);
  expect(unpassed(await explain(admin, undefined))).toEqual([]);
  expect(unpassed(await explain(admin, "shop", strict))).toEqual([]);

  expect(unpassed(await explain(admin, "robot", strict))).toEqual(["warn client_secret_needed"]);
  expect(unpassed(await explain(admin, "robot"))).toEqual([]);
});

test("a third party asks for consent, and an API's limits hold only if it is asked for", async () => {
  const one = await person();
  expect(unpassed(await explain(one, "partner"))).toEqual(["ask consent_needed"]);
  const browser = newBrowser(foyer);
  await browser.signIn(one);
  await signInWithConsent(await relyingParty(foyer, "partner"), browser);
  expect(unpassed(await explain(one, "partner"))).toEqual([]);

  const store = await explain(one, "store");
  expect([store.allowed, unpassed(store)]).toEqual([true, ["warn not_in_group"]]);
});

test("the console and the API show it with refusals and mails, to those who may read", async () => {
  const [admin, one] = [await adminBrowser(foyer), await foyer.newAccount()];
  await foyer.signIn(one.email, "a wrong guess");
  await reallySignIn(foyer, one, "staff");
  await allMailTo(foyer, one.email);

  const base = `/admin/accounts/${one.id}`;
  const page = await admin.get(`${base}/explain?client=staff`);
  expect(page.text).toContain(`${one.email} cannot sign in to Staff Area`);
  expect(linkOn(page, "Edit groups")).toBe(`${base}/groups`);
  const wrong = await admin.get(`${base}/explain?client=%3Cb%3E`);
  expect([wrong.status, wrong.text.includes("There is no client &lt;b&gt;")]).toEqual([400, true]);
  expect((await admin.get("/admin/accounts/nobody/explain")).status).toBe(404);

  const path = `/account/explain?accountID=${one.id}&clientID=staff`;
  const caller = await newAdmin(foyer);
  expect((await caller.get(path)).json).toMatchObject({
    allowed: false,
    refusals: [{ reason: "not_in_group", clientID: "staff" }, { reason: "wrong_password" }],
    mails: [{ kind: "verify", fate: "sent" }],
  });
  expect((await caller.get(`${path}-2`)).status).toBe(404);
  expect((await foyer.get(path, bearer(one.token))).json.code).toBe(1410);
});

test("the commands explain and merge, and neither that nor a dry run changes anything", async () => {
  const [from, into] = [await member(), await person()];
  const run = (...words) => runCommand(foyer.installation, words);
  await allMailTo(foyer, into.email);
  const before = await dumpDatabase(foyer.db);
  const [words, dryRun, refused] = await Promise.all([
    run("explain", into.email, "--client", "staff"),
    run("user", "merge", from.email, into.id, "--dry-run"),
    run("user", "merge", into.email, into.id, "--yes"),
  ]);
  expect(await dumpDatabase(foyer.db)).toBe(before);
  expect(words.stdout).toMatch(/^STOP {2}Allowed groups: .*\n +Add them to staff/m);
  expect(dryRun.stdout).toContain("Moves:\n  The group staff");
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining("into itself")]);

  expect((await run("user", "merge", from.email, into.email, "--yes")).stdout).toMatch(/^Merged /);
  const { stdout } = await run("explain", into.email, "--client", "staff", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ allowed: true, steps: expect.any(Array) });
});
