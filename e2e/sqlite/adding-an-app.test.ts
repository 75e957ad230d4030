import { createServer } from "node:http";
import express from "express";
import { auth } from "express-openid-connect";
import { InMemoryWebStorage, OidcClient, WebStorageStateStore } from "oidc-client-ts";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { readFirstRun } from "../../src/core/features/administration/first-run.ts";
import { clientNamed } from "../../src/core/services/clients/find-client.ts";
import { findBrowserSession } from "../../src/core/services/tokens/browser-sessions.ts";
import { setUpTotp } from "../support/account-page.ts";
import { apiAt, basic, pathOf } from "../support/api.ts";
import { read } from "../support/docs.ts";
import { useFoyer } from "../support/foyer.ts";
import { closeServer, listenOnLoopback } from "../support/machine.ts";
import {
  adminBrowser,
  errorAt,
  find,
  headingOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../support/session.ts";
import { newGroup, sendForm, valuesOn } from "../support/tasks.ts";

const foyer = useFoyer();
const URI = "https://app.example/callback";
let admin;

beforeAll(async () => {
  admin = await adminBrowser(foyer);
});

const formFor = (kind) => admin.get(`/admin/clients/new?kind=${kind}`);
const add = async (kind, fields) => admin.follow(sendForm(admin, await formFor(kind), fields));
const stored = (clientID) => clientNamed(foyer.core, clientID);
const secretOn = (page) => find(page, /data-copied>([\w-]{43})</);
const snippet = (page, name) => find(page, new RegExp(`data-snippet="${name}">([^<]+)`));
const withoutImport = (code) => code.split("\n").slice(1).join("\n");

async function tryAs(person, page) {
  const browser = newBrowser(foyer);
  return browser.follow(browser.signIn(person, pathOf(linkOn(page, "Try a sign-in"))));
}

// It comes first, as it needs an installation in which nothing has happened yet.
test("the checklist follows what is done, and then goes away", async () => {
  const owner = admin;
  const caller = await findBrowserSession(foyer.core, {
    sessionKey: owner.cookies.get("foyer_session"),
  });
  const { settings } = foyer.core;
  const bare = { ...foyer.core, fileClients: new Map(), settings: { ...settings, mail: {} } };
  expect(Object.values((await readFirstRun(bare, caller)).steps)).toEqual(Array(5).fill(false));

  const progress = async () => find(await owner.get("/admin"), /(\d) of 5 done/);
  expect(await progress()).toBe("2");
  await tryAs(owner, await owner.get("/admin"));
  expect(await progress()).toBe("3");
  await foyer.newAccount();
  expect(await progress()).toBe("4");
  await setUpTotp(foyer, owner);
  expect((await owner.get("/admin")).text).toMatch(/^(?!.*Get started).*Last 14 days/s);
  admin = await adminBrowser(foyer);
});

test("the kind is asked first, and then only what it needs", async () => {
  const first = await admin.get("/admin/clients/new");
  const kinds = first.text.match(/(?<=clients\/new\?kind=)\w+/g);
  expect(kinds).toEqual(["web", "spa", "native", "proxy", "machine", "api", "custom"]);
  const asked = Object.keys(valuesOn(await formFor("spa"))).filter(
    (name) => !name.startsWith("foyer_"),
  );
  expect(asked.sort()).toEqual(["clientID", "name", "redirectURIs"]);
});

test.each([
  ["web", { redirectURIs: URI }, true, { redirectURIs: [URI] }],
  ["web", { callbackURL: URI }, false, { callbackURL: URI }],
  [
    "spa",
    { redirectURIs: URI, switches: "admin", origins: "https://a.example" },
    false,
    { origins: [] },
  ],
  ["native", { redirectURIs: "com.example.app:/back" }, false, { deviceFlow: false }],
  ["native", { switches: "deviceFlow" }, false, { deviceFlow: true }],
  ["proxy", { origins: "https://wiki.example/" }, false, { origins: ["https://wiki.example"] }],
  ["machine", { switches: "admin" }, true, { clientCredentials: true, admin: true }],
  ["api", { resource: "urn:x:a", scopes: "read = Read" }, true, { scopes: [{ name: "read" }] }],
])("a %s app of %j ends on its credentials", async (kind, fields, hasSecret, keys) => {
  const clientID = `app-${crypto.randomUUID()}`;
  const page = await add(kind, { clientID, ...fields });
  expect(page.text).toMatch(new RegExp(`The client is created.*data-copied>${clientID}<`, "s"));
  const client = await stored(clientID);
  expect(client).toMatchObject({ admin: false, disabledStrategies: [], ...keys });
  expect([Boolean(secretOn(page)), Boolean(client.secretHash)]).toEqual([hasSecret, hasSecret]);
  expect(page.text.includes("Try a sign-in")).toBe(kind !== "machine" && kind !== "api");
  expect(secretOn(await admin.get(`/admin/client?id=${clientID}`))).toBeUndefined();
});

test.each([
  ["web", {}, "redirectURIs", "is missing"],
  ["spa", { redirectURIs: "app.example" }, "redirectURIs", "must be a full"],
  ["native", {}, "redirectURIs", "or allow the device flow"],
  ["proxy", { origins: URI }, "origins", "without a path"],
  ["api", {}, "resource", "is missing"],
  ["machine", { name: "" }, "name", "is missing"],
  ["machine", { name: "倉庫" }, "clientID", "no letters from a to z"],
  ["machine", { name: "Shop" }, "clientID", "already"],
])("a %s app of %j gets a message at %s", async (kind, fields, field, message) => {
  const typed = { name: "Wrong", ...fields };
  const page = await add(kind, typed);
  expect(errorAt(page, field)).toContain(message);
  expect(valuesOn(page)).toMatchObject(typed);
  expect(await stored("wrong")).toBeUndefined();
});

test("a double click makes one machine, and shows both times the secret that works", async () => {
  const form = await formFor("machine");
  const pages = await Promise.all(
    [1, 2].map(() => sendForm(admin, form, { name: "Nächtlicher Job" })),
  );
  const [secret, again] = pages.map(secretOn);
  expect(again).toBe(secret);
  const fields = { grant_type: "client_credentials" };
  expect(
    (await foyer.postForm("/oidc/token", fields, basic("nachtlicher-job", secret))).status,
  ).toBe(200);
});

test("a web app's snippet signs people in", async () => {
  const app = express();
  const server = createServer(app);
  const site = `http://127.0.0.1:${await listenOnLoopback(server)}`;
  onTestFinished(() => closeServer(server));
  const page = await add("web", { name: "Express", redirectURIs: `${site}/back` });
  const env = { CLIENT_SECRET: secretOn(page), COOKIE_SECRET: "long enough for a cookie" };
  new Function("app", "auth", "process", withoutImport(snippet(page, "express")))(app, auth, {
    env,
  });
  app.get("/", (request, response) => response.send(request.oidc.user.sub));

  const atApp = newBrowser(apiAt(site));
  const back = await admin.follow(admin.get(pathOf((await atApp.get("/")).location)));
  await atApp.get(pathOf(back.location));
  expect((await atApp.get("/")).text).toBe(admin.id);
});

test("a single-page app's snippet has settings that sign people in", async () => {
  const page = await add("spa", { name: "Single", redirectURIs: "http://127.0.0.1:5173/" });
  const settings = new Function(`return ${/\(\{.*?\}\)/s.exec(snippet(page, "browser"))}`)();
  const stateStore = new WebStorageStateStore({ store: new InMemoryWebStorage() });
  const library = new OidcClient({ ...settings, stateStore });
  const back = await admin.follow(admin.get(pathOf((await library.createSigninRequest({})).url)));
  expect((await library.processSigninResponse(back.location)).profile.sub).toBe(admin.id);
});

test("a proxy's snippets are the recipes of the docs, which real proxies run", async () => {
  const page = await add("proxy", { name: "Wiki", origins: "https://wiki.example" });
  const docs = read("docs/guides/forward-auth.md")
    .replaceAll(":3000", `:${foyer.port}`)
    .replace("root /srv/wiki;", "proxy_pass http://127.0.0.1:8080;");
  for (const name of ["nginx", "caddy", "traefik"]) {
    expect(docs).toContain(`\n${snippet(page, name)}\n\`\`\``);
  }
});

test("a trial signs in on the client's pages, tells whether it admits the account, and issues nothing", async () => {
  const [member, outsider] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
  await admin.post(`/admin/groups/${await newGroup(admin, "Staff")}/add`, { email: member.email });
  const page = await add("spa", { name: "Intranet", redirectURIs: URI, allowedGroups: ["Staff"] });

  const signInPage = await admin.get(pathOf(linkOn(page, "Try a sign-in")));
  expect(signInPage.text).toMatch(/Intranet.*type="password"/s);
  const admitted = await tryAs(member, page);
  expect([headingOf(admitted), admitted.text.includes(member.id)]).toEqual([
    "The sign-in works",
    true,
  ]);
  expect(headingOf(await tryAs(outsider, page))).toBe("Intranet refuses this account");
  expect(await foyer.db("tokens").where({ client_id: "intranet" })).toEqual([]);
  expect((await member.get("/account/try-app?id=rest")).status).toBe(404);
});

test("the edit form has only what the client uses in the open", async () => {
  const { text } = await admin.get("/admin/client/edit?id=intranet");
  const open = Object.keys(valuesOn({ text: text.replace(/<details>.*?<\/details>/gs, "") }));
  expect(open.filter((name) => !name.startsWith("foyer_"))).toEqual([
    "name",
    "redirectURIs",
    "allowedGroups",
  ]);
});
