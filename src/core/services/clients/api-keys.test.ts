import { join } from "node:path";
import { expect, test } from "vitest";
import { clientsWithEveryKey, newJwk, ORDERS } from "../../../../e2e/support/every-key.ts";
import { folderWith } from "../../../../e2e/support/files.ts";
import { toPublicUrl } from "../../../platform/settings/public-url.ts";
import { CLIENT_KEYS, toClient, toDefinition } from "../../model/client-definition.ts";
import { clientWarnings, warningsAmong } from "./client-warnings.ts";
import { readClientsFile } from "./clients-file.ts";
import { parseDefinition } from "./parse-definition.ts";

const FOYER = "https://id.example";
const settings = { url: toPublicUrl(FOYER), brand: { name: "Foyer" }, isStrict: false };
const API = { clientID: "orders", resource: ORDERS, scopes: { read: "Read" } };
const OPENID = { redirectURIs: ["https://app.example/back"] };

/** The client under test is on line 3, after an API. */
function read(keys) {
  const lines = [API, { clientID: "app", ...keys }].map((client) => JSON.stringify(client));
  const file = join(folderWith({ "clients.json": `[\n${lines.join(",\n")}\n]` }), "clients.json");
  return readClientsFile(file, { FOYER_URL: FOYER, API: ORDERS }, settings);
}
const variable = (name) => `\${${name}}`;

test("every key is read, and written back as it means the same", () => {
  const clients = [...clientsWithEveryKey(), { clientID: "x".repeat(128) }];
  expect(new Set(clients.flatMap(Object.keys))).toEqual(new Set(CLIENT_KEYS));
  for (const written of clients) {
    const client = toClient(parseDefinition(written, settings).definition);
    const again = parseDefinition({ ...toDefinition(client), secret: written.secret }, settings);
    expect(toClient(again.definition)).toEqual(client);
  }
});

const api = (scopes) => ({ resource: "urn:example:app", scopes });
const keySet = (key) => ({ jwks: { keys: [key] } });

test.each([
  [{ claims: ["email"] }, "claims.0 must be one of groups, permissions"],
  [{ claims: "groups" }, "claims must be a list"],
  [{ singleSignOn: "true" }, "singleSignOn must be true or false"],
  [{ requireDpop: true }, "requireDpop is not a known key; did you mean requireDPoP?"],
  [{ thirdParty: true, admin: true }, "admin cannot be combined with thirdParty"],
  [{ thirdParty: true, callbackURL: ORDERS }, "callbackURL cannot be combined with thirdParty"],
  [{ backchannelLogoutURI: "com.app:/bye" }, "backchannelLogoutURI must be a full http"],
  [{ backchannelLogoutURI: `${ORDERS}#a` }, "backchannelLogoutURI must have no fragment"],
  [{ redirectURIs: ["javascript:/alert(1)"] }, "redirectURIs.0 must be a full http"],
  [{ redirectURIs: ["localhost:3000/back"] }, "redirectURIs.0 must be a full http"],
  [{ redirectURIs: ["com.app:/back#a"] }, "redirectURIs.0 must have no fragment"],
  [{ jwks: newJwk() }, "jwks.keys must be a list in [ ]; a key set looks like"],
  [{ jwks: { keys: [] } }, "jwks.keys must contain at least one key"],
  [keySet(newJwk("ed25519", {}, "privateKey")), "jwks.keys.0 is a private key"],
  [keySet({ ...newJwk(), p: "AQAB" }), "jwks.keys.0 is a private key"],
  [keySet({ kty: "oct", k: "AQAB" }), "jwks.keys.0 is a private key"],
  [keySet(newJwk("rsa", { modulusLength: 1024 })), "jwks.keys.0 must have at least 2048 bits"],
  [keySet(newJwk("x25519", {})), "jwks.keys.0 must be a public RSA, P-256 or Ed25519 key"],
  [keySet({ ...newJwk(), x: "AQAB" }), "jwks.keys.0 must be a public RSA"],
  [keySet({ ...newJwk(), kid: 1 }), "jwks.keys.0 must have a string as its kid"],
  [keySet({ ...newJwk(), x5c: "a" }), 'jwks.keys.0 must have a list of strings as its "x5c"'],
  [
    keySet({ ...newJwk(), more: [[]] }),
    'jwks.keys.0 must have a string, number or boolean as its "more"',
  ],
  [{ resource: "orders" }, "resource must be a full URI"],
  [{ resource: `${ORDERS}#a` }, "resource must have no fragment"],
  [{ resource: `${FOYER}/` }, `resource "${FOYER}/" is FOYER_URL`],
  [
    { resource: "HTTPS://API.shop.example:443/orders" },
    'resource "HTTPS://API.shop.example:443/orders" is the resource of the client orders already',
  ],
  [{ scopes: { read: "Read" } }, "scopes applies only to an API"],
  [{ thirdPartyAccess: true }, "thirdPartyAccess applies only to an API"],
  [{ ...api(), accessTokenLifetime: 0 }, "accessTokenLifetime must be a number of seconds"],
  [api(["read"]), "scopes must be an object"],
  [api({ "a b": "Read" }), "scopes.a b must be 1 to 100 ASCII characters"],
  [api({ email: "Read" }), "scopes.email is a scope of OpenID Connect"],
  [api(JSON.parse('{ "__proto__": "Read" }')), "scopes.__proto__ cannot be the name"],
  [api({ read: " " }), "scopes.read must not be blank"],
  [api({ read: { label: "R", permission: "p " } }), "scopes.read.permission must not begin or end"],
  [api({ read: true }), "scopes.read must be a label in double quotes"],
  [api({ read: { permission: "p" } }), "scopes.read.label is missing"],
  [api({ read: { lable: "Read" } }), "scopes.read.lable is not a known key; use label, permission"],
  [{ resources: ORDERS }, "resources must be a list of URIs"],
  [{ resources: ["orders"] }, "resources.0 must be a full URI"],
  [{ resources: { orders: [] } }, "resources.orders must be a full URI"],
  [{ resources: { [ORDERS]: "read" } }, `resources.${ORDERS} must be a list of scopes`],
  [{ resources: [FOYER, `${FOYER}/`] }, `resources.1 "${FOYER}/" is given twice`],
  [
    { resources: { [ORDERS]: ["read", "write"] } },
    `resources.${ORDERS}.1 "write" is not a scope of ${ORDERS}; use read`,
  ],
  [
    { resources: { [FOYER]: ["all"] } },
    `resources.${FOYER}.0 "all" is not a scope of ${FOYER}; use`,
  ],
  [
    { resources: { [ORDERS]: [], [variable("API")]: [] } },
    `resources.${variable("API")} is "${ORDERS}", which is given twice`,
  ],
])("mistake %# is refused with its place and cause", (keys, message) => {
  expect(() => read(keys)).toThrow(/clients\.json:3:\d\d+: /);
  expect(() => read(keys)).toThrow(`: ${message}`);
});

