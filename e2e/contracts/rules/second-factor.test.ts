import { describe, expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { bearer, holderOf, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, parallelNodes, useFoyer } from "../../support/foyer.ts";
import { askForChange, resetPassword, useLink, verifiedAccount } from "../../support/mail.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";
import { checkToken } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import { enrolTotp, STEP, wrongCode } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();

async function guardedAccount() {
  const account = await verifiedAccount(foyer, { email: googleUser().email });
  return { ...account, code: await enrolTotp(foyer, account.token) };
}

const signIn = ({ email }, totpCode, node = foyer) =>
  node.postJson("/auth/login?clientID=shop", { email, password: PASSWORD, totpCode });
const byForm = ({ email }, query = "clientID=shop&state=s") =>
  foyer.postForm(`/auth/login?${query}`, { email, password: PASSWORD });

test("a drift of one step is tolerated, and the secret is sealed", async () => {
  const account = await guardedAccount();
  foyer.clock.advance(10 * STEP);
  const outcomes = [];
  for (const steps of [-2, 2, -1, 1, 0]) {
    outcomes.push((await signIn(account, account.code(steps))).status);
  }
  expect(outcomes).toEqual([401, 401, 200, 200, 401]);
  expect(await dumpDatabase(foyer.db)).not.toContain(account.code.secret);
});

test("one code admits one of parallel sign-ins", async () => {
  const [account, nodes] = [await guardedAccount(), await parallelNodes(foyer)];
  const answers = await times(6, (index) => signIn(account, account.code(), nodes[index % 2]));
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
});

test("a right password does not clear the count of wrong codes", async () => {
  const account = await guardedAccount();
  for (let tries = 0; tries < 3; tries++) {
    expectProblem(await signIn(account), 401, 1410, "totp_required");
    expectProblem(await signIn(account, wrongCode(account.code)), 401, 1403, "wrong_totp");
  }
  expectProblem(await signIn(account, account.code()), 429, 1451);
});

describe.each(
  Object.entries({
    "a client's form": (account) => byForm(account, "clientID=shop"),
    "the hosted page": ({ email }) =>
      foyer.submitPage("/auth/login?clientID=shop", { email, password: PASSWORD }),
    Google: ({ email }) => signInWith(foyer, googleUser({ email })),
    "a reset": ({ email }) => resetPassword(foyer, email),
  }),
)("after %s", (_, begin) => {
  test("the hosted page asks for the code, and its key is no token", async () => {
    const account = await guardedAccount();
    const { location, sent } = await begin(account);
    expect(location).toMatch(/^\/auth\/second-step\?/);
    expect(await checkToken(foyer, sent.key)).toEqual({ valid: false });

    for (const totpCode of ["", wrongCode(account.code)]) {
      expect((await useLink(foyer, location, { totpCode })).status).toBe(400);
    }
    expectCallback(await useLink(foyer, location, { totpCode: account.code() }), { token: A_JWT });
    expect((await useLink(foyer, location, { totpCode: account.code(1) })).status).toBe(410);
  });
});

test("parallel codes at the second step get three verdicts", async () => {
  const account = await guardedAccount();
  const { location } = await byForm(account);
  const answers = await times(10, () =>
    useLink(foyer, location, { totpCode: wrongCode(account.code) }),
  );
  expect(tally(answers.map(({ status }) => status))).toEqual({ 400: 3, 429: 7 });
});

test("the second step keeps the state, and ends after ten minutes or a new password", async () => {
  const account = await guardedAccount();
  const [kept, late] = [await byForm(account), await byForm(account)];
  const finish = ({ location }) => useLink(foyer, location, { totpCode: account.code() });
  expectCallback(await finish(kept), { token: A_JWT, state: "s" });
  foyer.clock.advance(10 * 60_000);
  expect((await finish(late)).status).toBe(410);

  const overtaken = await byForm(account);
  await resetPassword(foyer, account.email);
  expect((await finish(overtaken)).status).toBe(410);
});

test("a client that has no hosted page gets totp_required", async () => {
  expectCallback(await byForm(await guardedAccount(), "clientID=by-body"), {
    error: "totp_required",
  });
});

test.each(
  Object.entries({
    "a reset": ({ email }) => resetPassword(foyer, email),
    Google: ({ email }) => signInWith(foyer, googleUser({ email })),
  }),
)("a stranger's second factor on an unverified account falls to %s", async (_, prove) => {
  const stranger = await foyer.newAccount({ email: googleUser().email });
  await enrolTotp(foyer, stranger.token);
  const owner = holderOf((await prove(stranger)).sent.token);
  expect((await foyer.readAccount(owner)).json.hasTOTP).toBe(false);
});

test("with verification off, a reset does not remove it", async () => {
  const trusting = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" });
  const account = await trusting.newAccount();
  await enrolTotp(foyer, account.token);
  expect((await resetPassword(trusting, account.email)).location).toContain("/auth/second-step");
});

test("undoing a change of address removes one that was added since, and no older one", async () => {
  const [robbed, guarded] = [await verifiedAccount(foyer), await guardedAccount()];
  foyer.clock.advance(1);
  for (const account of [robbed, guarded]) {
    const { confirm, undo } = await askForChange(foyer, account, newEmail());
    await useLink(foyer, confirm);
    await enrolTotp(foyer, account.token, account.code?.());
    await useLink(foyer, undo);
  }
  expect((await signIn(robbed)).status).toBe(200);
  expectProblem(await signIn(guarded), 401, 1410, "totp_required");
});

test("a first password is no way round it", async () => {
  const viaGoogle = holderOf((await signInWith(foyer, googleUser())).sent.token);
  const code = await enrolTotp(foyer, viaGoogle.token);
  expectProblem(
    await foyer.signUp(viaGoogle.email, PASSWORD, bearer(viaGoogle.token)),
    401,
    1410,
    "totp_required",
  );
  const retry = { password: PASSWORD, totpCode: code() };
  const { json } = await foyer.postJson(
    "/auth/signup?clientID=rest",
    retry,
    bearer(viaGoogle.token),
  );
  expect(holderOf(json.token).id).toBe(viaGoogle.id);
});

test("an administrator can remove it, and an ordinary app cannot give them one", async () => {
  const [admin, account] = [await newAdmin(foyer), await guardedAccount()];
  await admin.put(`/account?accountID=${account.id}`, { removeTOTP: true });
  expect((await signIn(account)).status).toBe(200);

  const { token } = (await signIn(admin)).json;
  expect((await foyer.postForm("/requestTotpSecret", { token })).status).toBe(403);
});
