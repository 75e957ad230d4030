import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Ajv2020 } from "ajv/dist/2020.js";
import * as jose from "jose";
import { beforeAll, describe, expect, test } from "vitest";
import { appsToJoin } from "../../src/core/features/administration/invite-links.ts";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { runChecks } from "../../src/core/features/installation/doctor.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { newRegistrationId } from "../../src/core/model/self-registered.ts";
import { findAccountByUuid } from "../../src/core/services/accounts/store.ts";
import { upsertSelfRegistration } from "../../src/core/services/clients/self-registered-store.ts";
import { findStoredClient } from "../../src/core/services/clients/store.ts";
import { basic } from "../support/api.ts";
import { runCommand } from "../support/command.ts";
import { clientsWithEveryKey, newJwk, ORDERS } from "../support/every-key.ts";
import { useFoyer } from "../support/foyer.ts";
import { adminBrowser, errorAt, find, secretsOf } from "../support/session.ts";
import { spawnInShell } from "../support/shell.ts";
import { sendForm, valuesOn } from "../support/tasks.ts";

const OPEN = { FOYER_CLIENT_REGISTRATION: "open" };
const foyer = useFoyer(OPEN);
const CLIENTS = clientsWithEveryKey();
const stored = (clientID) => findStoredClient(foyer.db, clientID);

let admin;
beforeAll(async () => {
  admin = await adminBrowser(foyer);
  for (const client of CLIENTS) {
    await registerClient(foyer.core, OPERATOR, client);
  }
});

/** A real shell reads the command. The machine may have no curl, so this sends what it would. */
async function sendAsCurl(command, env) {
  const script = `curl() { printf '%s\\n' "$@"; }; ${command}`;
  const { stdout } = await spawnInShell(foyer.installation, script, env).ended;
  const list = { type: "string", multiple: true, default: [] };
  const { values, positionals } = parseArgs({
    args: stdout.trimEnd().split("\n"),
    options: { u: { type: "string" }, d: list, "data-urlencode": list },
    allowPositionals: true,
  });
  const fields = [...values.d, ...values["data-urlencode"]].map((pair) => pair.split(/=(.*)/, 2));
  const path = positionals[0].replace(foyer.url, "");
  return (await foyer.postForm(path, fields, basic(...values.u.split(":")))).json;
}

