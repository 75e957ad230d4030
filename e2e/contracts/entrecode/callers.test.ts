import { describe, expect, test } from "vitest";
import { newEmail, PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();

const CALLERS = {
  "a client's form": {
    submit: (path, fields) => foyer.postForm(path, fields, { origin: "https://shop.example" }),
    expectToken: (response) => expectCallback(response, { token: A_JWT }),
    expectRefusal(response, { error }) {
      const lockUntil = error === "wrong_password" ? { lockUntil: expect.any(String) } : {};
      expectCallback(response, { error, ...lockUntil });
    },
  },
  "a program": {
    submit: (path, fields) => foyer.postJson(path, fields),
    expectToken: (response) =>
      expect(response).toMatchObject({ status: 200, json: { token: A_JWT } }),
    expectRefusal: (response, { status, code, error }) =>
      expectProblem(response, status, code, error),
  },
  "the hosted page": {
    submit: (path, fields) => foyer.submitPage(path, fields),
    expectToken: (response) => expectCallback(response, { token: A_JWT }),
    expectRefusal(response, { message }, { email = "", password }) {
      expect(response).toMatchObject({ type: "text/html", location: null });
      expect(response.status).toBeGreaterThanOrEqual(400);
      expect(response.text).toContain(message);
      expect(response.text).toContain(email);
      expect(response.text).not.toContain(`value="${password}"`);
    },
  },
};

const existing = async () => (await foyer.newAccount()).email;
const inState = async (state) => {
  const { email, id } = await foyer.newAccount();
  await foyer.db("accounts").where({ uuid: id }).update({ state });
  return email;
};
const refusal = (status, code, error, message) => ({ status, code, error, message });

const REFUSALS = [
  [
    "signup",
    "no address",
    () => ({ password: PASSWORD }),
    refusal(400, 1201, "missing_credentials", "Enter your email address"),
  ],
  [
    "signup",
    "no password",
    () => ({ email: newEmail(), password: "" }),
    refusal(400, 1201, "missing_credentials", "Enter a password"),
  ],
  [
    "signup",
    "a bad address",
    () => ({ email: "ada.example.com", password: PASSWORD }),
    refusal(400, 1211, "invalid_email", "Enter an email address like"),
  ],
  [
    "signup",
    "a taken address",
    async () => ({ email: await existing(), password: PASSWORD }),
    refusal(403, 1351, "email_unavailable", "already has an account"),
  ],
  [
    "signup",
    "a short password",
    () => ({ email: newEmail(), password: "k9#vLq2" }),
    refusal(400, 1251, "password_too_short", "at least 8 characters"),
  ],
  [
    "signup",
    "a long password",
    () => ({ email: newEmail(), password: "x".repeat(257) }),
    refusal(400, 1211, "password_too_long", "at most 256 characters"),
  ],
  [
    "signup",
    "a common password",
    () => ({ email: newEmail(), password: "Password1" }),
    refusal(400, 1211, "password_too_weak", "easy to guess"),
  ],
  [
    "signup",
    "a bad invite",
    () => ({ email: newEmail(), password: PASSWORD, invite: "nope" }),
    refusal(403, 1453, "invalid_invite", "unknown, has expired or was already used"),
  ],
  [
    "login",
    "nothing filled in",
    () => ({ email: " ", password: "" }),
    refusal(400, 1201, "missing_credentials", "Enter your email address"),
  ],
  [
    "login",
    "a bad address",
    () => ({ email: "ada@", password: PASSWORD }),
    refusal(400, 1211, "invalid_email", "Enter an email address like"),
  ],
  [
    "login",
    "an unknown address",
    () => ({ email: newEmail(), password: PASSWORD }),
    refusal(404, 1404, "account_not_found", "no account with this email address"),
  ],
  [
    "login",
    "a deleted account",
    async () => ({ email: await inState("deleted"), password: PASSWORD }),
    refusal(404, 1404, "account_not_found", "no account with this email address"),
  ],
  [
    "login",
    "a wrong password",
    async () => ({ email: await existing(), password: "not this one" }),
    refusal(401, 1403, "wrong_password", "password is not right"),
  ],
  [
    "login",
    "a blocked account",
    async () => ({ email: await inState("blocked"), password: PASSWORD }),
    refusal(403, 1452, "account_blocked", "account is blocked"),
  ],
  [
    "login",
    "a guess at a blocked account",
    async () => ({ email: await inState("blocked"), password: "a guess" }),
    refusal(401, 1403, "wrong_password", "password is not right"),
  ],
];

describe.each(Object.entries(CALLERS))("%s", (_, caller) => {
  test("signs up, and signs in again", async () => {
    const fields = { email: newEmail(), password: PASSWORD };
    caller.expectToken(await caller.submit("/auth/signup?clientID=shop", fields));
    caller.expectToken(await caller.submit("/auth/login?clientID=shop", fields));
  });

  test.each(REFUSALS)("is refused at %s with %s", async (route, _, makeFields, expected) => {
    const fields = await makeFields();
    const response = await caller.submit(`/auth/${route}?clientID=shop`, fields);
    caller.expectRefusal(response, expected, fields);
  });

  test("is told of too many attempts", async () => {
    const email = await existing();
    for (const guess of ["one", "two", "three"]) {
      await foyer.signIn(email, guess);
    }
    const response = await caller.submit("/auth/login?clientID=shop", {
      email,
      password: PASSWORD,
    });
    expect(response.location ?? response.text).toMatch(
      /too_many_login_attempts|try again in 1 second/,
    );
    expect(response.location ?? response.text).not.toContain("token");
  });
});

test("a form body with a preference for JSON is answered as a program", async () => {
  const { email, password } = await foyer.newAccount();
  for (const accept of ["application/hal+json", "application/json, text/plain, */*"]) {
    const response = await foyer.postForm(
      "/auth/login?clientID=shop",
      { email, password },
      { accept },
    );
    expect(response.json).toEqual({ token: A_JWT });
  }
});

test("any +json type is JSON", async () => {
  const { email, password } = await foyer.newAccount();
  const body = JSON.stringify({ email, password });
  const response = await foyer.post(
    "/auth/login?clientID=shop",
    "Application/HAL+JSON; charset=UTF-8",
    body,
  );
  expect(response.json).toEqual({ token: A_JWT });
});

test("an app's form stays an app's form when its framework adds a CSRF field", async () => {
  const { email, password } = await foyer.newAccount();
  const response = await foyer.postForm("/auth/login?clientID=shop", {
    email,
    password,
    _csrf: "x",
  });
  expectCallback(response, { token: A_JWT });
});

test("a client that disables passwords is refused for all three", async () => {
  const { email, password } = await foyer.newAccount();
  for (const route of ["login", "signup"]) {
    const path = `/auth/${route}?clientID=no-password`;
    expectCallback(await foyer.postForm(path, { email, password }), { error: "auth_error" });
    expectProblem(await foyer.postJson(path, { email, password }), 401, 1410, "auth_error");
    const { text } = await foyer.get(path);
    expect(text).toContain("Continue with Google");
    expect(text).not.toContain("<form");
  }
});

test("sign-up refuses a dead token, is ordinary with a live one, and login ignores both", async () => {
  const { token, email, id } = await foyer.newAccount();
  const fields = { email: newEmail(), password: PASSWORD };

  const withDead = await foyer.postForm("/auth/signup?clientID=shop&token=dead", fields);
  expectCallback(withDead, { error: "token_not_found" });

  const other = await foyer.newAccount({ headers: { authorization: `Bearer ${token}` } });
  expect(other.id).not.toBe(id);
  expect((await foyer.signIn(email, PASSWORD, { authorization: "Bearer dead" })).status).toBe(200);
});
