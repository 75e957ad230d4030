import { beforeAll, beforeEach, expect, test } from "vitest";
import {
  registerClient,
  replaceClient,
} from "../../../src/core/features/administration/manage-clients.ts";
import { listRefusedRequests } from "../../../src/core/features/administration/refused-requests.ts";
import { sweep } from "../../../src/core/features/installation/sweep.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { recordRefusedRequest } from "../../../src/core/services/clients/record-refused-request.ts";
import { createRateLimits } from "../../../src/core/services/throttle/rate-limits.ts";
import { DAY } from "../../../src/platform/clock.ts";
import { randomSecret } from "../../../src/platform/secrets.ts";
import { callerWith } from "../../support/admin.ts";
import { proxyAt } from "../../support/forward-auth.ts";
import { useFoyer } from "../../support/foyer.ts";
import { openIdClients, REDIRECT_URI } from "../../support/openid.ts";
import { adminBrowser, newBrowser } from "../../support/session.ts";

const DOCS = { clientID: "docs", origins: ["https://docs.example"] };
const foyer = useFoyer({}, [...openIdClients(), DOCS]);
let admin;
let api;

beforeAll(async () => {
  admin = await adminBrowser(foyer);
  api = callerWith(foyer, (await foyer.signIn(admin.email)).json.token);
});
beforeEach(() => foyer.db("refused_requests").delete());

const REQUEST = {
  client_id: "wiki",
  redirect_uri: REDIRECT_URI,
  response_type: "code",
  scope: "openid",
};
const open = (path) => newBrowser(foyer).get(path);
const authorize = (more) => open(`/oidc/authorize?${new URLSearchParams({ ...REQUEST, ...more })}`);
const listed = async () =>
  (await api.get("/client/refused-requests?size=100")).json._embedded[
    "ec:acc/client/refused-requests"
  ];

test.each([
  [
    "a redirect URI",
    () => authorize({ redirect_uri: `${REDIRECT_URI}/` }),
    {
      protocol: "openid",
      clientID: "wiki",
      received: `${REDIRECT_URI}/`,
      registered: [REDIRECT_URI],
      hint: "It differs only in the trailing slash.",
    },
  ],
  [
    "an unknown client",
    () => authorize({ client_id: "Wiki" }),
    { error: "invalid_client", received: "Wiki", hint: "It differs only in upper and lower case." },
  ],
  [
    "a client without OpenID Connect",
    () => authorize({ client_id: "shop" }),
    { clientID: "shop", description: expect.stringContaining("no redirectURIs"), isMended: false },
  ],
  [
    "a scope",
    () => authorize({ scope: "everything" }),
    {
      error: "invalid_scope",
      received: "everything",
      registered: ["openid", "email", "profile", "groups"],
    },
  ],
  [
    "missing PKCE",
    () => authorize({ client_id: "spa" }),
    { description: expect.stringContaining("PKCE"), received: null, registered: ["S256"] },
  ],
  [
    "a response type",
    () => authorize({ response_type: "token" }),
    { received: "token", registered: ["code"] },
  ],
  [
    "a pushed request",
    () =>
      foyer.postForm("/oidc/par", {
        ...REQUEST,
        client_id: "spa",
        redirect_uri: "http://wiki.example/callback",
      }),
    { clientID: "spa", parameter: "redirect_uri", hint: "It differs only in its scheme." },
  ],
  [
    "a link with an unknown client",
    () => open("/auth/login?clientID=shopp"),
    { protocol: "redirect", received: "shopp", registered: expect.arrayContaining(["shop"]) },
  ],
  [
    "a link to a client without pages",
    () => open("/auth/login?clientID=rest"),
    { error: "no_pages" },
  ],
  [
    "a form of another site",
    () =>
      foyer.postForm(
        "/auth/login?clientID=shop",
        { email: "a@b.example" },
        { accept: "text/html", origin: "https://other.example" },
      ),
    {
      received: "https://other.example",
      registered: ["https://shop.example", "https://www.shop.example"],
    },
  ],
  [
    "a proxy's unknown client",
    () => proxyAt(foyer, "dogs").ask("https://docs.example/"),
    { protocol: "proxy", received: "dogs" },
  ],
  [
    "a proxy's other site",
    () => proxyAt(foyer).ask("https://docs.example:8443/private/page"),
    {
      received: "https://docs.example:8443",
      registered: DOCS.origins,
      hint: "It differs only in its port.",
    },
  ],
])("%s is listed beside what is registered", async (_, send, expected) => {
  await send();
  expect(await listed()).toMatchObject([{ ...expected, count: 1 }]);
});

