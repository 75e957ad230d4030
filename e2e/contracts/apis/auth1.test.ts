import { beforeAll, describe, expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { basic, bearer, PASSWORD, tally, times } from "../../support/api.ts";
import { BACKEND_SECRET } from "../../support/clients.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { checkToken, newMember, newPerson } from "../../support/protocols.ts";
import { codeAt, enrolTotp, wrongCode } from "../../support/totp.ts";

const MINUTE = 60_000;
const foyer = useFoyer();
const inMinutes = (minutes) => new Date(foyer.clock.now() + minutes * MINUTE).toISOString();

/** Every documented outcome is a 200. */
async function call(path, fields, headers, node = foyer) {
  const { status, json } = await node.postForm(path, fields, headers);
  expect(status).toBe(200);
  return json;
}

describe("/register", () => {
  const register = async (more, node) =>
    (await call("/register", { ...newPerson(), ...more }, {}, node)).result;

  test("SUCCESS_CONFIRM_EMAIL, and SUCCESS where verification is off", async () => {
    const trusting = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" });
    const person = newPerson();
    expect(await register()).toBe("SUCCESS_CONFIRM_EMAIL");
    expect(await register(person, trusting)).toBe("SUCCESS");
    expect((await call("/login", person, {}, trusting)).resultType).toBe("SUCCESS");
  });

  test("the refusals", async () => {
    const { username, email } = await newMember(foyer);
    expect(await register({ username: ` ${username.toUpperCase()} ` })).toBe("USERNAME_DUPLICATE");
    expect(await register({ email })).toBe("EMAIL_DUPLICATE");
    expect(await register({ email: "" })).toBe("EMAIL_REQUIRED");
    expect(await register({ username: "" })).toBe("USERNAME_REQUIRED");
    expect(await register({ username: email })).toBe("USERNAME_REQUIRED");
    expect(await register({ password: "short" })).toBe("PASSWORD_WEAK");
    expect(await register({ password: "" })).toBe("PASSWORD_WEAK");
  });
});

// BAD_PASSWORD, TOO_MANY_REQUESTS, BAD_TOTP, TOTP_REQUIRED and ACCOUNT_LOCKED are in every-protocol.test.ts.
describe("/login and /checkAuthToken", () => {
  test("SUCCESS by each identifier, with a token for 23 hours", async () => {
    const { username, email, id } = await newMember(foyer);
    const tokens = [];
    for (const name of [
      { username },
      { email },
      { usernameOrEmail: username },
      { usernameOrEmail: email },
    ]) {
      const { resultType, token } = await call("/login", { ...name, password: PASSWORD });
      expect([resultType, token.expirationTime]).toEqual(["SUCCESS", inMinutes(23 * 60)]);
      tokens.push(token.tokenValue);
    }
    foyer.clock.advance(23 * 60 * MINUTE - 1);
    const checked = await call("/checkAuthToken", { token: tokens[0] });
    expect(checked).toEqual({
      valid: true,
      userId: expect.any(Number),
      username: checked.userId,
      accountID: id,
    });
    foyer.clock.advance(1);
    for (const token of [tokens[0], "made-up", ""]) {
      expect(await call("/checkAuthToken", { token })).toEqual({ valid: false });
    }
  });

  test("USER_DOES_NOT_EXIST and NOT_VERIFIED", async () => {
    const person = newPerson();
    expect(await call("/login", person)).toEqual({ resultType: "USER_DOES_NOT_EXIST" });
    await call("/register", person);
    expect(await call("/login", person)).toEqual({ resultType: "NOT_VERIFIED" });
  });
});

describe("/requestTotpSecret and /validateTotpSecret", () => {
  const validate = async (token, code) =>
    (await call("/validateTotpSecret", { token, code })).resultType;

  test("a secret counts only once it is confirmed, within ten minutes", async () => {
    const member = await newMember(foyer);
    const { token } = member;
    expect(await validate(token, "123456")).toBe("TENTATIVE_TOTP_SECRET_NOT_CREATED");

    const expiring = await call("/requestTotpSecret", { token });
    expect(expiring).toEqual({
      type: "SUCCESS",
      resultType: "SUCCESS",
      tentativeTotpSecret: expect.stringMatching(/^[A-Z2-7]{32}$/),
      expirationTime: inMinutes(10),
    });
    foyer.clock.advance(10 * MINUTE);
    const codeOf = ({ tentativeTotpSecret }) => codeAt(tentativeTotpSecret, foyer.clock.now());
    expect(await validate(token, codeOf(expiring))).toBe("TENTATIVE_TOTP_SECRET_EXPIRED");

    const fresh = await call("/requestTotpSecret", { token });
    expect(await validate(token, "12345é")).toBe("INVALID_CODE");
    expect((await call("/login", member)).resultType).toBe("SUCCESS");
    expect(await validate(token, codeOf(fresh))).toBe("SUCCESS");
    expect((await call("/login", { ...member, totpCode: "" })).resultType).toBe("TOTP_REQUIRED");
    expect((await call("/login", { ...member, totpCode: codeOf(fresh) })).resultType).toBe(
      "BAD_TOTP",
    );
    expect((await foyer.readAccount(member)).json.hasTOTP).toBe(true);
  });

  test("INVALID_TOKEN", async () => {
    expect((await call("/requestTotpSecret", { token: "made-up" })).type).toBe("INVALID_TOKEN");
    expect(await validate("", "")).toBe("INVALID_TOKEN");
  });

  test("replacing a secret takes a current code", async () => {
    const { token } = await newMember(foyer);
    const code = await enrolTotp(foyer, token);
    const request = async (more) => (await call("/requestTotpSecret", { token, ...more })).type;
    expect(await request()).toBe("TOTP_REQUIRED");
    expect(await request({ totpCode: wrongCode(code) })).toBe("BAD_TOTP");
    expect(await request({ totpCode: code() })).toBe("SUCCESS");
  });
});

describe("/getPasswordResetToken and /resetPassword", () => {
  let admin;
  beforeAll(async () => {
    admin = await newAdmin(foyer);
    await admin.post("/client", { clientID: "office", admin: true, secret: BACKEND_SECRET });
  });
  const getToken = (fields) =>
    call("/getPasswordResetToken", fields, basic("office", BACKEND_SECRET));
  const reset = async (token, newPassword) =>
    (await call("/resetPassword", { token, newPassword })).result;

  test("only an administrator or an admin client gets a token", async () => {
    const { username, token } = await newMember(foyer);
    for (const headers of [
      {},
      bearer(token),
      basic("backend", BACKEND_SECRET),
      basic("rest", ""),
      basic("office", "x"),
    ]) {
      expect((await foyer.postForm("/getPasswordResetToken", { username }, headers)).status).toBe(
        401,
      );
    }
    expect(
      (await call("/getPasswordResetToken", { username }, bearer(admin.token))).resultType,
    ).toBe("SUCCESS");
  });

  test("a token is made once, is no access token, and works once", async () => {
    const { username, email } = await newMember(foyer);
    const { resultType, token } = await getToken({ username });
    expect([resultType, token.expirationTime]).toEqual(["SUCCESS", inMinutes(60)]);
    expect(await getToken({ email })).toEqual({ resultType: "SUCCESS_ALREADY_SENT" });
    expect(await checkToken(foyer, token.tokenValue)).toEqual({ valid: false });

    expect(await reset(token.tokenValue, "short")).toBe("INVALID_PASSWORD");
    const results = await times(4, (index) =>
      reset(token.tokenValue, `${index} candles by the door`),
    );
    expect(tally(results)).toEqual({ SUCCESS: 1, INVALID_TOKEN: 3 });
  });

  test("after an hour it is INVALID_TOKEN, and another can be had", async () => {
    const { username } = await newMember(foyer);
    const { token } = await getToken({ username });
    foyer.clock.advance(60 * MINUTE);
    expect(await reset(token.tokenValue, PASSWORD)).toBe("INVALID_TOKEN");
    expect((await getToken({ usernameOrEmail: username })).resultType).toBe("SUCCESS");
  });

  test("ACCOUNT_LOCKED, and ACCOUNT_DOES_NOT_EXIST, which leaves no token behind", async () => {
    const [blocked, deleted] = [await newMember(foyer), await newMember(foyer)];
    const { token } = await getToken(deleted);
    await admin.put(`/account?accountID=${blocked.id}`, { state: "blocked" });
    await admin.put(`/account?accountID=${deleted.id}`, { state: "deleted" });

    expect(await getToken(blocked)).toEqual({ resultType: "ACCOUNT_LOCKED" });
    expect(await getToken(deleted)).toEqual({ resultType: "ACCOUNT_DOES_NOT_EXIST" });
    expect(await reset(token.tokenValue, PASSWORD)).toBe("INVALID_TOKEN");
  });
});

test.each([
  ["/register", { username: "ada", email: "ada@example.com" }],
  ["/login", { username: "ada" }],
  ["/login", { password: PASSWORD }],
  ["/checkAuthToken", {}],
  ["/requestTotpSecret", {}],
  ["/validateTotpSecret", { token: "t" }],
  ["/resetPassword", { token: "t" }],
])("%s with only %j is 400", async (path, fields) => {
  expect((await foyer.postForm(path, fields)).status).toBe(400);
});
