import fc from "fast-check";
import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { DAY } from "../../../src/platform/clock.ts";
import { ROUTES } from "../../../src/protocols/oidc/paths.ts";
import { basic, bearer, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { OPENID_SECRET, openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { checkToken } from "../../support/protocols.ts";
import { adminBrowser, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({}, openIdClients());

const INVALID_GRANT = { error: "invalid_grant" };

async function signedIn(clientID = "wiki", node = foyer) {
  const [browser, app] = [await signedInBrowser(node), await relyingParty(node, clientID)];
  return { browser, app, tokens: await app.signIn(browser) };
}

/** The same app, talking to a second node. */
async function onOtherNode(clientID) {
  const { url } = await addNode(foyer, { FOYER_URL: foyer.url });
  return relyingParty({ address: foyer.url, url }, clientID);
}

describe("a code", () => {
  async function newCode() {
    const { browser, app, tokens: earlier } = await signedIn();
    const { path, finish } = await app.begin();
    const { location } = await browser.get(path);
    return { app, earlier, location, redeem: (via) => finish(location, via?.config) };
  }

  test("that is used again ends what it issued, and nothing else", async () => {
    const { app, earlier, redeem } = await newCode();
    const tokens = await redeem();
    await expect(redeem()).rejects.toMatchObject(INVALID_GRANT);
    await expect(app.userInfo(tokens)).rejects.toMatchObject({ status: 401 });
    await expect(app.refresh(tokens)).rejects.toMatchObject(INVALID_GRANT);
    expect(await app.isActive(earlier.access_token)).toBe(true);
  });

  test("that is used at two nodes at once leaves no live token", async () => {
    const { app, redeem } = await newCode();
    const apps = [app, await onOtherNode("wiki")];
    const results = await Promise.allSettled([0, 1, 0, 1].map((index) => redeem(apps[index])));
    const issued = results.flatMap(({ value }) => value ?? []);
    expect(issued.length).toBeLessThanOrEqual(1);
    expect(
      await Promise.all(issued.map((tokens) => app.isActive(tokens.access_token))),
    ).not.toContain(true);
  });

  test("is refused with another verifier, client or secret, the stored hash included", async () => {
    const { location, redeem } = await newCode();
    const code = new URL(location).searchParams.get("code");
    const ask = async (client_id, client_secret) => {
      const fields = {
        grant_type: "authorization_code",
        redirect_uri: REDIRECT_URI,
        code_verifier: "v".repeat(43),
      };
      return (await foyer.postForm(ROUTES.token, { ...fields, code, client_id, client_secret }))
        .json.error;
    };
    const { secretHash } = foyer.core.fileClients.get("wiki");
    const errors = [
      await ask("wiki", OPENID_SECRET),
      await ask("wary", OPENID_SECRET),
      await ask("wiki", secretHash),
      await ask("wiki", ""),
    ];
    expect(errors).toEqual(["invalid_grant", "invalid_grant", "invalid_client", "invalid_client"]);
    expect((await redeem()).access_token).toBeDefined();
  });
});

describe("a refresh token", () => {
  test.each(["wiki", "spa"])(
    "of %s is used by two at the same moment, and both stay signed in",
    async (clientID) => {
      const { app, tokens } = await signedIn(clientID);
      const apps = [app, await onOtherNode(clientID)];
      const renewed = await times(4, (index) => apps[index % 2].refresh(tokens));
      expect(new Set([tokens, ...renewed].map(({ refresh_token }) => refresh_token)).size).toBe(5);
      foyer.clock.advance(11_000);
      for (const one of renewed) {
        expect((await app.refresh(one)).claims().amr).toEqual(["pwd"]);
      }
    },
  );

  test("is active until its successor is used, and asking ends nothing", async () => {
    const { app, tokens } = await signedIn();
    const renewed = await app.refresh(tokens);
    expect(await app.isActive(tokens.refresh_token)).toBe(true);
    const newest = await app.refresh(renewed);
    expect(await app.isActive(tokens.refresh_token)).toBe(false);
    expect(await app.isActive(newest.access_token)).toBe(true);
  });

  test("is revoked by its own client alone, with its access token", async () => {
    const { app, tokens } = await signedIn();
    await client.tokenRevocation((await relyingParty(foyer, "wary")).config, tokens.refresh_token);
    expect(await app.isActive(tokens.access_token)).toBe(true);
    await client.tokenRevocation(app.config, tokens.refresh_token);
    expect(await app.isActive(tokens.access_token)).toBe(false);
  });
});

test.each([
  [
    "a block",
    ({ id }, admin) =>
      admin
        .post(`/admin/accounts/${id}/block`)
        .then(() => admin.post(`/admin/accounts/${id}/unblock`)),
  ],
  ["a deletion", (browser) => browser.post("/account/delete")],
  [
    "a new password",
    (browser) => browser.post("/account/password", { password: "a quite different one" }),
  ],
  [
    "an administrator's order",
    ({ id }, admin) => admin.post(`/admin/accounts/${id}/devices/sign-out`),
  ],
])("a grant shows among the devices, and ends with %s", async (_, end) => {
  const { browser, app, tokens } = await signedIn();
  expect((await browser.get("/account?section=devices")).text).toMatch(/This device.*Wiki/s);
  await end(browser, await adminBrowser(foyer));
  await expect(app.refresh(tokens)).rejects.toMatchObject(INVALID_GRANT);
  await expect(app.userInfo(tokens)).rejects.toMatchObject({ status: 401 });
  expect(await app.isActive(tokens.access_token)).toBe(false);
});

test("a grant ends after the client's tokenLifetime", async () => {
  const node = await startFoyer({}, await installForTest(openIdClients()));
  const { app, tokens } = await signedIn("wiki", node);
  node.clock.advance(30 * DAY);
  await expect(app.refresh(tokens)).rejects.toMatchObject(INVALID_GRANT);
});

test("its tokens are no credential elsewhere, no other is one here, and a dump holds none", async () => {
  const { browser, tokens } = await signedIn();
  const dump = await dumpDatabase(foyer.db);
  for (const token of [tokens.access_token, tokens.refresh_token, tokens.id_token]) {
    expect((await foyer.readAccount({ id: browser.id, token })).status).toBe(401);
    expect((await checkToken(foyer, token)).valid).toBe(false);
    expect(dump).not.toContain(token);
    expect(foyer.logLines.join()).not.toContain(token);
  }
  for (const token of [tokens.refresh_token, (await foyer.signIn(browser.email)).json.token]) {
    expect((await foyer.get(ROUTES.userinfo, bearer(token))).status).toBe(401);
  }
});

test("an API may introspect any access token; a public client only its own", async () => {
  const { browser, tokens } = await signedIn();
  const [api, spa] = [await relyingParty(foyer, "robot"), await relyingParty(foyer, "spa")];
  expect(await client.tokenIntrospection(api.config, tokens.access_token)).toMatchObject({
    active: true,
    sub: browser.id,
    client_id: "wiki",
  });
  expect([
    await api.isActive(tokens.refresh_token),
    await spa.isActive(tokens.access_token),
  ]).toEqual([false, false]);
});

test("scripts may call from the client's own origin alone", async () => {
  const { tokens } = await signedIn("spa");
  const from = (origin) => foyer.get(ROUTES.userinfo, { ...bearer(tokens.access_token), origin });
  expect((await from("https://wiki.example")).headers.get("access-control-allow-origin")).toBe(
    "https://wiki.example",
  );
  expect((await from("https://evil.example")).status).toBe(400);
});

test("a failing database is a 503 with the standard error", async () => {
  const node = await startFoyer({}, await installForTest(openIdClients()));
  const { tokens } = await signedIn("wiki", node);
  await node.db.schema.renameTable("openid_records", "elsewhere");
  const { status, json, text } = await node.get(ROUTES.userinfo, bearer(tokens.access_token));
  expect([status, json.error, text.includes("openid_records")]).toEqual([
    503,
    "server_error",
    false,
  ]);
});

test("no input ends in a fault", async () => {
  const browser = await signedInBrowser(foyer);
  const names = [
    "client_id",
    "redirect_uri",
    "response_type",
    "response_mode",
    "scope",
    "state",
    "nonce",
    "prompt",
    "max_age",
    "login_hint",
    "ui_locales",
    "id_token_hint",
    "grant_type",
    "code",
    "refresh_token",
    "token",
    "user_code",
    "xsrf",
    "clientID",
    "page",
    "browser",
  ];
  const value = fc.oneof(
    fc.constantFrom(
      "wiki",
      "tv",
      "login",
      "form_post",
      "refresh_token",
      "authorization_code",
      "client_credentials",
      REDIRECT_URI,
    ),
    fc.constantFrom("", "\0", "\r\n", "%", "__proto__", "-1", "a.b.c", "a".repeat(900)),
    fc.string({ unit: "binary" }),
  );
  const plausible = {
    client_id: "wiki",
    response_type: "code",
    scope: "openid",
    redirect_uri: REDIRECT_URI,
  };
  const others = [
    "/oidc/interaction/%00",
    "/oidc/authorize/x",
    "/oidc/device/x",
    "/oidc/logout/confirm",
    "/oidc/logout/success",
    "/oidc/",
    "/auth/forward",
    "/auth/check",
    "/auth/not-admitted",
  ];

  for (const path of [...Object.values(ROUTES), ...others]) {
    const property = fc.asyncProperty(
      fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 4 }),
      async (odd) => {
        const fields = { ...plausible, ...odd };
        const answers = [
          await browser.follow(browser.get(`${path}?${new URLSearchParams(fields)}`)),
          await foyer.postForm(path, fields, basic("wiki", encodeURIComponent(OPENID_SECRET))),
        ];
        expect(Math.max(...answers.map(({ status }) => status)), path).toBeLessThan(500);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 12 });
  }
  expect(foyer.logLines.filter((line) => line.includes('"level":"error"'))).toEqual([]);
});
