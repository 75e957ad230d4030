import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { basic, from, PASSWORD, tally, times } from "../../support/api.ts";
import { BACKEND_SECRET } from "../../support/clients.ts";
import { addNode, parallelNodes, startFoyer, useFoyer } from "../../support/foyer.ts";
import { resetPassword } from "../../support/mail.ts";
import { expectCallback, expectProblem } from "../../support/problems.ts";
import { enrolTotp } from "../../support/totp.ts";

const SECOND = 1000;
const HOUR = 3600 * SECOND;

const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" });
const guess = (email, headers) => foyer.signIn(email, "a wrong guess", headers);
const codes = (responses) => tally(responses.map(({ json }) => json.code ?? "token"));

async function lockedAccount(headers) {
  const { email } = await foyer.newAccount();
  await times(3, () => guess(email, headers));
  return email;
}

test("after three free tries the wait doubles from a second to a quarter of an hour", async () => {
  const { email } = await foyer.newAccount();
  const waits = [];
  for (let failure = 1; failure <= 14; failure++) {
    const { json } = await guess(email);
    expect(json.code).toBe(1403);
    waits.push((Date.parse(json.verbose) - foyer.clock.now()) / SECOND);
    foyer.clock.advance(waits.at(-1) * SECOND);
  }
  expect(waits).toEqual([0, 0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900]);
});

test("a form gets lockUntil in ISO 8601", async () => {
  const { email } = await foyer.newAccount();
  const submit = () => foyer.postForm("/auth/login?clientID=shop", { email, password: "wrong" });
  const after = (wait) => new Date(foyer.clock.now() + wait).toISOString();

  expectCallback(await submit(), { error: "wrong_password", lockUntil: after(0) });
  await submit();
  expectCallback(await submit(), { error: "wrong_password", lockUntil: after(SECOND) });
  expectCallback(await submit(), { error: "too_many_login_attempts", lockUntil: after(SECOND) });
});

test("during a wait even the right password gets no verdict, and the wait does not grow", async () => {
  const email = await lockedAccount();
  foyer.clock.advance(SECOND - 1);
  const refused = await foyer.signIn(email);
  expectProblem(refused, 429, 1451, "too_many_login_attempts");
  expect(refused.headers.get("retry-after")).toBe("1");

  foyer.clock.advance(1);
  expect((await foyer.signIn(email)).status).toBe(200);
});

test.each([
  ["a sign-in", (email) => foyer.signIn(email)],
  ["a quiet day", () => foyer.clock.advance(24 * HOUR)],
])("%s gives the free tries back", async (_, clear) => {
  const email = await lockedAccount();
  foyer.clock.advance(SECOND);
  await clear(email);
  expect(codes(await times(5, () => guess(email)))).toEqual({ 1403: 3, 1451: 2 });
});

test("of thirty parallel wrong guesses only the free tries get a verdict", async () => {
  const nodes = await parallelNodes(foyer);
  const { email } = await foyer.newAccount();
  const responses = await times(30, (index) => nodes[index % 2].signIn(email, `guess ${index}`));
  expect(codes(responses)).toEqual({ 1403: 3, 1451: 27 });
});

test("guesses that queue for longer than the wait get no more verdicts", async () => {
  const node = await startFoyer();
  const { email } = await node.newAccount();
  const { verify } = node.core.hasher;
  const queued = [];
  node.core.hasher.verify = (...values) =>
    new Promise((resolve) => queued.push(() => resolve(verify(...values))));

  const answered = [];
  const all = times(8, async () => answered.push(await node.signIn(email, "a wrong guess")));
  await expect.poll(() => queued.length).toBe(8);
  for (const [index, release] of queued.entries()) {
    release();
    await expect.poll(() => answered.length).toBe(index + 1);
    node.clock.advance(60 * SECOND);
  }
  await all;
  expect(codes(answered)).toEqual({ 1403: 3, 1451: 5 });
});

test("thirty parallel right passwords all succeed, each with its own token", async () => {
  const { email } = await foyer.newAccount();
  const responses = await times(30, () => foyer.signIn(email));
  expect(codes(responses)).toEqual({ token: 30 });
  expect(new Set(responses.map(({ json }) => json.token)).size).toBe(30);
});

test("a wait is for one account and one source", async () => {
  const email = await lockedAccount(from("203.0.113.1"));
  const other = await foyer.newAccount();
  expect((await foyer.signIn(other.email, PASSWORD, from("203.0.113.1"))).status).toBe(200);
  expect((await foyer.signIn(email, PASSWORD, from("203.0.113.2"))).status).toBe(200);
  expectProblem(await foyer.signIn(email, PASSWORD, from("203.0.113.1")), 429, 1451);
});

test("an IPv6 /64 is one source", async () => {
  const email = await lockedAccount(from("2001:db8:0:1::1"));
  expectProblem(await guess(email, from("2001:DB8:0:1:ffff::2")), 429, 1451);
  expectProblem(await guess(email, from("2001:db8:0:2::1")), 401, 1403);
});

test("a backend is not exempt", async () => {
  const asBackend = basic("backend", BACKEND_SECRET);
  expectProblem(await guess(await lockedAccount(asBackend), asBackend), 429, 1451);
});

test("strangers get a hundred failures an hour between them, and cannot lock the owner out", async () => {
  const home = from("198.51.100.7");
  const { email } = await foyer.newAccount({ headers: home });

  const responses = await times(110, (index) => guess(email, from(`203.0.113.${index}`)));
  expect(codes(responses)).toEqual({ 1403: 100, 1451: 10 });
  expectProblem(await guess(email, home), 401, 1403);
  expect((await foyer.signIn(email, PASSWORD, home)).status).toBe(200);

  foyer.clock.advance(HOUR - 1);
  expectProblem(await foyer.signIn(email, PASSWORD, from("192.0.2.1")), 429, 1451);
  foyer.clock.advance(1);
  expect((await foyer.signIn(email, PASSWORD, from("192.0.2.1"))).status).toBe(200);
});

test.each(
  Object.entries({
    "a lock-out": (node, { email }) => times(3, () => node.signIn(email, "a wrong guess")),
    "a block": async (node, { id }) =>
      (await newAdmin(node)).put(`/account?accountID=${id}`, { state: "blocked" }),
    "a new password": (node, { email }) => resetPassword(node, email, "eight candles by the door"),
    "a second factor": (node, { token }) => enrolTotp(node, token),
  }),
)("%s that comes during the hash of a right password holds against it", async (_, intervene) => {
  const account = await foyer.newAccount();
  const slow = await addNode(foyer);
  const { verify } = slow.core.hasher;
  slow.core.hasher.verify = async (...values) => {
    slow.core.hasher.verify = verify;
    await intervene(foyer, account);
    return verify(...values);
  };
  expect((await slow.signIn(account.email)).json).not.toHaveProperty("token");
});
