import { describe, expect, test } from "vitest";
import { createVerifiedAccount } from "../../../src/core/features/administration/create-verified-account.ts";
import { exportAccounts } from "../../../src/core/features/transfer/export-accounts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { connect, goToProvider, setUpTotp } from "../../support/account-page.ts";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { bearer, newEmail, PASSWORD } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { runCommand } from "../../support/command.ts";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { resetPassword } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { newMember, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import { errorAt, newBrowser, signedInBrowser } from "../../support/session.ts";
import { isFresh, sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer({ FOYER_STRICT: "on", FOYER_NAME: "Lighthouse ID" }, [
  { clientID: "kb", name: "Knowledge Base", callbackURL: CALLBACK },
  { clientID: "closed", allowedGroups: ["Nobody"] },
]);
const NEW_PASSWORD = "a password of my own";

describe("a name is no password", () => {
  test.each(Object.keys(PROTOCOLS))("at a sign-up through %s", async (name) => {
    const person = newPerson();
    const own = PROTOCOLS[name].keeps.map((field) => person[field].toUpperCase());
    for (const password of [...own, "lighthouse id", "KnowledgeBase2030!"]) {
      expect(await PROTOCOLS[name].signUp(foyer, { ...person, password }), password).toBe(false);
    }
    expect(
      await PROTOCOLS[name].signUp(foyer, { ...person, password: `${own[0]} by the sea` }),
    ).toBe(true);
  });

  test("wherever a password is set later", async () => {
    const member = await newMember(foyer);
    const [password, browser, admin] = [member.email, newBrowser(foyer), await newAdmin(foyer)];
    await Promise.all([browser.signIn(member), enrolTotp(foyer, admin.token)]);
    const reset = (await admin.post("/getPasswordResetToken", { email: member.email })).json.token
      .tokenValue;
    const recover = (recoveryKey) =>
      foyer.postJson("/api/v3/auth/recovery", {
        username: member.username,
        recoveryKey,
        newPassword: password,
      });
    const guests = newEmail();

    const answers = [
      await browser.post("/account/password", { password }),
      await resetPassword(foyer, member.email, password),
      await callerWith(foyer, member.token).post("/api/v3/user/password", {
        currentPassword: PASSWORD,
        newPassword: password,
      }),
      await recover(PASSWORD),
      await foyer.signUp(guests, guests, bearer((await foyer.newGuest()).token)),
    ];
    for (const { status, text } of answers) {
      expect([status, text]).toEqual([400, expect.stringMatching(/address.* username/)]);
    }
    expect(
      (await foyer.postForm("/resetPassword", { token: reset, newPassword: password })).json.result,
    ).toBe("INVALID_PASSWORD");
    // Or a stranger could find out an account's address.
    expect((await recover("a guess")).json.reason).not.toMatch(/address/);
  });

  test("but only in strict mode", async () => {
    const [lax, email] = [await addNode(foyer, { FOYER_STRICT: "off" }), newEmail()];
    expect((await lax.signUp(email, email)).status).toBe(200);
    expect((await foyer.signIn(email, email)).status).toBe(200);
  });
});

test("the two lax settings are overridden", async () => {
  const node = await addNode(foyer, {
    FOYER_PASSWORD_MIN_LENGTH: "4",
    FOYER_PASSWORD_BLOCKLIST: "off",
  });
  expectProblem(await node.signUp(newEmail(), "x7#kq2z"), 400, 1251);
  expectProblem(await node.signUp(newEmail(), "password1"), 400, 1211, "password_too_weak");
  expect(node.core.settings.warnings).toHaveLength(2);
});

describe("a generated password only chooses another", () => {
  async function generated() {
    const person = { email: newEmail(), password: PASSWORD };
    await createVerifiedAccount(foyer.core, OPERATOR, {
      ...person,
      passwordIsGenerated: true,
      permissions: [],
    });
    return person;
  }

  test.each(Object.keys(PROTOCOLS))("through %s", async (name) => {
    const [person, { signIn }] = [await generated(), PROTOCOLS[name]];
    for (const more of [{}, { newPassword: PASSWORD }, { newPassword: "password1" }]) {
      expect((await signIn(foyer, person, more)).token).toBeUndefined();
    }
    expect((await signIn(foyer, person, { newPassword: NEW_PASSWORD })).token).toBeDefined();
    expect((await foyer.signIn(person.email)).json.error).toBe("wrong_password");
    expect((await signIn(foyer, { ...person, password: NEW_PASSWORD })).token).toBeDefined();
  });

  test("on the hosted page, and only after the second factor", async () => {
    const [person, browser] = [await generated(), newBrowser(foyer)];
    const lax = await addNode(foyer, { FOYER_STRICT: "off" });
    const code = await enrolTotp(lax, (await lax.signIn(person.email)).json.token);
    await PROTOCOLS.auth1.signIn(foyer, person, { newPassword: "without the code" });

    const atCode = await browser.follow(
      browser.signIn(person, "/auth/login?clientID=shop&state=s"),
    );
    const page = await browser.follow(sendForm(browser, atCode, { totpCode: code() }));
    expect(await browser.isSignedIn()).toBe(false);
    expect(errorAt(await sendForm(browser, page), "password")).toMatch(/Enter a password/);
    expect(errorAt(await sendForm(browser, page, { password: PASSWORD }), "password")).toMatch(
      /were given/,
    );
    expect((await sendForm(browser, page, { password: NEW_PASSWORD })).sent).toEqual({
      token: expect.any(String),
      state: "s",
    });
    expect(await isFresh(browser)).toBe(true);
  });

  test("and is not kept by a recovery or a reset, nor replaced by a login that is refused", async () => {
    const person = await generated();
    const recovery = { username: person.email, recoveryKey: PASSWORD, newPassword: PASSWORD };
    expect((await foyer.postJson("/api/v3/auth/recovery", recovery)).status).toBe(400);
    expect(errorAt(await resetPassword(foyer, person.email, PASSWORD), "password")).toMatch(
      /were given/,
    );
    const refused = await foyer.postJson("/auth/login?clientID=closed", {
      ...person,
      newPassword: NEW_PASSWORD,
    });
    expect([refused.json.error, (await foyer.signIn(person.email)).json.error]).toEqual([
      "access_denied",
      "password_change_required",
    ]);
  });

  test("but not a password that the operator typed, nor one from a reset", async () => {
    const installation = await installForTest();
    const create = (email, more, input) =>
      runCommand(installation, ["user", "create", email, "--json", ...more], {}, input);
    const { password } = JSON.parse((await create("made@example.com", [])).stdout);
    await create("typed@example.com", ["--password-stdin"], PASSWORD);
    const node = await startFoyer({ FOYER_STRICT: "on" }, installation);

    expectProblem(
      await node.signIn("made@example.com", password),
      401,
      1410,
      "password_change_required",
    );
    expect((await node.signIn("typed@example.com")).status).toBe(200);
    expect((await resetPassword(node, "made@example.com")).sent.token).toBeDefined();
  });
});

test("after a passkey or a provider, the form asks for the current password", async () => {
  const [browser, profile] = [await signedInBrowser(foyer), googleUser()];
  expect(valuesOn(await browser.get("/account/password"))).not.toHaveProperty("currentPassword");
  await connect(browser, "google", profile);
  await goToProvider(browser, browser.get("/auth/google?clientID=foyer:self"), profile);

  const page = await browser.get("/account/password");
  const change = (currentPassword) =>
    sendForm(browser, page, { currentPassword, password: NEW_PASSWORD });
  expect(errorAt(await change("a guess"), "currentPassword")).toMatch(/not right/);
  expect((await change(PASSWORD)).status).toBe(303);
});

test("backup codes are hashed like passwords", async () => {
  const browser = await signedInBrowser(foyer);
  const { backupCodes } = await setUpTotp(foyer, browser);
  for await (const { accountID, totp } of exportAccounts(foyer.core)) {
    if (accountID === browser.id) {
      expect(totp.backupCodeHashes).toEqual(
        backupCodes.map(() => expect.stringContaining("$argon2id$")),
      );
    }
  }
  const signIn = async (node, totpCode) =>
    (await PROTOCOLS.auth1.signIn(node, browser, { totpCode })).refusal;
  expect([await signIn(foyer, backupCodes[3]), await signIn(foyer, backupCodes[3])]).toEqual([
    undefined,
    "BAD_TOTP",
  ]);
  expect(
    await signIn(await addNode(foyer, { FOYER_STRICT: "off" }), backupCodes[0]),
  ).toBeUndefined();
  expect.assertions(3);
});

test("a recovery key has nine words", async () => {
  const { username, password } = newPerson();
  const { recoveryKey } = (await foyer.postJson("/api/v3/user/create", { username, password }))
    .json;
  expect(recoveryKey.split(" ")).toHaveLength(9);
  expect(
    (
      await foyer.postJson("/api/v3/auth/recovery", {
        username,
        recoveryKey,
        newPassword: NEW_PASSWORD,
      })
    ).status,
  ).toBe(200);
});

test("no reset takes a second factor away, even from an account that is not verified", async () => {
  const account = await foyer.newAccount();
  await enrolTotp(foyer, account.token);
  expect((await resetPassword(foyer, account.email, NEW_PASSWORD)).location).toBeNull();
  expect((await foyer.readAccount(account)).json).toMatchObject({ email: null, hasTOTP: true });
  expect((await foyer.signUp(account.email)).status).toBe(200);
});
