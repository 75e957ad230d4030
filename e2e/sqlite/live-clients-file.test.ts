import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { beforeAll, describe, expect, test } from "vitest";
import { exportClients } from "../../src/core/features/administration/export-clients.ts";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { toDefinition } from "../../src/core/model/client-definition.ts";
import { readClientsFile } from "../../src/core/services/clients/clients-file.ts";
import { refreshClientsFile } from "../../src/core/services/clients/live-file.ts";
import { findStoredClients } from "../../src/core/services/clients/store.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { callerWith } from "../support/admin.ts";
import { basic } from "../support/api.ts";
import { CLIENTS } from "../support/clients.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { proxyAt } from "../support/forward-auth.ts";
import { useFoyer } from "../support/foyer.ts";
import { startLogoutReceiver } from "../support/logout-receiver.ts";
import { PROJECT } from "../support/machine.ts";
import { OPENID_SECRET, REDIRECT_URI, relyingParty } from "../support/openid.ts";
import { adminBrowser, newBrowser, signedInBrowser } from "../support/session.ts";

const foyer = useFoyer();
const variable = (name) => `\${${name}}`;
const at = (name) => join(foyer.installation.folder, name);
const textWith = (...clients) => JSON.stringify([...CLIENTS, ...clients], null, 2);
const knows = async (id) =>
  (await newBrowser(foyer).get(`/auth/login?clientID=${id}`)).status === 200;
const app = (clientID) => ({ clientID, callbackURL: "https://app.example/in" });
const reports = () => foyer.logLines.filter((line) => line.includes("last good one stays"));
const ownToken = (id, secret, more = {}) =>
  foyer.postForm("/oidc/token", { grant_type: "client_credentials", ...more }, basic(id, secret));
let admin;

beforeAll(async () => {
  admin = await adminBrowser(foyer);
});

/** As editors save: by renaming a new file over the old. */
async function save(text) {
  writeFileSync(at("clients.json.new"), text);
  renameSync(at("clients.json.new"), at("clients.json"));
  await refreshClientsFile(foyer.core);
}