describe("the console", () => {
  const openFolds = ({ text }) =>
    [...text.matchAll(/<details open>\s*<summary>(\w+)/g)].map(([, word]) => word);
  const snippet = (page, name) => find(page, new RegExp(`data-snippet="${name}">([^<]+)`));

  test.each(CLIENTS)("loses nothing of $clientID, whatever is saved", async ({ clientID }) => {
    const { secretHash: _, secretIsShort: __, ...before } = await stored(clientID);
    const form = await admin.get(`/admin/client/edit?id=${clientID}`);
    expect((await sendForm(admin, form)).status).toBe(303);
    for (const task of ["remove-secret", "secret"]) {
      await admin.post(`/admin/client/${task}?id=${clientID}`);
      expect(await stored(clientID)).toMatchObject(before);
    }
    expect((await stored(clientID)).secretHash).toBeDefined();
  });

  test.each(CLIENTS)("makes a client like $clientID from what its form shows", async (client) => {
    const { foyer_stamp: _, ...values } = valuesOn(
      await admin.get(`/admin/client/edit?id=${client.clientID}`),
    );
    const clientID = `${client.clientID}-copy`;
    const resource = client.resource && `${client.resource}-copy`;
    await admin.post("/admin/clients/new", { ...values, clientID, resource: resource ?? "" });
    const { name, scopes, tokenMethods, disabledStrategies, ...same } = await stored(
      client.clientID,
    );
    expect(await stored(clientID)).toEqual({
      ...same,
      clientID,
      resource,
      secretHash: undefined,
      secretIsShort: undefined,
      name: name.trim(),
      scopes: scopes.map((scope) => ({ ...scope, label: scope.label.trim() })),
      tokenMethods: expect.arrayContaining(tokenMethods),
      disabledStrategies: expect.arrayContaining(disabledStrategies),
    });
  });

  test("turns an API back into a plain client", async () => {
    await registerClient(foyer.core, OPERATOR, { clientID: "former", resource: "urn:x:former" });
    await sendForm(admin, await admin.get("/admin/client/edit?id=former"), { resource: "" });
    expect((await stored("former")).resource).toBeUndefined();
  });

  test("opens the groups of fields that are set", async () => {
    const edit = (clientID) => admin.get(`/admin/client/edit?id=${clientID}`);
    expect(openFolds(await admin.get("/admin/clients/new?kind=custom"))).toEqual([]);
    expect(openFolds(await edit("orders"))).toEqual(["As"]);
    expect(openFolds(await edit("web"))).toEqual(["Logo", "Token"]);
  });

  test.each([
    [{ tokenMethod: [] }, "tokenMethod", "This must be one of query"],
    [{ redirectURIs: "com.a:/b\r\nback" }, "redirectURIs", "“back” must be a full"],
    [{ resource: ORDERS }, "resource", "the client orders already"],
    [{ scopes: "read = Read" }, "scopes", "This applies only to an API"],
    [{ scopes: "read" }, "scopes", '“read” must be like "orders:read = See your orders"'],
    [{ scopes: "a = A\r\na = B" }, "scopes", "“a” is given twice"],
    [{ scopes: "name = A\r\nemail = B" }, "scopes", "“email” is a scope of OpenID Connect"],
    [{ scopePermissions: "a = b" }, "scopePermissions", "“a” is not among this API's scopes"],
    [{ scopes: "a = A", scopePermissions: `a = ${"p".repeat(201)}` }, "scopePermissions", "200"],
    [{ resources: `${ORDERS} nope` }, "resources", "“nope” is not a scope of"],
    [{ resources: "name" }, "resources", "“name” must be a full URI"],
    [{ jwks: "{" }, "jwks", "must be a key set in JSON"],
    [{ jwks: '{"keys":[{"kty":"oct","k":"a"}]}' }, "jwks", "“keys.0” is a private key"],
    [
      { openIdSwitches: "thirdParty", switches: "admin" },
      "switches",
      "administrators’ tokens” cannot be",
    ],
    [{ apiSwitches: "thirdPartyAccess" }, "apiSwitches", "applies only to an API"],
  ])("puts the mistake in %j beside %s", async (edits, field, message) => {
    const form = await admin.get("/admin/clients/new?kind=custom");
    const page = await sendForm(admin, form, { clientID: "wrong", ...edits });
    expect(errorAt(page, field)).toContain(message);
    const closed = page.text.match(/<details>.*?<\/details>/gs) ?? [];
    expect(closed.join()).not.toContain("field-error");
    expect(await stored("wrong")).toBeUndefined();
  });

  test("shows each kind of client its keys and its own snippets", async () => {
    const [api, phone, partner, machine] = await Promise.all(
      ["orders", "phone-copy", "partner-copy", "nightly"].map((id) =>
        admin.get(`/admin/client?id=${id}`),
      ),
    );
    const kinds = ({ text }) => [...new Set(text.match(/(?<=data-snippet=")[\w-]+/g))];
    expect([api, phone, partner, machine].map(kinds)).toEqual([
      ["api", "introspection"],
      ["openid"],
      ["openid"],
      ["client-credentials"],
    ]);
    expect(api.text).toContain("Only with the permission refunds");
    expect(api.text).not.toContain("<b>");
    expect(snippet(phone, "openid")).toMatch(/use PKCE\nRedirect: +com.shop.app:\/back\n/);
    expect(snippet(partner, "openid")).toMatch(/private_key_jwt.*DPoP, PAR/s);
    expect(partner.text).toMatch(
      /no API has that resource.*partner.example\/logout.*one \(P-256\)/s,
    );
    expect(snippet(machine, "client-credentials")).toContain("'scope=orders:read orders:refund'");
  });

  test("a machine's snippet gets a token that the API's snippets take, and no other JWT", async () => {
    const [, ...statements] = snippet(await admin.get("/admin/client?id=orders"), "api").split(
      "\n",
    );
    const AsyncFunction = (async () => undefined).constructor;
    const body = `${statements.join("\n")} return payload`;
    const verify = new AsyncFunction("{ createRemoteJWKSet, jwtVerify }", "token", body);
    async function runSnippet(id, name, TOKEN = "") {
      const [CLIENT_SECRET] = secretsOf(await admin.post(`/admin/client/secret?id=${id}`));
      const command = snippet(await admin.get(`/admin/client?id=${id}`), name);
      return sendAsCurl(command, { CLIENT_SECRET, TOKEN });
    }
    const { access_token: token } = await runSnippet("nightly", "client-credentials");
    const claims = await verify(jose, token);
    expect(claims).toMatchObject({ sub: "nightly", scope: "orders:read orders:refund" });
    expect((await runSnippet("orders", "introspection", token)).active).toBe(true);

    const { sign } = await foyer.core.keyring.signer(foyer.db);
    await expect(verify(jose, await sign(claims))).rejects.toThrow(/typ/);
  });
});

test("/schema/client takes every valid client, and describes the new keys", async () => {
  const { $schema: _, id: __, ...schema } = (await foyer.get("/schema/client")).json;
  const validate = new Ajv2020({ strict: false }).compile(schema);
  expect(CLIENTS.filter((client) => !validate(client))).toEqual([]);
  const wrong = [{ resources: 1 }, { scopes: { a: 1 } }, { jwks: {} }, { claims: ["email"] }];
  expect(wrong.filter((keys) => validate({ clientID: "a", ...keys }))).toEqual([]);
});

test("the doctor warns of an unknown API, and speaks of passwords only where they are taken", async () => {
  const found = await runChecks(foyer.core.settings, foyer.core.log);
  const about = (part) =>
    found[part].map(({ text }) => text).filter((text) => /partner[: ]/.test(text));
  expect(about("Clients")).toEqual([expect.stringContaining('"urn:example:later", and no API')]);
  expect(about("Strict mode")).toEqual([]);
});

test("an invite leads to no third party and no API", async () => {
  const ids = (await appsToJoin(foyer.core)).map(({ clientID }) => clientID);
  expect(ids.filter((id) => CLIENTS.some(({ clientID }) => clientID === id))).toEqual([
    "web",
    "phone",
  ]);
});

describe("foyer client", () => {
  const run = (...words) => runCommand(foyer.installation, ["client", ...words], OPEN);

  test("create reads keys from a file, and warns of an unknown API", async () => {
    const jwks = { keys: [newJwk()] };
    writeFileSync(join(foyer.installation.folder, "keys.json"), JSON.stringify(jwks));
    const uses = ["--use-resource", `${ORDERS} orders:read`, "--use-resource", "urn:x:y"];
    const { stderr } = await run(
      "create",
      "job",
      "--client-credentials",
      "--jwks",
      "keys.json",
      ...uses,
    );
    expect(stderr.match(/^Client job: .*/gm)).toEqual([
      expect.stringMatching(/resources has "urn:x:y", and no API/),
    ]);
    expect(await stored("job")).toMatchObject({
      jwks,
      resources: [{ resource: ORDERS, scopes: ["orders:read"] }, { resource: "urn:x:y" }],
    });
  });

  test("lists and deletes a stranger's client, which no link makes Foyer lead to", async () => {
    const { db, clock } = foyer;
    const clientID = newRegistrationId();
    const name = "Evil\u001b[2J\u202e\nshop\u009b";
    const description = { clientID, name, redirectURIs: ["https://evil.example/back"] };
    await upsertSelfRegistration(db, description, { now: clock.now() });
    const account = await findAccountByUuid(db, admin.id);
    const grant = { id: crypto.randomUUID(), hash: "grant", account_id: account.id, issued_at: 1 };
    await db("tokens").insert({
      ...grant,
      purpose: "grant",
      protocol: "openid",
      client_id: clientID,
    });

    const back = await foyer.get(`/auth/return?clientID=${clientID}`);
    expect(back.location).toBe(`${foyer.url}/account`);
    const page = await foyer.get(`/auth/change-email?clientID=${clientID}`, {
      accept: "text/html",
    });
    expect([page.status, /evil/i.test(page.text)]).toEqual([401, false]);

    const { stdout } = await run("list", "--self-registered");
    expect(stdout.trimEnd().split("\n")).toEqual([
      expect.stringMatching(/^ID/),
      expect.stringMatching(/^app@\w+ +never +https:\/\/evil.example\/back +"Evil\P{C}+"$/u),
    ]);
    expect((await run("delete", clientID)).code).toBe(0);
    expect(await db("self_registered_clients")).toEqual([]);
    expect((await db("tokens").where({ id: grant.id }).first()).ended_at).not.toBeNull();
  });
});
