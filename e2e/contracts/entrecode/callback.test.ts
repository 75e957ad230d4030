import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
let credentials = {};

beforeAll(async () => {
  const { email, password } = await foyer.newAccount();
  credentials = { email, password };
});

const logIn = (query, headers, more) =>
  foyer.postForm(`/auth/login?${query}`, { ...credentials, ...more }, headers);

describe("tokenMethod", () => {
  test("query sets no cookie, and the answer is not to be cached", async () => {
    const response = await logIn("clientID=shop");
    expect(response.cookies).toEqual([]);
    expect(response.text).not.toContain(response.sent.token);
    expect(response.headers.get("cache-control")).toBe("no-store");
  });

  test("cookie keeps the token out of the URL, and is no credential at Foyer", async () => {
    const response = await logIn("clientID=by-cookie");
    expectCallback(response, {});
    expect(response.cookies).toEqual([
      expect.stringMatching(/^token=eyJ[^;]+; path=\/; expires=[^;]+; samesite=lax; httponly$/),
    ]);
    const [cookie] = response.cookies[0].split(";");
    expectProblem(await foyer.get("/account", { cookie }), 401, 1400);
  });

  test("cookie takes the client's name and domain, and logout clears it", async () => {
    const [cookie] = (await logIn("clientID=by-named-cookie")).cookies;
    expect(cookie).toMatch(/^sid=eyJ.*domain=shop\.example/);

    const token = /^sid=([^;]+)/.exec(cookie)[1];
    expect((await foyer.get("/auth/logout?clientID=by-named-cookie&token=x")).cookies).toEqual([]);
    const loggedOut = await foyer.get(`/auth/logout?clientID=by-named-cookie&token=${token}`);
    expect(loggedOut.cookies[0]).toMatch(/^sid=;.*expires=Thu, 01 Jan 1970.*domain=shop\.example/);
  });

  test("cookie is not set for a program, which any site can be", async () => {
    const response = await logIn("clientID=by-cookie", {
      accept: "application/json",
      origin: "https://other.example",
    });
    expect(response).toMatchObject({ json: { token: A_JWT }, cookies: [] });
  });

  test("body answers with the token and no redirect", async () => {
    expect(await logIn("clientID=by-body")).toMatchObject({
      status: 200,
      location: null,
      json: { token: A_JWT },
    });
  });

  test("a list delivers the same token in each way", async () => {
    const { sent, cookies, json } = await logIn("clientID=by-all");
    expect(sent).toEqual({ token: A_JWT });
    expect(json).toEqual(sent);
    expect(cookies[0]).toContain(`token=${sent.token};`);
  });

  test("a client with no callback is answered in JSON, and has no hosted page", async () => {
    expect((await logIn("clientID=rest")).json).toEqual({ token: A_JWT });
    expectProblem(await logIn("clientID=rest", {}, { password: "" }), 400, 1201);
    for (const clientID of ["rest", "by-body"]) {
      expect((await foyer.get(`/auth/login?clientID=${clientID}`)).status).toBe(400);
    }
  });
});