describe("a saved file", () => {
  test("holds without anyone asking for it", async () => {
    writeFileSync(at("clients.json"), textWith(app("unasked")));
    await expect.poll(() => knows("unasked"), { timeout: 30_000, interval: 250 }).toBe(true);
    expect(foyer.logLines.join()).toContain("added unasked");
  });

  test("holds behind a swapped symlink, as in Kubernetes", async () => {
    rmSync(at("clients.json"));
    symlinkSync("..data/clients.json", at("clients.json"));
    for (const version of ["one", "two"]) {
      mkdirSync(at(version));
      writeFileSync(at(`${version}/clients.json`), textWith(app(version)));
      symlinkSync(version, at("..data_tmp"));
      renameSync(at("..data_tmp"), at("..data"));
      await refreshClientsFile(foyer.core);
      expect([await knows("one"), await knows("two")]).toEqual([
        version === "one",
        version === "two",
      ]);
    }
  });

  test("holds for OpenID Connect, CORS, APIs and forward auth, with a secret from .env", async () => {
    const saveVersion = (name) => {
      writeFileSync(at(".env"), `LIVE_SECRET=${name}-secret\n`);
      const [site, resource] = [`https://${name}.example`, `urn:x:${name}`];
      const keys = { redirectURIs: [`${site}/in`], origins: [site], resources: [resource] };
      const live = { clientID: "live", secret: variable("LIVE_SECRET"), clientCredentials: true };
      return save(textWith({ ...live, ...keys }, { clientID: "api", resource }));
    };
    async function worksAs(name, secret) {
      const site = `https://${name}.example`;
      const query = new URLSearchParams({
        client_id: "live",
        response_type: "code",
        scope: "openid",
      });
      const fromSite = { ...basic("live", secret), origin: site };
      return [
        (await newBrowser(foyer).get(`/oidc/authorize?${query}&redirect_uri=${site}/in`)).status ===
          303,
        (await ownToken("live", `${name}-secret`)).status === 200,
        (await ownToken("live", secret, { resource: `urn:x:${name}` })).status === 200,
        (await foyer.postForm("/oidc/token", { grant_type: "client_credentials" }, fromSite))
          .status === 200,
        (await proxyAt(foyer, "live").ask(`${site}/`)).status === 302,
      ];
    }
    await saveVersion("old");
    expect(await worksAs("old", "old-secret")).toEqual(Array(5).fill(true));
    await saveVersion("new");
    expect(await worksAs("new", "new-secret")).toEqual(Array(5).fill(true));
    expect(await worksAs("old", "new-secret")).toEqual(Array(5).fill(false));
  });

  test("tells an app of those whom a new limit turns away", async ({ onTestFinished }) => {
    const receiver = await startLogoutReceiver();
    onTestFinished(receiver.stop);
    await save(textWith(receiver.client("told")));
    const browser = await signedInBrowser(foyer);
    const { path, finish } = await (await relyingParty(foyer, "told")).begin();
    await finish((await browser.follow(browser.get(path))).location);

    await save(textWith(receiver.client("told", { allowedGroups: ["Staff"] })));
    await expect.poll(() => receiver.about(browser.id), { timeout: 10_000 }).toHaveLength(1);
  });

  test("takes the packaged one's place once there is one", async () => {
    const folder = folderWith();
    const settings = loadSettings({}, folder);
    const core = { ...foyer.core, settings, clientsFile: { path: settings.clientsFile } };
    await refreshClientsFile(core);
    expect([...core.fileClients.keys()]).toEqual(["demo", "rest"]);
    writeFileSync(join(folder, "clients.json"), JSON.stringify([app("first")]));
    await refreshClientsFile(core);
    expect([...core.fileClients.keys()]).toEqual(["demo", "first"]);
  });
});

test("a broken file is reported once, and the last good one stays until it is mended", async () => {
  const api = callerWith(foyer, (await foyer.signIn(admin.email)).json.token);
  await save(textWith(app("good")));
  const before = reports().length;
  await save('[\n{ "clientID": "half" },\n{ "clientID": "writ');
  await refreshClientsFile(foyer.core);
  expect(reports().slice(before)).toEqual([expect.stringContaining("clients.json:3:")]);
  for (const path of ["/admin", "/admin/clients", "/admin/client?id=good"]) {
    expect((await admin.get(path)).text).toContain("clients.json:3:");
  }

  rmSync(at("clients.json"));
  await refreshClientsFile(foyer.core);
  expect((await api.get("/client/file")).json.fault).toContain("no such file");
  expect([await knows("good"), await knows("half")]).toEqual([true, false]);

  await save(
    JSON.stringify({ $schema: "clients.schema.json", clients: [...CLIENTS, app("mended")] }),
  );
  expect([await knows("good"), await knows("mended")]).toEqual([false, true]);
  expect((await admin.get("/admin")).text).not.toContain("clients file");
});

describe("the JSON Schema", () => {
  const shipped = JSON.parse(readFileSync(join(PROJECT, "clients.schema.json")));
  const isValid = new Ajv({ strict: false }).compile(shipped);
  const one = (keys) => [{ clientID: "app", ...keys }];

  test("is shipped as it is served; renew it with: npm run docs", async () => {
    expect(shipped).toEqual((await foyer.get("/clients.schema.json")).json);
  });

  test.each([
    [true, CLIENTS],
    [true, { $schema: "x", clients: one({ name: null, cookieDomain: "Shop.Example" }) }],
    [true, one({ clientID: variable("ID"), config: { tokenMethod: variable("METHOD") } })],
    [true, one({ resource: "urn:x:a", scopes: { a: "A", b: { label: "B", permission: "b" } } })],
    [true, one({ resources: { "urn:x:a": true }, secret: variable("UNSET"), keepSecret: true })],
    [false, [{}]],
    [false, one({ clientID: "a b" })],
    [false, one({ callbackUrl: "https://a.example" })],
    [false, one({ admin: "true" })],
    [false, one({ keepSecret: "true" })],
    [false, one({ tokenLifetime: 0 })],
    [false, one({ config: { tokenMethod: "header" } })],
    [false, { clients: [], client: [] }],
    [false, { $schema: 1, clients: [] }],
    [false, { clientID: "app" }],
  ])("and the parser both say %s of case %#", (expected, value) => {
    const file = join(folderWith({ "clients.json": JSON.stringify(value) }), "clients.json");
    const read = expect(() => readClientsFile(file, { ID: "app", METHOD: "body" }));
    (expected ? read.not : read).toThrow(/clients\.json:1:/);
    expect(isValid(value)).toBe(expected);
  });
});

