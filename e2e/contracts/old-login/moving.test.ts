import { expect, test } from "vitest";
import { basic, bearer, newEmail, PASSWORD } from "../../support/api.ts";
import { CLIENTS } from "../../support/clients.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { installForTest, startFoyer } from "../../support/foyer.ts";
import { importInto } from "../../support/imports.ts";
import { askForChange, resetPassword, useLink } from "../../support/mail.ts";
import {
  accept,
  answerWith,
  foyerWithOldLogin,
  guessesAt,
  markedMember,
  OLD_TOKEN,
  storedPasswordOf,
} from "../../support/old-login.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { alertOf, formOn, newBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const OWN_HASH = /^\$argon2id\$/;
const NEW_PASSWORD = "a new password, chosen here";

/** Two real Foyers. The new one has imported the old one's people without their hashes. */
async function moveIn(people) {
  const old = await startFoyer({ FOYER_PASSWORD_MIN_LENGTH: "4", FOYER_PASSWORD_BLOCKLIST: "off" });
  for (const person of people) {
    await old.newAccount(person);
  }
  const env = { FOYER_OLD_LOGIN_URL: `${old.url}/auth/login?clientID=rest` };
  const foyer = await startFoyer(env, await installForTest([...CLIENTS, ...openIdClients()]));
  const rows = people.map(({ email, username }) => `${email},${username}\n`).join("");
  await importInto(foyer.installation, `email,username\n${rows}`, "--ask-old-login");
  const asked = () => old.logLines.filter((line) => line.includes("POST /auth/login")).length;
  return { old, foyer, asked };
}

test("in every protocol, the old server is asked until it accepts, however weak the password", async () => {
  const people = Object.keys(PROTOCOLS).map(() => ({ ...newPerson(), password: "1234" }));
  const { foyer, asked } = await moveIn(people);
  for (const [index, { signIn }] of Object.values(PROTOCOLS).entries()) {
    const person = people[index];
    expect((await signIn(foyer, { ...person, password: "4321" })).token).toBeUndefined();
    expect(await storedPasswordOf(foyer, person)).toBe(`old-login:${person.email}`);
    expect((await signIn(foyer, person)).token).toBeDefined();
    expect(await storedPasswordOf(foyer, person)).toMatch(OWN_HASH);
    expect((await signIn(foyer, person)).token).toBeDefined();
    expect((await signIn(foyer, { ...person, password: "4321" })).token).toBeUndefined();
  }
  expect([asked(), (await guessesAt(foyer)).length]).toEqual([10, 10]);
});

test("an OpenID sign-in moves the account, and asks to try again once the old server is gone", async () => {
  const [ada, bob] = [newPerson(), newPerson()];
  const { foyer } = await moveIn([ada, bob]);
  const app = await relyingParty(foyer, "wiki");
  async function signIn({ email }) {
    const [browser, { path, finish }] = [newBrowser(foyer), await app.begin()];
    const form = formOn(await browser.follow(browser.get(path)));
    const page = await browser.follow(browser.post(form, { email, password: PASSWORD }));
    return page.location ? (await finish(page.location)).claims().email : alertOf(page);
  }
  expect(await signIn(ada)).toBe(ada.email);

  foyer.core.settings = { ...foyer.core.settings, oldLoginURL: undefined };
  expect(await signIn(ada)).toBe(ada.email);
  expect(await signIn(bob)).toContain("cannot be checked right now");
});

test("the old server gets the address as imported and the password as typed, and its token is dropped", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const member = await markedMember(foyer);
  const email = newEmail();
  await useLink(foyer, (await askForChange(foyer, member, email)).confirm);

  old.answer = accept;
  const password = ' cafe\u0301 "\\ ';
  expect((await foyer.signIn(email.toUpperCase(), password)).status).toBe(200);
  expect(old.asked).toEqual([
    {
      email: member.email,
      password,
      url: expect.stringMatching(/^\/login\?key=/),
      headers: expect.objectContaining({ "content-type": "application/json" }),
    },
  ]);
  expect((await dumpDatabase(foyer.db)) + foyer.logLines).not.toContain(OLD_TOKEN);
});

test("a second factor here is still needed", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const member = await markedMember(foyer);
  const code = await enrolTotp(foyer, member.token);
  const { signIn } = PROTOCOLS.entrecode;
  expect(await signIn(foyer, member)).toEqual({ refusal: "totp_required" });
  expect((await signIn(foyer, member, { totpCode: code() })).token).toBeDefined();
  expect(old.asked).toHaveLength(1);
});

test("a reset ends the asking", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const { email } = await markedMember(foyer);
  await resetPassword(foyer, email, NEW_PASSWORD);
  expect((await foyer.signIn(email)).json.error).toBe("wrong_password");
  expect((await foyer.signIn(email, NEW_PASSWORD)).status).toBe(200);
  expect(old.asked).toEqual([]);
});

test("a change of password has the current one checked there", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const { email, token } = await markedMember(foyer);
  const change = async (currentPassword) => {
    const fields = { currentPassword, newPassword: NEW_PASSWORD };
    return (await foyer.postJson("/api/v3/user/password", fields, bearer(token))).status;
  };
  expect([await change("wrong"), await change(PASSWORD)]).toEqual([401, 201]);
  expect(old.asked.map(({ password }) => password)).toEqual(["wrong", PASSWORD]);
  expect((await foyer.signIn(email, NEW_PASSWORD)).status).toBe(200);
});

test("a recovery takes the old password, and a recovery key never goes to the old server", async () => {
  const { old, foyer } = await foyerWithOldLogin();
  const recover = ({ username }, recoveryKey) =>
    foyer.postJson("/api/v3/auth/recovery", { username, recoveryKey, newPassword: NEW_PASSWORD });
  expect((await recover(await markedMember(foyer), PASSWORD)).status).toBe(200);

  const { username, email } = newPerson();
  const { json } = await foyer.postJson("/api/v3/user/create", { username, password: PASSWORD });
  await foyer
    .db("accounts")
    .where({ username })
    .update({ password_hash: `old-login:${email}` });
  old.answer = answerWith(500);
  expect((await recover({ username }, json.recoveryKey)).status).toBe(200);
  const login = await foyer.postJson("/api/v3/auth/login", {}, basic(username, NEW_PASSWORD));
  expect([login.status, old.asked.length]).toEqual([200, 1]);
});

test("the mark itself is no password", async () => {
  const { core } = await startFoyer();
  const mark = "old-login:ada@example.com";
  expect(await core.hasher.verify(mark, mark)).toBe(false);
});
