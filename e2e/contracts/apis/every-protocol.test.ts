import { beforeAll, describe, expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { bearer, PASSWORD, tally, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { linksIn, resetPassword, useLink } from "../../support/mail.ts";
import { checkToken, newMember, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { enrolTotp, STEP, wrongCode } from "../../support/totp.ts";

const foyer = useFoyer();
const ALL = Object.values(PROTOCOLS);
const NEW_PASSWORD = "eight candles by the door";

let admin;
beforeAll(async () => {
  admin = await newAdmin(foyer);
});

/** How each protocol says no: to a wrong password, a block, a wait, no code, a wrong code, no proof. */
const SAYS = {
  entrecode: [
    "wrong_password",
    "account_blocked",
    "too_many_login_attempts",
    "totp_required",
    "wrong_totp",
    "email_not_verified",
  ],
  auth1: [
    "BAD_PASSWORD",
    "ACCOUNT_LOCKED",
    "TOO_MANY_REQUESTS",
    "TOTP_REQUIRED",
    "BAD_TOTP",
    "NOT_VERIFIED",
  ],
  swiftarr: [401, 403, 429, 401, 401, 403],
  gorb: [
    "wrong_password",
    "account_blocked",
    "locked_out",
    "totp_required",
    "wrong_totp",
    "email_not_verified",
  ],
  signal: [4, "account_blocked", "locked_out", "totp_required", "wrong_totp", "email_not_verified"],
};

describe.each(Object.entries(PROTOCOLS))("%s", (name, protocol) => {
  const [wrongPassword, blocked, waiting, noCode, badCode, unverified] = SAYS[name].map(
    (refusal) => ({ refusal }),
  );
  const signedIn = { token: expect.any(String) };
  const signIn = (person, more) => protocol.signIn(foyer, person, more);

  test("an account made here signs in through all, and its tokens work at the account API", async () => {
    const person = newPerson();
    expect(await protocol.signUp(foyer, person)).toBe(true);
    if (protocol.keeps.includes("email")) {
      await useLink(foyer, (await linksIn(foyer, person.email, "verify"))[0]);
    }
    const kept = Object.fromEntries(protocol.keeps.map((key) => [key, person[key].toUpperCase()]));

    const ids = new Set();
    for (const other of ALL) {
      const { token } = await other.signIn(foyer, { ...kept, password: PASSWORD });
      const { accountID: id } = await checkToken(foyer, token);
      expect((await foyer.readAccount({ id, token })).status).toBe(200);
      ids.add(id);
    }
    expect(ids.size).toBe(1);
    expect(await protocol.signUp(foyer, { ...kept, password: PASSWORD })).toBe(false);
  });

  test("a block refuses the sign-in and ends the token", async () => {
    const member = await newMember(foyer);
    const { token } = await signIn(member);
    await admin.put(`/account?accountID=${member.id}`, { state: "blocked" });
    expect(await signIn(member)).toEqual(blocked);
    expect(await checkToken(foyer, token)).toEqual({ valid: false });
  });

  test("wrong guesses here lock out everywhere, and a lock-out from elsewhere holds here", async () => {
    const [first, second] = [await newMember(foyer), await newMember(foyer)];
    const guesses = await times(8, () => signIn({ ...first, password: "a wrong guess" }));
    expect(tally(guesses.map(({ refusal }) => refusal))).toEqual({
      [wrongPassword.refusal]: 3,
      [waiting.refusal]: 5,
    });
    for (const other of ALL) {
      expect((await other.signIn(foyer, first)).token).toBeUndefined();
      await other.signIn(foyer, { ...second, password: "a wrong guess" });
    }
    expect(await signIn(second)).toEqual(waiting);
  });

  test("a second factor is demanded, and each code counts once", async () => {
    const member = await newMember(foyer);
    const code = await enrolTotp(foyer, (await signIn(member)).token);
    expect(await signIn(member)).toEqual(noCode);
    expect(await signIn(member, { totpCode: wrongCode(code) })).toEqual(badCode);
    expect(await signIn({ ...member, password: "a wrong guess" }, { totpCode: code() })).toEqual(
      wrongPassword,
    );
    expect(await signIn(member, { totpCode: code() })).toEqual(signedIn);
    expect(await signIn(member, { totpCode: code() })).toEqual(badCode);
    foyer.clock.advance(STEP);
    expect(await signIn(member, { totpCode: code() })).toEqual(signedIn);
  });

  test("a required verification holds", async () => {
    const strict = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "required" });
    const person = newPerson();
    await PROTOCOLS.auth1.signUp(strict, person);
    expect(await protocol.signIn(strict, person)).toEqual(unverified);
  });

  test("FOYER_SIGNUP holds, and an invite admits one", async () => {
    const [{ invite }] = (await admin.post("/invite")).json._embedded["ec:invite"];
    const closed = await addNode(foyer, { FOYER_SIGNUP: "closed" });
    const byInvite = await addNode(foyer, { FOYER_SIGNUP: "invite" });
    expect(await protocol.signUp(closed, newPerson(), { invite })).toBe(false);
    expect(await protocol.signUp(byInvite, newPerson())).toBe(false);
    const admitted = await times(4, () => protocol.signUp(byInvite, newPerson(), { invite }));
    expect(tally(admitted)).toEqual({ true: 1, false: 3 });
  });

  test("the captcha holds, and a solution counts once", async () => {
    const guarded = await addNode(foyer, foyer.recaptcha.env);
    const solved = foyer.recaptcha.solve();
    expect(await protocol.signUp(guarded, newPerson())).toBe(false);
    expect(await protocol.signUp(guarded, newPerson(), { "g-recaptcha-response": "made-up" })).toBe(
      false,
    );
    expect(await protocol.signUp(guarded, newPerson(), solved)).toBe(true);
    expect(await protocol.signUp(guarded, newPerson(), solved)).toBe(false);
  });

  test("the password policy holds, and one of parallel sign-ups gets the name", async () => {
    const person = newPerson();
    expect(await protocol.signUp(foyer, { ...person, password: "password123" })).toBe(false);
    expect(tally(await times(4, () => protocol.signUp(foyer, person)))).toEqual({
      true: 1,
      false: 3,
    });
  });

  test.each(
    Object.entries({
      "a change": ({ token }) =>
        foyer.postJson(
          "/api/v3/user/password",
          { currentPassword: PASSWORD, newPassword: NEW_PASSWORD },
          bearer(token),
        ),
      "a mailed reset": ({ email }) => resetPassword(foyer, email, NEW_PASSWORD),
      "a recovery": ({ username }) =>
        foyer.postJson("/api/v3/auth/recovery", {
          username,
          recoveryKey: PASSWORD,
          newPassword: NEW_PASSWORD,
        }),
      async "a reset token"({ username }) {
        const { json } = await admin.post("/getPasswordResetToken", { username });
        await foyer.postForm("/resetPassword", {
          token: json.token.tokenValue,
          newPassword: NEW_PASSWORD,
        });
      },
    }),
  )("%s of the password ends the token and the old password", async (_, change) => {
    const member = await newMember(foyer);
    const { token } = await signIn(member);
    await change(member);
    expect(await checkToken(foyer, token)).toEqual({ valid: false });
    expect(await signIn(member)).toEqual(wrongPassword);
    expect(await signIn({ ...member, password: NEW_PASSWORD })).toEqual(signedIn);
  });
});

test("a protocol that FOYER_APIS leaves out is neither served nor described", async () => {
  const node = await addNode(foyer, { FOYER_APIS: "gorb, Signal" });
  expect((await node.postJson("/v1/login", {})).status).toBe(400);
  for (const path of ["/login", "/checkAuthToken", "/api/v3/auth/login"]) {
    expect((await node.postJson(path, {})).status).toBe(404);
  }
  expect((await node.get("/openapi.json")).json.tags.map(({ name }) => name)).toEqual([
    "entrecode",
    "gorb",
    "signal",
  ]);
});
