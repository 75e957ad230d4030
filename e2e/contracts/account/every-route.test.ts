import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { hostedPages } from "../../../src/pages/routes.ts";
import { API_CLIENTS, answerConsent } from "../../support/apis.ts";
import { defineAttributes } from "../../support/attributes.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { useFoyer } from "../../support/foyer.ts";
import { oddText } from "../../support/odd-text.ts";
import { idleWebhook } from "../../support/roles.ts";
import { adminBrowser, find, newBrowser, signedInBrowser } from "../../support/session.ts";

const ORIGIN = "https://id.example.com";
const foyer = useFoyer({ FOYER_URL: ORIGIN }, API_CLIENTS);

const FIELDS = [
  "name",
  "language",
  "username",
  "email",
  "password",
  "totpCode",
  "credential",
  "role",
  "permissions",
  "groups",
  "count",
  "days",
  "short",
  "clientID",
  "callbackURL",
  "origins",
  "tokenLifetime",
  "tokenMethod",
  "strategies",
  "switches",
  "q",
  "show",
  "before",
  "account",
  "kind",
  "page",
  "done",
  "of",
];

let admin;
let victim;
/** What a route's parameters can stand for, all of it the victim's. */
let ids;

beforeAll(async () => {
  admin = await adminBrowser(foyer);
  victim = await signedInBrowser(foyer, { name: "Victoria" });
  const options = JSON.parse(find(await victim.get("/account/passkeys/new"), /creation="([^"]+)"/));
  await victim.post("/account/passkeys/new", {
    name: "Victoria's key",
    credential: newAuthenticator(ORIGIN).create(options),
  });
  const asked = await victim.get("/oidc/authorize?client_id=partner&response_type=code");
  await answerConsent(victim, await victim.get(asked.location));
  await admin.post("/admin/groups/new", { name: "Staff" });
  await admin.post("/admin/clients/new", { clientID: "stored", tokenMethod: "query" });

  await vi.waitUntil(async () => !(await foyer.db("outbox").first()), 20_000);
  const [passkey] = await foyer.db("passkeys").pluck("id");
  const [consent] = await foyer.db("consents").pluck("id");
  const [group] = await foyer.db("account_groups").pluck("id");
  const [device] = await foyer
    .db("tokens")
    .join("accounts", "accounts.id", "account_id")
    .where({ uuid: victim.id })
    .pluck("tokens.id");
  await defineAttributes(foyer, [{ name: "team", editableBy: "person" }]);
  ids = {
    webhooks: (await idleWebhook(foyer)).endpoint.id,
    attributes: "team",
    accounts: victim.id,
    merge: admin.id,
    members: victim.id,
    passkeys: passkey,
    groups: group,
    devices: device,
    apps: consent,
    account: "google",
  };
});

/** Every method of every route under a path, straight from the router. */
function routesUnder(prefix) {
  const { stack } = hostedPages(foyer.core).at(-1).router;
  const query = `id=stored&provider=google&invite=x&accountID=${victim.id}`;
  return stack
    .filter(({ path }) => path.startsWith(prefix))
    .flatMap(({ path, methods }) => {
      const address = `${path.replace(/(\w+)\/:\w+/g, (_, kind) => `${kind}/${ids[kind]}`)}?${query}`;
      return methods
        .filter((method) => method !== "HEAD")
        .map((method) => ({ method, path, address }));
    });
}

const send = (browser, { method, address }, fields) =>
  method === "GET" ? browser.get(address) : browser.post(address, fields);

const PLAUSIBLE = {
  name: "Changed",
  language: "de",
  email: "new@example.com",
  role: "*",
  count: "1",
  clientID: "new",
};

test("every console route refuses a stranger and a member, and changes nothing", async () => {
  const [stranger, member] = [
    newBrowser(foyer),
    await signedInBrowser(foyer, { permissions: ["admin"] }),
  ];
  await stranger.get("/auth/login?clientID=shop");
  const before = await dumpDatabase(foyer.db);
  const routes = routesUnder("/admin");
  expect(routes.length).toBeGreaterThan(50);

  for (const route of routes) {
    const { status, location } = await send(stranger, route, PLAUSIBLE);
    const expected = route.path === "/admin/setup" ? 403 : "/auth/login";
    expect(location?.split("?")[0] ?? status, route.path).toBe(expected);
    expect((await send(member, route, PLAUSIBLE)).status, route.path).toBe(403);
  }
  expect(await dumpDatabase(foyer.db)).toBe(before);
});

test("no form acts without its CSRF field, or from another site, and no GET acts at all", async () => {
  // The overview keeps its counts, and an export of the log is noted in the log.
  const withoutCounts = async () => {
    await foyer.db("daily_counts").delete();
    await foyer.db("audit_events").where({ kind: "audit_exported" }).delete();
    return (await dumpDatabase(foyer.db)).split("},{");
  };
  const before = await withoutCounts();
  for (const route of routesUnder("/a").filter(({ path }) => /^\/(admin|account)/.test(path))) {
    const browser = route.path.startsWith("/admin") ? admin : victim;
    const isClosed = /setup$|totp\/confirm|trusted|discard|try-app/.test(route.path);
    if (route.method === "GET") {
      expect.soft((await browser.get(route.address)).status === 200, route.path).toBe(!isClosed);
    } else if (!isClosed) {
      const forged = await browser.post(route.address, {
        ...PLAUSIBLE,
        foyer_csrf: "x".repeat(43),
      });
      const foreign = await browser.post(route.address, PLAUSIBLE, {
        origin: "https://shop.example",
      });
      expect.soft([forged.status, foreign.status], route.path).toEqual([403, 403]);
    }
  }
  expect(await withoutCounts()).toEqual(before);
});

test("no account route reaches another person's data", async () => {
  const pageOfVictim = async () => (await victim.get("/account")).text;
  const before = await pageOfVictim();
  for (const route of routesUnder("/account")) {
    // An administrator too: these pages are about the caller alone.
    const { status, text } = await send(await adminBrowser(foyer), route, PLAUSIBLE);
    expect(text, route.path).not.toMatch(new RegExp(`Victoria|${victim.email}`));
    // A provider's name is nobody's ID.
    if (/:(?!provider)/.test(route.path)) {
      expect(status, route.path).toBe(404);
    }
  }
  expect(await pageOfVictim()).toBe(before);
});

test("no input to any of them ends in a fault", async () => {
  const value = fc.oneof(
    fc.constantFrom(
      "1",
      "en",
      "*",
      "query",
      "blocked",
      "signed_in",
      "1-1",
      "https://a.example",
      victim.email,
      ids.groups,
    ),
    { arbitrary: oddText, weight: 2 },
  );
  const input = fc.dictionary(fc.constantFrom(...FIELDS), value, { maxKeys: 12 });
  const ending = /delete|sign-out|block/;
  const routes = [...routesUnder("/admin"), ...routesUnder("/account")].filter(
    ({ path }) => !ending.test(path),
  );

  for (const route of routes) {
    const property = fc.asyncProperty(input, fc.boolean(), async (fields, isMangled) => {
      const path = isMangled ? route.address.replace(/[\da-f-]{36}\//, "%00/") : route.address;
      const address = route.method === "GET" ? `${path}&${new URLSearchParams(fields)}` : path;
      expect((await send(admin, { ...route, address }, fields)).status, route.path).toBeLessThan(
        500,
      );
    });
    await fc.assert(property, { seed: 6, numRuns: 8 });
  }
  expect(foyer.logLines.filter((line) => line.includes('"level":"error"'))).toEqual([]);
});