describe("the console's clients", () => {
  const robot = { secret: OPENID_SECRET, clientCredentials: true };

  beforeAll(async () => {
    for (const definition of [
      { clientID: "my-robot", ...robot },
      { clientID: "my.robot", ...robot, name: `Costs ${variable("PRICE")} or ${variable("$")}` },
      {
        clientID: "orders",
        resource: "urn:x:orders",
        scopes: { read: "Read" },
        accessTokenLifetime: 60,
      },
      { clientID: "plain", redirectURIs: [REDIRECT_URI], manageAccount: false, allowedScopes: [] },
    ]) {
      await registerClient(foyer.core, OPERATOR, definition);
    }
  });

  test("are exported over the file itself, and go on working from there", async () => {
    writeFileSync(at("clients.json"), "");
    const { stdout, stderr } = await runCommand(foyer.installation, ["client", "export"]);
    const stored = await findStoredClients(foyer.db);
    expect(stdout).not.toContain(OPENID_SECRET);
    expect(stdout).not.toContain(stored[0].secretHash);
    expect(stderr).toMatch(/CLIENT_MY_ROBOT_SECRET;.*CLIENT_MY_ROBOT_SECRET_2;/s);

    await save(stdout);
    const loaded = stored.map(({ clientID }) => foyer.core.fileClients.get(clientID));
    expect(loaded.map(toDefinition)).toEqual(stored.map(toDefinition));
    expect((await ownToken("my-robot", OPENID_SECRET)).status).toBe(200);
    expect((await ownToken("my-robot", "another")).status).toBe(401);
  });

  test("stay confidential where there is no secret to keep, until the variable is set", async () => {
    const [exported] = (await exportClients(foyer.core, OPERATOR)).clients;
    await save(textWith({ ...exported, clientID: "moved", redirectURIs: [REDIRECT_URI] }));
    const asPublic = { grant_type: "authorization_code", code: "a", client_id: "moved" };
    expect((await foyer.postForm("/oidc/token", asPublic)).json.error).toBe("invalid_client");
    expect((await ownToken("moved", OPENID_SECRET)).status).toBe(401);
    expect((await admin.get("/admin/client?id=moved")).text).toContain("every secret is refused");

    writeFileSync(at(".env"), "CLIENT_MY_ROBOT_SECRET=given\n");
    await refreshClientsFile(foyer.core);
    expect((await ownToken("moved", "given")).status).toBe(200);
  });

  test("are updated and shown by the command", async () => {
    const run = (line) => runCommand(foyer.installation, ["client", ...line.split(" ")]);
    const updated = await run("update my-robot --allowed-group Nobody --secret --json");
    expect(updated.stderr).toMatch(/accounts? loses? access to my-robot/);
    expect((await ownToken("my-robot", JSON.parse(updated.stdout).secret)).status).toBe(200);

    const refused = await run("update my-robot --name Other --token-lifetime soon");
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--token-lifetime must"),
    });
    const { stdout } = await run("show my-robot");
    expect(stdout).toMatch(/^name +my-robot$.*^allowedGroups +Nobody$.*^hasSecret +true$/ms);
  });
});
