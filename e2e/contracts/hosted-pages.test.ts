import { describe, expect, test } from "vitest";
import { newEmail, PASSWORD } from "../support/api.ts";
import { startFoyer, useFoyer } from "../support/foyer.ts";

const foyer = useFoyer();
const SIGN_IN = "/auth/login?clientID=shop";

test("pages have a strict policy, cannot be framed and are not cached", async () => {
  const { headers } = await foyer.get(SIGN_IN);
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-security-policy":
      "default-src 'none'; style-src 'self'; script-src 'self'; font-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "x-frame-options": "DENY",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
  });
});

test("a client's logo is the only image from another site", async () => {
  const { headers, text } = await foyer.get("/auth/login?clientID=markup");
  expect(headers.get("content-security-policy")).toContain("img-src 'self' https://cdn.example;");
  expect(text).toContain('src="https://cdn.example/logo.png"');
});

test("markup in a name, an address, an invite or a state stays text", async () => {
  const markup = '"><script>alert(1)</script>';
  const path = `/auth/signup?clientID=markup&state=${encodeURIComponent(markup)}`;
  const { text } = await foyer.submitPage(path, {
    email: markup,
    invite: markup,
    password: PASSWORD,
  });

  expect(text).toContain("&lt;b&gt;&quot;Bold&quot; &amp; Co&lt;/b&gt;");
  expect(text).toContain('value="&quot;&gt;&lt;script&gt;');
  expect(text).not.toMatch(/<script>|<b>/);
});

test.each([
  ["de-DE,de;q=0.9,en;q=0.8", "", "de"],
  ["sv, de;q=0.5", "", "de"],
  ["sv", "", "en"],
  ["de", "&lang=en", "en"],
  ["en", "&lang=de", "de"],
  ["de", "&lang=xx", "de"],
])("Accept-Language %s with %j gives %s", async (accepted, query, language) => {
  const { text } = await foyer.get(SIGN_IN + query, { "accept-language": accepted });
  expect(text).toContain(`<html lang="${language}">`);
  expect(text).toContain(language === "de" ? "<h1>Anmelden</h1>" : "<h1>Sign in</h1>");
});

test("the stylesheet is cached for good under its version only", async () => {
  const address = /href="(\/assets\/foyer\.css[^"]+)"/.exec((await foyer.get(SIGN_IN)).text)[1];
  const current = await foyer.get(address);
  expect(current.type).toBe("text/css");
  expect(current.headers.get("cache-control")).toContain("immutable");
  expect((await foyer.get("/assets/foyer.css?v=old")).headers.get("cache-control")).toBe(
    "no-cache",
  );
  expect((await foyer.get("/assets/..%2Fpackage.json")).status).toBe(404);
});

describe("a hosted form is refused, and comes back filled in,", () => {
  const token = "a".repeat(43);
  test.each([
    ["without its cookie", token, {}],
    ["with another browser's cookie", token, { cookie: `foyer_csrf=${"b".repeat(43)}` }],
    ["with an empty field and cookie", "", { cookie: "foyer_csrf=" }],
    [
      "from another site, even the client's",
      token,
      { cookie: `foyer_csrf=${token}`, origin: "https://shop.example" },
    ],
  ])("%s", async (_, csrf, headers) => {
    const email = newEmail();
    const response = await foyer.postForm(
      "/auth/signup?clientID=shop",
      { foyer_csrf: csrf, email, password: PASSWORD },
      headers,
    );
    expect(response).toMatchObject({
      status: 403,
      text: expect.stringContaining(`value="${email}"`),
    });
    expect((await foyer.signIn(email)).json.error).toBe("account_not_found");
  });
});

describe("behind a proxy at https://example.com/id/", () => {
  const start = () => startFoyer({ FOYER_URL: "https://example.com/id/", FOYER_TRUST_PROXY: "1" });

  test.each([
    ["passes the path on", "/id"],
    ["strips the path", ""],
  ])("that %s, every link, form and cookie is right", async (_, prefix) => {
    const proxied = await start();
    const { _links } = (await proxied.get(`${prefix}/`, { "x-forwarded-host": "other.example" }))
      .json;
    for (const { href } of Object.values(_links)) {
      expect(href).toMatch(/^https:\/\/example\.com\/id\//);
    }
    expect((await proxied.get(`${prefix}/account`)).json.type).toBe(
      "https://example.com/id/problems/1400",
    );

    for (const path of ["/", SIGN_IN, "/auth/signup?clientID=shop", "/nowhere"]) {
      const { text } = await proxied.get(prefix + path, { accept: "text/html" });
      for (const [, address] of text.matchAll(/(?:href|src|action)="([^"]*)"/g)) {
        expect(address).toMatch(/^\/id\//);
      }
    }
    const page = await proxied.get(prefix + SIGN_IN);
    expect(page.cookies).toEqual(
      Array(2).fill(expect.stringMatching(/; path=\/id; samesite=lax; secure; httponly$/)),
    );
    expect(page.headers.get("strict-transport-security")).toMatch(/^max-age=\d+$/);
  });

  test.each(["/auth", ""])("a path that Foyer has too works, sent as %j", async (sent) => {
    const proxied = await startFoyer({ FOYER_URL: "https://example.com/auth" });
    expect((await proxied.get(sent + SIGN_IN)).text).toContain('action="/auth/auth/login');
  });

  test("there is no demo app and no demo client", async () => {
    const proxied = await start();
    expect((await proxied.get("/id/demo")).status).toBe(404);
    expect((await proxied.get("/id/auth/login?clientID=demo")).status).toBe(404);
    expect((await foyer.get("/auth/login?clientID=demo")).status).toBe(200);
  });
});
