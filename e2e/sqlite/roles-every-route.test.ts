import { beforeAll, expect, test, vi } from "vitest";
import { hostedPages } from "../../src/pages/routes.ts";
import { entrecodeProtocol } from "../../src/protocols/entrecode/routes.ts";
import { newInvite } from "../support/admin.ts";
import { defineAttributes } from "../support/attributes.ts";
import { dumpDatabase } from "../support/dump.ts";
import { useFoyer } from "../support/foyer.ts";
import { addPasskey, browserWithRole, groupOf, idleWebhook, stored } from "../support/roles.ts";
import { adminBrowser, signedInBrowser } from "../support/session.ts";

// The routes come from the routers, so a new one is closed to both roles until it is listed here.

const foyer = useFoyer({ FOYER_URL: "https://id.example.com" });

/** All that support may change, and only of an ordinary account. */
const SUPPORT_MAY = [
  ...["email", "verify", "name", "username", "passkeys/:passkey/remove", "export", "block"],
  ...["unblock", "unlock", "reset", "remove-totp", "devices/sign-out", "devices/:device/sign-out"],
]
  .map((name) => `POST /admin/accounts/:id/${name}`)
  .concat("PUT /account", "PUT /account/profile", "POST /account/export")
  .concat("DELETE /account/passkeys", "DELETE /account/tokens");

/** Questions that need a body. */
const ONLY_READ = ["POST /client/lock-outs"];

/** The first step of a change, which is of no use to those who cannot make it. */
const ONLY_FOR_ADMINISTRATORS = ["/admin/accounts/:id/merge"];

const people = {};
let group;
let invite;
let webhook;

beforeAll(async () => {
  people.auditor = await browserWithRole(foyer, "auditor");
  people.support = await browserWithRole(foyer, "support");
  people.admin = await adminBrowser(foyer);
  people.ordinary = await signedInBrowser(foyer);
  people.permitted = await signedInBrowser(foyer, { permissions: ["refunds"] });
  people.member = await signedInBrowser(foyer);
  group = await groupOf(foyer, "Finance", [people.member, people.support], ["refunds"]);
  invite = await newInvite(foyer);
  webhook = await idleWebhook(foyer);
  await defineAttributes(foyer, [{ name: "plan" }]);
  await people.admin.post("/admin/clients/new", { clientID: "stored", tokenMethod: "query" });
  for (const person of Object.values(people)) {
    person.passkey = await addPasskey(foyer, person, "Key");
    await foyer.signIn(person.email);
    const tokens = foyer.db("tokens").where({ account_id: (await stored(foyer, person)).id });
    person.device = (await tokens.where({ client_id: "rest" }).pluck("id")).at(-1);
  }
  await vi.waitUntil(async () => !(await foyer.db("outbox").first()), 20_000);
  // It keeps the counts of past days when it is first opened.
  await people.admin.get("/admin");
});

/** A line for each row. Neither a lock's new revision nor the note of an export is a change. */
async function snapshot() {
  await foyer.db("audit_events").where({ kind: "audit_exported" }).delete();
  return (await dumpDatabase(foyer.db)).replace(/"revision":\d+/g, "").split("},{");
}

function routesOf(middlewares) {
  const layers = middlewares.flatMap(({ router }) => router?.stack ?? []);
  return layers.flatMap(({ path, methods }) =>
    methods.filter((method) => method !== "HEAD").map((method) => ({ method, path })),
  );
}

const consoleRoutes = () =>
  routesOf(hostedPages(foyer.core)).filter(({ path }) => /^\/admin(?!\/setup)/.test(path));

const apiRoutes = () =>
  routesOf(entrecodeProtocol(foyer.core)).filter(
    ({ path }) => !/^\/(?:$|auth\/(?!account)|\.well-known|schema|relations|problems)/.test(path),
  );

const ANY_ID = "00000000-0000-4000-8000-000000000000";

function addressOf(path, target) {
  const ids = {
    accounts: target.id,
    members: target.id,
    passkeys: target.passkey,
    devices: target.device,
    groups: group.id,
    webhooks: webhook.endpoint.id,
    attributes: "plan",
  };
  const query = new URLSearchParams({
    accountID: target.id,
    passkeyID: target.passkey,
    accessTokenID: target.device,
    groupID: group.id,
    clientID: "shop",
    webhookID: webhook.endpoint.id,
    deliveryID: ANY_ID,
    name: "plan",
    ...(path.startsWith("/admin") ? { id: "shop" } : { invite }),
  });
  return `${path.replace(/([\w-]+)\/:\w+/g, (_, kind) => `${kind}/${ids[kind] ?? ANY_ID}`)}?${query}`;
}

