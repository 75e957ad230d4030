import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { bearer, claimsOf, newEmail, PASSWORD, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import {
  allMailTo,
  askForReset,
  resetPassword,
  useLink,
  verifiedAccount,
} from "../../support/mail.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";
import { facebookUser } from "../../support/providers.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const NEW_PASSWORD = "eight candles by the door";
const PATH = "/auth/password-reset?clientID=shop";

test("a reset signs in at the client that asked, and ends every other token", async () => {
  const account = await verifiedAccount(foyer);
  const { reset } = await askForReset(foyer, account.email, "clientID=shop&state=a%2Bb");
  const elsewhere = reset.replace("clientID=shop", "clientID=with-query");

  const landed = await useLink(foyer, elsewhere, { password: NEW_PASSWORD });
  expectCallback(landed, { token: A_JWT, state: "a+b" });
  expect(claimsOf(landed.sent.token)).toMatchObject({ sub: account.id, aud: "shop" });
  expectProblem(await foyer.readAccount(account), 401, 1402);
  expectProblem(await foyer.signIn(account.email), 401, 1403);
  expect((await foyer.signIn(account.email, NEW_PASSWORD)).status).toBe(200);
});

test("the answer is the same for an address without an account, which gets no mail", async () => {
  const [known, unknown] = [(await foyer.newAccount()).email, newEmail()];
  const pageFor = async (email) =>
    (await foyer.get(`${PATH}&email=${email}`)).text.replace(email, "");
  expect(await pageFor(unknown)).toBe(await pageFor(known));
  expect(await allMailTo(foyer, unknown)).toEqual([]);
});

test("a program gets JSON, and a HEAD sends nothing", async () => {
  const { email } = await verifiedAccount(foyer);
  const asProgram = { accept: "application/hal+json" };
  for (const headers of [{}, asProgram]) {
    await foyer.request(`${PATH}&email=${email}`, { method: "HEAD", headers });
  }
  expect(await allMailTo(foyer, email)).toHaveLength(1);

  expect((await foyer.get(`${PATH}&email=${email}`, asProgram)).json).toEqual({ email });
  expect(await allMailTo(foyer, email)).toHaveLength(2);
  expectProblem(await foyer.get(`${PATH}&email=nobody`, asProgram), 400, 1211, "invalid_email");
  expectProblem(await foyer.postJson(PATH, {}), 400, 1201, "missing_credentials");
  expectProblem(await foyer.postJson("/auth/password-reset", { email }), 400, 1202);
  expectProblem(
    await foyer.postJson("/auth/password-reset?clientID=no-password", { email }),
    401,
    1410,
  );
});

test("a refused password leaves the link unspent", async () => {
  const { reset } = await askForReset(foyer, (await foyer.newAccount()).email);
  for (const password of ["", "short", "password123", "nul\0 in the middle"]) {
    expect((await useLink(foyer, reset, { password })).status).toBe(400);
  }
  expectCallback(await useLink(foyer, reset, { password: NEW_PASSWORD }), { token: A_JWT });
});

test.each(["reset", "abort"])("using one %s link voids all others", async (used) => {
  const { email } = await foyer.newAccount();
  const [first, second] = [await askForReset(foyer, email), await askForReset(foyer, email)];
  await useLink(foyer, first[used], { password: NEW_PASSWORD });

  expect((await useLink(foyer, second.reset, { password: `${NEW_PASSWORD}!` })).status).toBe(410);
  expect((await foyer.signIn(email, used === "reset" ? NEW_PASSWORD : PASSWORD)).status).toBe(200);
});

test("a reset gets its owner past a lock-out", async () => {
  const { email } = await foyer.newAccount();
  await times(3, () => foyer.signIn(email, "a wrong guess"));
  expectCallback(await resetPassword(foyer, email, NEW_PASSWORD), { token: A_JWT });
  expect((await foyer.signIn(email, NEW_PASSWORD)).status).toBe(200);
});

test("for a client without a callback it ends on a page, with no token", async () => {
  const { email } = await foyer.newAccount();
  const { reset } = await askForReset(foyer, email, "clientID=rest");
  const { text } = await useLink(foyer, reset, { password: NEW_PASSWORD });
  expect(text).toContain("<h1>Password saved</h1>");
  expect(text).not.toContain("eyJ");
});

test("a blocked account cannot be reset", async () => {
  const { email, id } = await verifiedAccount(foyer);
  const { reset } = await askForReset(foyer, email);
  await (await newAdmin(foyer)).put(`/account?accountID=${id}`, { state: "blocked" });

  expect((await useLink(foyer, reset, { password: NEW_PASSWORD })).status).toBe(410);
  await foyer.get(`${PATH}&email=${email}`);
  expect(await allMailTo(foyer, email)).toHaveLength(2);
});

test.each([
  ["an unverified account loses its identities", () => foyer.newAccount(), 0],
  [
    "an active but unverified account does too",
    async () => (await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" })).newAccount(),
    0,
  ],
  ["a verified account keeps its identities", () => verifiedAccount(foyer), 1],
])("in a reset, %s", async (_, makeAccount, kept) => {
  const account = await makeAccount();
  await signInWith(foyer, facebookUser(), { headers: bearer(account.token) });

  const { token } = (await resetPassword(foyer, account.email, NEW_PASSWORD)).sent;
  const { json } = await foyer.readAccount({ ...account, token });
  expect(json.state).toBe("active");
  expect(json.openID).toHaveLength(kept);
});
