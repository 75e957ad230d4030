import { dictionary } from "@zxcvbn-ts/language-common";
import { UnsecuredJWT } from "jose";
import { Secret } from "otpauth";
import { describe, expect, onTestFinished, test } from "vitest";
import { DAY } from "../../../src/platform/clock.ts";
import { setUpTotp } from "../../support/account-page.ts";
import { bearer, claimsOf, newEmail, PASSWORD, times } from "../../support/api.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { askForReset, verifiedAccount } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { newMember, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import { errorAt, newBrowser, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const STRICT = { FOYER_STRICT: "on" };
const NEW_PASSWORD = "eight candles by the door";

const foyer = useFoyer(STRICT);

const changePassword = ({ token }, fields) =>
  foyer.postJson("/api/v3/user/password", fields, bearer(token));

describe.each(Object.entries(PROTOCOLS))("%s", (_, protocol) => {
  /** Whether a new account gets this password, and then signs in with it. */
  async function takes(password) {
    const person = { ...newPerson(), password };
    const kept = Object.fromEntries(protocol.keeps.map((key) => [key, person[key]]));
    await protocol.signUp(foyer, person);
    return (await PROTOCOLS.entrecode.signIn(foyer, { ...kept, password })).token !== undefined;
  }

  test("takes 64 characters, and refuses seven", async () => {
    expect([await takes(PASSWORD.padEnd(64, "!")), await takes("xq7!vzk")]).toEqual([true, false]);
  });

  test("asks for no kind of character, and forbids none", async () => {
    for (const password of ["wqzkfhtmxv", "7302958164", "<'\"&:%+ \\>", "門の七つの灯籠と鍵🔑"]) {
      expect(await takes(password), password).toBe(true);
    }
  });
});

test("the common list has over 3,000 passwords that are long enough, and holds at a change", async () => {
  const longEnough = dictionary["passwords-common"].filter(({ length }) => length >= 9);
  const browser = await signedInBrowser(foyer);
  expect(longEnough.length).toBeGreaterThan(3000);

  for (const password of [longEnough[0], longEnough[2999], longEnough.at(-1)]) {
    expectProblem(await foyer.signUp(newEmail(), password), 400, 1211, "password_too_weak");
    const page = await browser.post("/account/password", { password });
    expect(errorAt(page, "password")).toMatch(/Many people use/);
  }
});

test("a token alone does not change the password", async () => {
  const member = await newMember(foyer);
  for (const currentPassword of [undefined, "", "a wrong guess"]) {
    const { status } = await changePassword(member, { currentPassword, newPassword: NEW_PASSWORD });
    expect([400, 401]).toContain(status);
  }
  const fields = { currentPassword: PASSWORD, newPassword: NEW_PASSWORD };
  expect((await changePassword(member, fields)).status).toBe(201);
});

test("the case of a password counts", async () => {
  const { email } = await foyer.newAccount();
  expectProblem(await foyer.signIn(email, PASSWORD.toUpperCase()), 401, 1403);
});

test("a password still works after ten years", async () => {
  const node = await startFoyer(STRICT);
  const { email } = await node.newAccount();
  node.clock.advance(3653 * DAY);
  expect((await node.signIn(email)).json.token).toBeDefined();
});

describe("the forms for a password", () => {
  async function forms() {
    const [stranger, member] = [newBrowser(foyer), await signedInBrowser(foyer)];
    return {
      signIn: await stranger.get("/auth/login?clientID=shop"),
      signUp: await stranger.get("/auth/signup?clientID=shop"),
      reset: await stranger.get((await askForReset(foyer, member.email)).reset),
      change: await member.get("/account/password"),
    };
  }
  const inputsOn = ({ text }) =>
    text.match(/<input[^>]*>/g).filter((input) => !input.includes('type="hidden"'));

  test("mask it, name it for password managers, and let it be pasted", async () => {
    for (const [name, page] of Object.entries(await forms())) {
      const input = inputsOn(page).find((one) => one.includes('name="password"'));
      const purpose = name === "signIn" ? "current-password" : "new-password";
      expect(input).toContain('type="password"');
      expect(input).toContain(`autocomplete="${purpose}"`);
      expect(input).not.toMatch(/readonly|maxlength/);

      const addresses = page.text.match(/(?<=<script[^>]* src=")[^"]+/g);
      const scripts = await Promise.all(addresses.map((address) => foyer.get(address)));
      expect([page, ...scripts].map(({ text }) => text).join()).not.toMatch(/paste|beforeinput/i);
    }
  });

  test("ask for no hint and no secret question", async () => {
    const names = Object.values(await forms())
      .flatMap(inputsOn)
      .map((input) => /name="([^"]+)/.exec(input)[1]);
    expect(new Set(names)).toEqual(new Set(["email", "password"]));
  });
});

test("a new installation has no account", async () => {
  const node = await startFoyer(STRICT);
  expect(await node.db("accounts")).toEqual([]);
  const admin = { username: "admin", password: "admin" };
  expect((await PROTOCOLS.auth1.signIn(node, admin)).refusal).toBe("USER_DOES_NOT_EXIST");
});

test("every set-up has its own 160-bit seed, and its own codes of twelve digits", async () => {
  const seeds = await times(3, async () => {
    const { secret } = await enrolTotp(foyer, (await verifiedAccount(foyer)).token);
    return secret;
  });
  expect(new Set(seeds).size).toBe(3);
  expect(seeds.map((seed) => Secret.fromBase32(seed).bytes.length)).toEqual([20, 20, 20]);

  const setUps = await times(2, async () => setUpTotp(foyer, await signedInBrowser(foyer)));
  const codes = setUps.flatMap(({ backupCodes }) => backupCodes);
  expect(new Set(codes).size).toBe(20);
  expect(codes.filter((code) => !/^\d{4} \d{4} \d{4}$/.test(code))).toEqual([]);
});

test("an ID token from Google has no say in who signs in", async () => {
  const accountOf = async (profile) => claimsOf((await signInWith(foyer, profile)).sent.token).sub;
  const [ada, bob] = [googleUser(), googleUser()];
  const [adasAccount, bobsAccount] = [await accountOf(ada), await accountOf(bob)];

  const answering = (body) => (response) => response.end(JSON.stringify(body));
  onTestFinished(() => {
    foyer.google.overrides = {};
  });
  foyer.google.overrides = {
    token: answering({ access_token: "any", id_token: new UnsecuredJWT(bob).encode() }),
    profile: answering(ada),
  };
  expect([await accountOf(ada), bobsAccount === adasAccount]).toEqual([adasAccount, false]);
});
