import { expect, test } from "vitest";
import { HOUR } from "../../../src/platform/clock.ts";
import { claimsOf, tally, times } from "../../support/api.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { useFoyer } from "../../support/foyer.ts";
import { resetPassword } from "../../support/mail.ts";
import { optionsOn } from "../../support/passkeys.ts";
import { alertOf, find, newBrowser, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const ORIGIN = "https://id.example.com";
const SHOP = "/auth/login?clientID=shop";

const foyer = useFoyer({ FOYER_URL: ORIGIN });

async function register(browser, authenticator = newAuthenticator(ORIGIN), behaviour = {}) {
  const options = optionsOn(await browser.get("/account/passkeys/new"));
  const credential = authenticator.create(options, behaviour);
  return {
    ...(await browser.post("/account/passkeys/new", { name: "Key", credential })),
    authenticator,
  };
}

async function signIn(authenticator, behaviour, browser = newBrowser(foyer)) {
  const credential = authenticator.get(optionsOn(await browser.get(SHOP)), behaviour);
  return browser.post(SHOP, { credential });
}

async function ownerOfPasskey() {
  const owner = await signedInBrowser(foyer);
  return { ...owner, authenticator: (await register(owner)).authenticator };
}

test("a passkey is announced, and signs in with no address", async () => {
  const { id, email, authenticator } = await ownerOfPasskey();
  await foyer.smtp.nextMail(email, /^Passkey added/);
  expect(claimsOf((await signIn(authenticator)).sent.token).sub).toBe(id);
});

test("with user verification it needs no code; without, it does", async () => {
  const { email, authenticator } = await ownerOfPasskey();
  await enrolTotp(foyer, (await foyer.signIn(email)).json.token);
  expect((await signIn(authenticator)).sent.token).toBeDefined();
  expect((await signIn(authenticator, { verified: false })).location).toContain(
    "/auth/second-step",
  );
});

test.each([
  ["another site's origin", { origin: "https://id.example.com.evil.example" }],
  ["a wrong signature", { isForged: true }],
  ["a counter that went back, as a copy's does", { counter: 1 }],
])("an assertion with %s is refused", async (_, behaviour) => {
  const { authenticator } = await ownerOfPasskey();
  expect(alertOf(await signIn(authenticator, behaviour))).toMatch(/not accepted/);
});

test("a challenge holds once, in its own browser, for an hour", async () => {
  const owner = await signedInBrowser(foyer);
  // A synced passkey never counts, so only the challenge stands against a replay.
  const synced = { counter: 0 };
  const { authenticator } = await register(owner, undefined, synced);
  const [browser, other] = [newBrowser(foyer), newBrowser(foyer)];
  await other.get(SHOP);
  const assertion = async () => ({
    credential: authenticator.get(optionsOn(await browser.get(SHOP)), synced),
  });

  const [first, late] = [await assertion(), await assertion()];
  expect((await other.post(SHOP, first)).status).toBe(403);
  const answers = await times(3, () => browser.post(SHOP, first));
  expect(tally(answers.map(({ status }) => status))).toEqual({ 302: 1, 403: 2 });
  foyer.clock.advance(HOUR);
  expect((await browser.post(SHOP, late)).status).toBe(403);
});

test.each([
  "x",
  "null",
  "{}",
  '{"id":"\\u0000"}',
  '{"id":"a","response":{"attestationObject":"AA"}}',
])("%s is no credential", async (credential) => {
  const browser = await signedInBrowser(foyer);
  expect((await browser.post(SHOP, { credential })).status).toBe(400);
  expect((await browser.post("/account/passkeys/new", { name: "Key", credential })).status).toBe(
    400,
  );
});

test("a credential is not registered twice, from another site, or with an attestation", async () => {
  const { authenticator } = await ownerOfPasskey();
  const other = await signedInBrowser(foyer);
  expect((await register(other, authenticator)).status).toBe(400);
  expect((await register(other, undefined, { origin: "https://evil.example" })).status).toBe(400);
  expect((await register(other, undefined, { fmt: "apple" })).status).toBe(400);
});

test("a removed passkey signs nobody in, and the last authenticator cannot be removed", async () => {
  const owner = await ownerOfPasskey();
  const removal = find(
    await owner.get("/account?section=security"),
    /href="([^"]+passkeys[^"]+\/remove)"/,
  );
  const account = () => foyer.db("accounts").where({ uuid: owner.id });
  const { password_hash } = await account().first();

  await account().update({ password_hash: null });
  expect(alertOf(await owner.post(removal))).toMatch(/only sign-in method/);
  await account().update({ password_hash });
  expect((await owner.post(removal)).status).toBe(303);
  expect((await signIn(owner.authenticator)).status).toBe(400);
});

test("the passkey of someone who signed up with a stranger's address goes with a reset", async () => {
  const account = await foyer.newAccount();
  const squatter = newBrowser(foyer);
  await squatter.signIn(account);
  const { authenticator } = await register(squatter);
  expect((await signIn(authenticator)).status).toBe(302);
  await resetPassword(foyer, account.email, "the owner's own password");
  expect((await signIn(authenticator)).status).toBe(400);
});

test("a client that turns passkeys off neither offers nor takes one", async () => {
  const { authenticator } = await ownerOfPasskey();
  const browser = newBrowser(foyer);
  const credential = authenticator.get(optionsOn(await browser.get(SHOP)));
  const page = await browser.post("/auth/login?clientID=no-passkey", { credential });
  expect([page.status, page.text.includes("data-passkey")]).toEqual([403, false]);
});
