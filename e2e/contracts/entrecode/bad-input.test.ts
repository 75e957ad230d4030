import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { FORM, newEmail, PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
const JSON_TYPE = "application/json";
const LIMIT = 64 * 1024;
const json = (fields) =>
  JSON.stringify({ email: "ada@example.com", password: PASSWORD, ...fields });

describe.each(["/auth/signup?clientID=shop", "/auth/login?clientID=shop"])("%s", (path) => {
  test.each([
    ["an empty body", "", 1200, "missing_credentials"],
    ["broken JSON", '{"email":', 1211, "missing_credentials"],
    ["a list", "[]", 1211, "missing_credentials"],
    ["null", "null", 1211, "missing_credentials"],
    ["deep nesting", `{"email":${"[".repeat(30_000)}${"]".repeat(30_000)}}`, 1211, "invalid_email"],
    [
      "bytes that are not UTF-8",
      Buffer.from(json({ password: "pässwörter" }), "latin1"),
      1211,
      "missing_credentials",
    ],
    ["an object for the address", json({ email: { $ne: null } }), 1211, "invalid_email"],
    ["a number for the password", json({ password: 123456789012 }), 1211, "missing_credentials"],
    ["a NUL in the address", json({ email: "ada\0@example.com" }), 1211, "invalid_email"],
    ["a NUL in the password", json({ password: `${PASSWORD}\0` }), 1211, "missing_credentials"],
    ["a lone surrogate", json({ password: `${PASSWORD}\ud800` }), 1211, "missing_credentials"],
  ])("refuses JSON with %s", async (_, body, code, error) => {
    expectProblem(await foyer.post(path, JSON_TYPE, body), 400, code, error);
  });

  test.each([
    ["an empty body", "", "missing_credentials"],
    [
      "a repeated address",
      "email=a@example.com&email=b@example.com&password=long+enough+1",
      "invalid_email",
    ],
    [
      "a repeated password",
      "email=a@example.com&password=long+enough+1&password=x",
      "missing_credentials",
    ],
    ["a nested field", "email[$ne]=x&password=long+enough+1", "missing_credentials"],
    ["a NUL", "email=a%00@example.com&password=long+enough+1", "invalid_email"],
    [
      "a lone surrogate",
      "email=a@example.com&password=long+enough%ED%A0%80",
      "missing_credentials",
    ],
    ["Latin-1", "email=a@example.com&password=long+en%F6ugh", "missing_credentials"],
    ["too much", `email=a@example.com&password=${"x".repeat(LIMIT)}`, "missing_credentials"],
  ])("refuses a form with %s", async (_, body, error) => {
    expectCallback(await foyer.post(path, FORM, body), { error });
  });

  test("refuses another content type", async () => {
    expectCallback(await foyer.post(path, "text/plain", json()), { error: "missing_credentials" });
    expectProblem(await foyer.post(path, "text/xml", "<a/>", { accept: JSON_TYPE }), 400, 1211);
  });

  test("refuses a repeated clientID or state", async () => {
    expectProblem(await foyer.post(`${path}&clientid=rest`, JSON_TYPE, json()), 400, 1212);
    expectProblem(await foyer.post(path, JSON_TYPE, json({ clientID: "rest" })), 400, 1212);
    expect((await foyer.postForm(`${path}&clientID=rest`, {})).status).toBe(400);
    expectCallback(await foyer.postForm(`${path}&state=1&state=2`, {}), { error: "auth_error" });
  });

  test("takes no password from the query", async () => {
    const response = await foyer.postJson(`${path}&password=long+enough+1`, { email: newEmail() });
    expectProblem(response, 400, 1201);
  });

  test("shows the hosted page again for a form that it cannot read", async () => {
    const withNul = await foyer.submitPage(path, { email: "ada@example.com", password: "a\0b" });
    expect(withNul).toMatchObject({
      status: 400,
      text: expect.stringContaining('value="ada@example.com"'),
    });

    const tooLarge = await foyer.submitPage(
      path,
      { password: "x".repeat(LIMIT) },
      { referer: foyer.url + path },
    );
    expect(tooLarge).toMatchObject({ status: 413, text: expect.stringContaining("<form") });
  });
});

describe("the body limit", () => {
  const PATH = "/auth/login?clientID=rest";

  test("is 64 KB to the byte", async () => {
    expectProblem(await foyer.post(PATH, JSON_TYPE, json().padEnd(LIMIT)), 404, 1404);
    expectProblem(await foyer.post(PATH, JSON_TYPE, json().padEnd(LIMIT + 1)), 413, 1211);
  });

  test.each([
    ["announced", { "content-length": 1e9 }, "{"],
    ["streamed", { "transfer-encoding": "chunked" }, " ".repeat(LIMIT + 1)],
  ])("refuses an %s excess without waiting for the rest", async (_, headers, start) => {
    const upload = request(foyer.url + PATH, {
      method: "POST",
      headers: { "content-type": JSON_TYPE, ...headers },
    });
    const response = await new Promise((resolve) => upload.on("response", resolve).write(start));
    upload.on("error", () => {}).destroy();
    expect(response.statusCode).toBe(413);
  });
});

test.each([
  ["", 1202],
  ["email=nonsense", 1212],
  ["email=a@example.com&email=b@example.com", 1212],
  ["email=a%00@example.com", 1212],
  ["email=%ED%A0%80@example.com", 1212],
  ["email=%", 1212],
])("email-available refuses ?%s", async (query, code) => {
  expectProblem(await foyer.get(`/auth/email?${query}`), 400, code, "invalid_email");
});