/** Enough for every route to get as far as asking for the right. */
const BODY = { name: "Changed", email: "new@example.com", count: 1, role: "support" };
const BODIES = {
  "POST /auth/account": { permissions: ["*"] },
  "POST /account/merge": { fromAccountID: ANY_ID, intoAccountID: ANY_ID },
  "POST /webhook": { url: "https://id.example.com/hook" },
  "PUT /settings": { values: { FOYER_NAME: "Changed" } },
};

/** Those that let someone in, and are in this text. */
function secretsIn(text) {
  const { GOOGLE_CLIENT_SECRET } = foyer.google.register(foyer.url);
  const secrets = [invite, webhook.secret, "key-in-a-url", GOOGLE_CLIENT_SECRET, "$argon2"];
  return secrets.filter((secret) => text.replaceAll("&#39;", "'").includes(secret));
}

/** Whether it was refused for the lack of a right, and not for its input. */
async function isRefused(person, { method, path }, target) {
  const address = addressOf(path, target);
  if (path.startsWith("/admin")) {
    const sent = method === "GET" ? person.get(address) : person.post(address, BODY);
    return (await sent).status === 403;
  }
  const body = method === "GET" ? undefined : (BODIES[`${method} ${path}`] ?? BODY);
  return (await person.api[method.toLowerCase()](address, body)).json?.code === 1410;
}

async function changesOpenTo(person, target, routes = [...consoleRoutes(), ...apiRoutes()]) {
  const open = [];
  for (const route of routes.filter(({ method }) => method !== "GET")) {
    const name = `${route.method} ${route.path}`;
    if (!(await isRefused(person, route, target)) && !ONLY_READ.includes(name)) {
      open.push(name);
    }
  }
  return open;
}

test("an auditor can change nothing, and support nothing of an account with rights", async () => {
  const { auditor, support, admin, ordinary, permitted, member } = people;
  const before = await snapshot();
  expect([consoleRoutes().length > 60, apiRoutes().length > 20]).toEqual([true, true]);
  expect(await changesOpenTo(auditor, ordinary)).toEqual([]);
  expect(await changesOpenTo(support, admin)).toEqual([]);

  const own = [...consoleRoutes(), ...apiRoutes()].filter(({ path }) => /account/.test(path));
  for (const target of [auditor, permitted, member]) {
    expect(await changesOpenTo(support, target, own)).toEqual([]);
  }
  expect(await snapshot()).toEqual(before);

  // These two are every owner's.
  const owners = ["PUT /account", "DELETE /account/tokens"];
  expect(await changesOpenTo(support, support, own)).toEqual(owners);
});

test.each(["auditor", "support"])(
  "%s reads every page, and is offered no closed link",
  async (role) => {
    const { [role]: person, ordinary, admin, member } = people;
    const before = await snapshot();
    const posted = consoleRoutes()
      .flatMap(({ method, path }) => (method === "POST" ? path : []))
      .concat(ONLY_FOR_ADMINISTRATORS);
    const pages = consoleRoutes().filter(({ path }) => !posted.includes(path));
    const waiting = new Set(
      pages.flatMap(({ path }) =>
        [ordinary, admin, member].map((target) => addressOf(path, target).replace(/\?.*&/, "?")),
      ),
    );
    const closed = [];
    const kinds = new Set();
    for (const address of waiting) {
      const { status, text } = await person.get(address);
      expect(secretsIn(text), address).toEqual([]);
      closed.push(...(status === 403 || status >= 500 ? [address] : []));
      const offered = /<form[^>]*method="post"[^>]*action="\/admin(?:(?!<\/form>).)*type="submit"/s;
      closed.push(...(role === "auditor" && offered.test(text) ? [`a form at ${address}`] : []));
      const links = text.matchAll(/(?:href|action)="(\/admin[^"#]*)/g);
      for (const link of [...links].map(([, found]) => found.replaceAll("&amp;", "&"))) {
        // One of each kind from each page is enough.
        const kind = `${link.includes(admin.id)} ${link.replace(/=[^&]*|[\da-f-]{36}/g, "")}`;
        if (!kinds.has(kind)) {
          kinds.add(kind);
          waiting.add(link);
        }
      }
    }
    expect(closed).toEqual([]);
    for (const path of posted) {
      expect(secretsIn((await person.get(addressOf(path, ordinary))).text), path).toEqual([]);
    }

    for (const { path } of apiRoutes().filter(({ method }) => method === "GET")) {
      const { text, json } = await person.api.get(`${path}?accountID=${ordinary.id}`);
      expect([path, json?.code === 1410, secretsIn(text)]).toEqual([path, false, []]);
    }
    expect(await snapshot()).toEqual(before);
  },
);

test("support helps an ordinary account, and can do nothing else", async () => {
  const open = await changesOpenTo(people.support, people.ordinary);
  expect(open.sort()).toEqual(SUPPORT_MAY.sort());
});