describe("the callback URL", () => {
  test("keeps its own query and fragment, on success and on error", async () => {
    const success = await logIn("clientID=with-query");
    expect(success.location).toBe(
      `${CALLBACK}?next=%2Fcart+1&flag&token=${success.sent.token}#/home`,
    );

    const failure = await logIn("clientID=with-query", {}, { password: "" });
    expect(failure.location).toBe(
      `${CALLBACK}?next=%2Fcart+1&flag&error=missing_credentials#/home`,
    );
  });

  test("gets state back from the query, a hidden field or the hosted page", async () => {
    const state = "a+b c&token=x#\r\n/é";
    const query = `clientID=shop&state=${encodeURIComponent(state)}`;
    expectCallback(await logIn(query), { token: A_JWT, state });
    expectCallback(await logIn("", {}, { clientID: "shop", state }), { token: A_JWT, state });
    expectCallback(await foyer.submitPage(`/auth/login?${query}`, credentials), {
      token: A_JWT,
      state,
    });
  });

  test("gets any state back unchanged", async () => {
    const states = fc
      .string({ unit: "binary", minLength: 1 })
      .filter((state) => !state.includes("\0"));
    const property = fc.asyncProperty(states, async (state) => {
      const response = await foyer.postForm("/auth/login?clientID=shop", { state });
      expectCallback(response, { error: "missing_credentials", state });
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("gets an error, and no token, for a state past the limit", async () => {
    expectCallback(await logIn(`clientID=shop&state=${"s".repeat(1025)}`), { error: "auth_error" });
    expect((await logIn(`clientID=shop&state=${"s".repeat(1024)}`)).sent.token).toEqual(A_JWT);
  });

  test("cannot be changed by anything in the request", async () => {
    const elsewhere = "https://elsewhere.example/";
    const names = [
      "callbackURL",
      "callback",
      "redirect",
      "redirect_uri",
      "returnTo",
      "next",
      "url",
    ];
    const fields = Object.fromEntries(names.map((name) => [name, elsewhere]));
    const headers = {
      referer: elsewhere,
      "x-forwarded-host": "elsewhere.example",
      forwarded: "host=elsewhere.example",
    };
    const query = `clientID=shop&${new URLSearchParams(fields)}`;

    expectCallback(await logIn(query, headers, fields), { token: A_JWT });
    expectCallback(
      await foyer.submitPage(`/auth/login?${query}`, { ...credentials, ...fields }, headers),
      { token: A_JWT },
    );
  });

  test("is found with query keys in any letter case", async () => {
    expectCallback(await logIn("CLIENTid=shop&State=1"), { token: A_JWT, state: "1" });
  });
});

describe("a form's Origin", () => {
  test("may be absent, Foyer's, the callback's or one of the client's", async () => {
    const own = [foyer.url, `http://localhost:${foyer.port}`];
    for (const origin of [...own, "https://shop.example", "https://www.shop.example"]) {
      expectCallback(await logIn("clientID=shop", { origin }), { token: A_JWT });
    }
  });

  test.each([
    "https://other.example",
    "https://shop.example.other.example",
    "http://shop.example",
    "http://localhost:1",
    "null",
  ])("may not be %s", async (origin) => {
    const response = await logIn("clientID=by-all", { origin });
    expect(response).toMatchObject({ status: 403, type: "text/html", location: null, cookies: [] });
  });
});

describe.each([
  ["missing_clientID", "", 400, 1202],
  ["missing_clientID", "clientID=", 400, 1202],
  ["clientID_not_found", "clientID=nobody", 404, 1102],
])("%s for ?%s", (error, query, status, code) => {
  const requests = (headers) => [
    logIn(query, headers),
    foyer.postForm(`/auth/signup?${query}`, credentials, headers),
    foyer.get(`/auth/login?${query}`, headers),
    foyer.get(`/auth/logout?${query}&token=t`, headers),
  ];

  test("goes back to the Referer, which keeps its query", async () => {
    for (const response of await Promise.all(
      requests({ referer: "https://app.example/in?a=1&error=old" }),
    )) {
      expect(response).toMatchObject({
        status: 302,
        location: `https://app.example/in?a=1&error=${error}`,
      });
    }
  });

  test(`is ${status} with no Referer, one that is no web page, or one that would loop`, async () => {
    for (const headers of [
      {},
      { referer: "javascript:alert(1)" },
      { referer: `${foyer.url}/auth/login?${query}` },
    ]) {
      for (const response of await Promise.all(requests(headers))) {
        expect(response).toMatchObject({
          status,
          location: null,
          text: expect.stringContaining(error),
        });
      }
    }
  });

  test("is a problem for a program", async () => {
    const response = await foyer.postJson(`/auth/login?${query}`, credentials, {
      referer: "https://app.example/",
    });
    expectProblem(response, status, code, error);
  });
});