test("a variable can name a resource, and a mistake under it keeps its column", () => {
  const listing = (scope) => ({ resources: { [variable("FOYER_URL")]: [scope] } });
  expect(read(listing("read")).get("app").resources).toEqual([
    { resource: FOYER, scopes: ["read"] },
  ]);
  expect(() => read(listing("reed"))).toThrow("clients.json:3:48: ");
});

test.each([
  [{ ...OPENID, resources: [ORDERS], requirePAR: true, backchannelLogoutURI: ORDERS }, []],
  [{ admin: true, clientCredentials: true, secret: "s", resources: { [FOYER]: ["read"] } }, []],
  [{ admin: true, secret: "s", resources: { [FOYER]: ["read"] } }, []],
  [
    {
      admin: true,
      clientCredentials: true,
      secret: "s",
      resources: { "https://old.example": ["read"] },
    },
    ["may only read there"],
  ],
  [{ callbackURL: ORDERS, singleSignOn: true, claims: ["name"] }, []],
  [{ ...OPENID, resources: { "urn:x:y": ["any"] } }, ["no API has that resource"]],
  [{ ...OPENID, resources: [ORDERS], thirdParty: true }, ["closed to third parties"]],
  [{ ...OPENID, resources: [FOYER] }, ["only for a client with admin and clientCredentials"]],
  [{ ...OPENID, claims: ["name"] }, ["claims does nothing"]],
  [{ ...OPENID, claims: ["username"] }, []],
  [{ ...OPENID, claims: ["username", "name"] }, ["except for username"]],
  [{ ...OPENID, origins: ["https://app.example"], claims: ["name"] }, []],
  [{ deviceFlow: true, requirePAR: true }, ["requirePAR does nothing without redirectURIs"]],
  [{ backchannelLogoutURI: ORDERS }, ["backchannelLogoutURI does nothing"]],
  [{ singleSignOn: true }, ["singleSignOn does nothing"]],
  [
    { thirdParty: true, requireDPoP: true },
    ["thirdParty does nothing", "requireDPoP does nothing"],
  ],
  [{ resources: [ORDERS] }, ["resources does nothing"]],
])("%j is warned of with %j", (keys, expected) => {
  const all = [...read(keys).values()];
  const warnings = [
    ...clientWarnings(all[1], settings.url),
    ...warningsAmong(settings, all[1], all),
  ];
  expect(warnings).toEqual(expected.map((words) => expect.stringContaining(words)));
});