test("a request that only needs a sign-in is not listed", async () => {
  expect((await authorize({ prompt: "none" })).location).toContain("login_required");
  await authorize({});
  await open("/auth/login?clientID=shop");
  await proxyAt(foyer).ask("https://docs.example/");
  expect(await listed()).toEqual([]);
});

test("no secret is kept, and a stranger's text stays text", async () => {
  const secret = randomSecret();
  await authorize({
    redirect_uri: "https://ada:hunter2@a.example/<b>?key=hunter2#hunter2",
    state: "hunter2",
  });
  await authorize({ client_id: secret, client_secret: "hunter2" });
  await authorize({ client_id: `\0${"x ".repeat(900)}` });
  const rows = await foyer.db("refused_requests");
  expect(rows).toHaveLength(3);
  expect(JSON.stringify(rows)).not.toMatch(new RegExp(`hunter2|${secret.slice(8)}`));
  expect(Math.max(...rows.map(({ received }) => received.length))).toBeLessThanOrEqual(301);

  for (const path of ["/admin/clients/refused", "/admin/client?id=wiki"]) {
    expect((await admin.get(path)).text).toContain("https://…@a.example/&lt;b&gt;?key=…#…");
  }
});

test("repeats are counted, also at once, and an entry says when it has been mended", async () => {
  await Promise.all([1, 2, 3, 4].map(() => open("/auth/login?clientID=late")));
  expect(await listed()).toMatchObject([{ count: 4, isMended: false }]);
  await registerClient(foyer.core, OPERATOR, { clientID: "late" });
  expect(await listed()).toMatchObject([{ isMended: true }]);
});

test("what is hidden of a URI hides neither its mistake nor its mending", async () => {
  const preview = "https://wiki-git-feature-old-login-page-acme-team.preview.example/cb?app=1";
  await registerClient(foyer.core, OPERATOR, { clientID: "hidden", redirectURIs: [preview] });
  const hintFor = async (redirect_uri) => {
    await foyer.db("refused_requests").delete();
    await authorize({ client_id: "hidden", redirect_uri });
    return (await listed())[0].hint;
  };
  expect(await hintFor(preview.replace("https", "http"))).toMatch(/its scheme/);
  expect(await hintFor(preview.replace("old", "new"))).toMatch(/its host/);
  const other = preview.replace("app=1", "app=2");
  expect(await hintFor(other)).toMatch(/hidden here/);
  expect(await listed()).toMatchObject([{ received: preview.replace(/1$/, "…"), isMended: false }]);

  await replaceClient(foyer.core, OPERATOR, "hidden", { redirectURIs: [other] });
  expect(await listed()).toMatchObject([{ isMended: true }]);
});

test("only an administrator sees the list", async () => {
  const stranger = callerWith(foyer, (await foyer.newAccount()).token);
  expect((await stranger.get("/client/refused-requests")).status).toBe(401);
});

test("made-up IDs push out only each other, one source is held back, and old entries go", async () => {
  const core = { ...foyer.core, rateLimits: createRateLimits(true) };
  const refusal = { protocol: "openid", error: "invalid_request", description: "Refused" };
  for (const clientID of [
    "wiki",
    ...Array.from({ length: 70 }, (_, index) => `made-up-${index}`),
  ]) {
    foyer.clock.advance(1);
    await recordRefusedRequest(core, { ipAddress: "192.0.2.1" }, { ...refusal, clientID });
  }
  const ids = (await listed()).map(({ clientID }) => clientID);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([21, "made-up-58", "wiki"]);

  foyer.clock.advance(8 * DAY);
  expect((await listRefusedRequests(core, OPERATOR, undefined, { page: 1, size: 1 })).total).toBe(
    0,
  );
  const tables = core.tables.filter(({ name }) => name === "refused_requests");
  expect(await sweep({ ...core, tables })).toBe(21);
});
