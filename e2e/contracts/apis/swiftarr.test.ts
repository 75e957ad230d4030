import { beforeAll, describe, expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { basic, bearer, PASSWORD, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { resetPassword } from "../../support/mail.ts";
import { newMember, newPerson } from "../../support/protocols.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer();
const NEW_PASSWORD = "eight candles by the door";

let admin;
beforeAll(async () => {
  admin = await newAdmin(foyer);
});

const post = (path, headers) => foyer.request(`/api/v3${path}`, { method: "POST", headers });
const logIn = ({ username }, password = PASSWORD) => post("/auth/login", basic(username, password));
const whoami = (token) => foyer.get("/api/v3/user/whoami", bearer(token));
const create = (more) => foyer.postJson("/api/v3/user/create", { ...newPerson(), ...more });
const newCode = async () =>
  (await admin.post("/invite", { short: true })).json._embedded["ec:invite"][0].invite;

function expectError({ status, json }, expected) {
  expect({ status, json }).toEqual({
    status: expected,
    json: { error: true, status: expected, reason: expect.any(String) },
  });
}

describe("login and logout", () => {
  test("all devices share one token, which is not stored, until one logs out", async () => {
    const password = "co:lons and ümläuts 🎉";
    const user = (await create({ username: "Zoë.1", password })).json;
    const logins = await times(6, () => logIn({ username: "ZOE\u0308.1" }, password));
    const { token } = logins[0].json;

    expect(new Set(logins.map(({ text }) => text)).size).toBe(1);
    expect(logins[0].json).toEqual({
      userID: user.userID,
      accessLevel: "verified",
      token: expect.stringMatching(/^[\w+/]{22}==$/),
    });
    expect(await dumpDatabase(foyer.db)).not.toContain(token);
    expect((await whoami(token)).json).toEqual({
      userID: user.userID,
      username: "Zoë.1",
      isLoggedIn: true,
      accessLevel: "verified",
    });

    expect(await post("/auth/logout", bearer(token))).toMatchObject({ status: 204, text: "" });
    expectError(await whoami(token), 401);
    expect((await post("/auth/logout", bearer(token))).json.reason).toBe("User not authenticated.");
    expect((await logIn(user, password)).json.token).not.toBe(token);
  });

  test("accessLevel tells of an unverified address and of an administrator", async () => {
    const { email } = await foyer.newAccount();
    expect((await logIn({ username: email })).json.accessLevel).toBe("unverified");
    expect((await logIn({ username: admin.email })).json.accessLevel).toBe("admin");
  });

  test.each([
    undefined,
    "Basic",
    "Basic !!!",
    "Basic bm8gY29sb24=",
    "Basic /zr/",
    "Basic AGE6Yg==",
    "Bearer x",
  ])("the header %s is 401", async (authorization) =>
    expectError(await post("/auth/login", authorization && { authorization }), 401),
  );

  test("a logout that another has overtaken is 409", async () => {
    const { token } = (await logIn((await create()).json)).json;
    const node = await addNode(foyer);
    // The rival logs out between this node's check of the token and its update.
    const transaction = (work) =>
      post("/auth/logout", bearer(token)).then(() => foyer.db.transaction(work));
    node.core.db = new Proxy(node.db, {
      get: (db, name) => (name === "transaction" ? transaction : db[name]),
    });
    const answer = await node.postJson("/api/v3/auth/logout", {}, bearer(token));
    expectError(answer, 409);
  });
});

describe("user", () => {
  test("create is 201, 400 for bad input, and 409 for a taken name or a used code", async () => {
    const verification = await newCode();
    const made = await create({ verification });
    expect(made).toMatchObject({
      status: 201,
      json: { recoveryKey: expect.stringMatching(/^\S+( \S+){5}$/) },
    });

    expectError(await create({ username: made.json.username }), 409);
    expectError(await create({ verification }), 409);
    for (const bad of [
      { verification: "made-up" },
      { username: "a:b" },
      { password: "short" },
      { password: null },
    ]) {
      expectError(await create(bad), 400);
    }
  });

  test("password is 201 and keeps the caller's token; a wrong one is a guess", async () => {
    const { token } = (await logIn((await create()).json)).json;
    const change = (currentPassword, newPassword = NEW_PASSWORD) =>
      foyer.postJson("/api/v3/user/password", { currentPassword, newPassword }, bearer(token));

    expectError(await change(PASSWORD, "short"), 400);
    expect(await change(PASSWORD)).toMatchObject({ status: 201, text: "" });
    expect((await whoami(token)).status).toBe(200);
    expect(tally((await times(5, () => change(PASSWORD))).map(({ status }) => status))).toEqual({
      401: 3,
      429: 2,
    });
  });
});

describe("recovery", () => {
  const recover = ({ username }, recoveryKey, more) =>
    foyer.postJson("/api/v3/auth/recovery", {
      username,
      recoveryKey,
      newPassword: NEW_PASSWORD,
      ...more,
    });

  async function miss(user, count) {
    for (let missed = 0; missed < count; missed++) {
      expectError(await recover(user, "a wrong key"), 400);
      foyer.clock.advance(60_000);
    }
  }

  test("the code works once and the key again, without case or spaces; the password exactly", async () => {
    const verification = await newCode();
    const user = (await create({ verification })).json;
    const spaced = verification.toLowerCase().replace(/.../, "$& ");

    const recovered = await recover(user, spaced);
    expect(recovered.json).toEqual((await logIn(user, NEW_PASSWORD)).json);
    expectError(await recover(user, verification), 400);
    expectError(await recover(user, NEW_PASSWORD.toUpperCase()), 400);
    for (const secret of [
      user.recoveryKey.toUpperCase().replaceAll(" ", ""),
      user.recoveryKey,
      NEW_PASSWORD,
    ]) {
      expect((await recover(user, secret)).status).toBe(200);
    }
    expect(await dumpDatabase(foyer.db)).not.toMatch(
      new RegExp(`${user.recoveryKey}|${verification}`),
    );
  });

  test("another account's code, an invite used elsewhere and an unknown user are 400", async () => {
    const [verification, invite] = [await newCode(), await newCode()];
    await create({ verification });
    const person = newPerson();
    await foyer.postJson("/auth/register.json", { ...person, invite });
    expectError(await recover(person, verification), 400);
    expectError(await recover(person, invite), 400);
    expectError(await recover(newPerson(), invite), 400);
  });

  test("five misses in a row lock it, until an administrator or a mailed reset lifts that", async () => {
    const member = await newMember(foyer);
    await miss(member, 4);
    expect((await recover(member, PASSWORD, { newPassword: PASSWORD })).status).toBe(200);

    for (const lift of [
      () => admin.put(`/account?accountID=${member.id}`, { recoveryLocked: false }),
      () => resetPassword(foyer, member.email),
    ]) {
      await miss(member, 5);
      expectError(await recover(member, PASSWORD), 403);
      expect((await logIn(member)).status).toBe(200);
      await lift();
      expect((await recover(member, PASSWORD, { newPassword: PASSWORD })).status).toBe(200);
    }
  });

  test("parallel misses get three verdicts, and lock the login as well", async () => {
    const user = (await create()).json;
    const answers = await times(8, () => recover(user, "a wrong key"));
    expect(tally(answers.map(({ status }) => status))).toEqual({ 400: 3, 429: 5 });
    expectError(await logIn(user), 429);
  });

  test("without the second factor it changes nothing", async () => {
    const verification = await newCode();
    const user = (await create({ verification })).json;
    const { token } = (await logIn(user)).json;
    const code = await enrolTotp(foyer, token);

    expectError(await recover(user, verification), 400);
    expect((await whoami(token)).status).toBe(200);
    expect((await recover(user, verification, { totpCode: code() })).status).toBe(200);
  });
});

test("a 401 names the scheme that its route takes", async () => {
  const challengeAt = async (path, method, headers) =>
    (await foyer.request(`/api/v3${path}`, { method, headers })).headers.get("www-authenticate");
  expect(await challengeAt("/auth/login", "POST")).toMatch(/^Basic realm=/);
  expect(await challengeAt("/auth/login", "POST", { origin: foyer.url })).toBeNull();
  expect(await challengeAt("/user/whoami", "GET")).toBe("Bearer");
});
