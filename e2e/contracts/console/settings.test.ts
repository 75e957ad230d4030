import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { changeSecret } from "../../../src/core/features/installation/change-secret.ts";
import {
  loadStartClients,
  loadStartSettings,
} from "../../../src/core/features/installation/peek-settings.ts";
import { refreshSnapshot } from "../../../src/core/services/settings-snapshot.ts";
import {
  findStoredSettings,
  raiseVersion,
  removeOutsideServices,
} from "../../../src/core/services/settings-store.ts";
import { findBrowserSession } from "../../../src/core/services/tokens/browser-sessions.ts";
import { createVault } from "../../../src/platform/secrets.ts";
import { bearer } from "../../support/api.ts";
import { runCommand } from "../../support/command.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { SECRET } from "../../support/installation.ts";
import { freePort } from "../../support/machine.ts";
import { adminBrowser } from "../../support/session.ts";
import { NO_MAIL_SERVER, PNG, resetSettings, saveSettings } from "../../support/settings.ts";
import { openIdSettings } from "../../support/stand-ins/openid.ts";

const METRICS = "the token of the metrics";
const foyer = useFoyer({ ...NO_MAIL_SERVER, FOYER_SECRET: SECRET, FOYER_METRICS_TOKEN: METRICS });
const CORP = openIdSettings("corp", { ISSUER: "https://sso.example" });
const WITHOUT_CORP = Object.fromEntries(Object.keys(CORP).map((name) => [name, ""]));

afterEach(() => resetSettings(foyer));

const environment = (more) => ({ ...foyer.installation.env, FOYER_SECRET: SECRET, ...more });
const start = (env) =>
  loadStartSettings(environment(env), foyer.installation.folder, foyer.core.log);

async function administratorWith(columns) {
  const { id: uuid, cookies } = await adminBrowser(foyer);
  const [{ id }] = await foyer.db("accounts").where({ uuid }).update(columns).returning("id");
  const session = await findBrowserSession(foyer.core, {
    sessionKey: cookies.get("foyer_session"),
  });
  return { id, actor: { ...session, meta: { ipAddress: "127.0.0.1" } } };
}

test("another node follows by itself, and keeps its metrics", async () => {
  const node = await addNode(foyer);
  await node.get("/auth/corp?clientID=shop");
  await saveSettings(foyer, { ...CORP, FOYER_OIDC_CORP_LABEL: "Corp SSO" }, { logo: PNG });
  await expect
    .poll(async () => (await node.get("/auth/login?clientID=shop")).text)
    .toContain("Corp SSO");
  expect((await node.get("/assets/uploaded-logo")).type).toBe("image/png");
  expect((await node.get("/metrics", bearer(METRICS))).text).toMatch(/_count\{.*status="404"\} 1/);

  const edits = [{ FOYER_NAME: "One" }, { FOYER_SIGNUP: "invite" }];
  await Promise.all([foyer, node].map((one, index) => saveSettings(one, edits[index])));
  await refreshSnapshot(foyer.core);
  expect(foyer.core.settings).toMatchObject({ brand: { name: "One" }, signUp: "invite" });

  const { version } = foyer.core.settings.sources.stored;
  const outcomes = await Promise.all(
    [foyer, node].map((one) => saveSettings(one, { FOYER_NAME: one.url }, { version })),
  );
  expect(outcomes.map(({ reason }) => reason).sort()).toEqual(["settings_outdated", undefined]);
});

test("an administrator cannot take away their own way in", async () => {
  await saveSettings(foyer, { ...CORP, FOYER_EMAIL_CODE: "on" });
  const { id, actor } = await administratorWith({ password_hash: null });
  const reasonFor = async (values, more) =>
    (await saveSettings(foyer, values, { actor, ...more })).reason;
  expect(await reasonFor({ FOYER_EMAIL_CODE: "off" })).toBe("locks_administrator_out");
  // They are the only one, so a backend or a command cannot either.
  expect((await saveSettings(foyer, { FOYER_EMAIL_CODE: "off" })).ok).toBe(false);
  const silent = `smtp://127.0.0.1:${await freePort()}`;
  expect(await reasonFor({ SMTP_URL: silent })).toBe("locks_administrator_out");
  expect(await reasonFor(foyer.smtp.env)).toBeUndefined();

  await foyer
    .db("identities")
    .insert({ account_id: id, provider: "corp", subject: "a", created_at: 0 });
  expect(await reasonFor({ FOYER_EMAIL_CODE: "off" }, { sparesEverybody: true })).toBeUndefined();
  expect(await reasonFor(WITHOUT_CORP)).toBe("locks_administrator_out");
  expect(await reasonFor({ FOYER_OIDC_CORP_CLIENT_ID: "other" })).toBe("locks_administrator_out");
  expect(await reasonFor({ FOYER_OIDC_CORP_CLIENT_SECRET: "renewed" })).toBeUndefined();

  const unverified = await administratorWith({ state: "inactive" });
  const domains = { FOYER_SIGNUP_DOMAINS: "example.com" };
  expect((await saveSettings(foyer, domains, unverified)).message).toMatch(/not verified/);
  expect(
    await saveSettings(foyer, WITHOUT_CORP, { ...unverified, sparesEverybody: true }),
  ).toMatchObject({
    reason: "locks_people_out",
    sentences: expect.arrayContaining(["1 account loses its only sign-in method"]),
  });
});

test("what is stored completes the environment and the clients file at a start", async () => {
  const env = { FOYER_URL: "https://id.example.com", FOYER_OIDC_CORP_CLIENT_ID: "from outside" };
  await expect(start(env)).rejects.toThrow("SMTP_URL is required");
  await saveSettings(foyer, { ...foyer.smtp.env, ...CORP });
  const settings = await start(env);
  expect(settings.providers.get("corp")).toMatchObject({
    clientID: "from outside",
    clientSecret: CORP.FOYER_OIDC_CORP_CLIENT_SECRET,
  });

  const file = join(foyer.installation.folder, "other.json");
  writeFileSync(
    file,
    JSON.stringify([{ clientID: "app", config: { disableStrategies: ["corp"] } }]),
  );
  const clients = await loadStartClients(await start({ FOYER_CLIENTS: file }), foyer.core.log);
  expect(clients.get("app").disabledStrategies).toEqual(["corp"]);
});

test("a value that has become invalid is left out with its kin, and can be mended", async () => {
  await saveSettings(foyer, { ...CORP, FOYER_NAME: "Acme", FOYER_SIGNUP: "invite" });
  await foyer.db("settings").whereNotNull("sealed_value").update({ sealed_value: "damaged" });
  await foyer.db("settings").where({ name: "FOYER_SIGNUP" }).update({ value: "friends" });
  await foyer.db.transaction(raiseVersion);
  const { settings } = (await addNode(foyer)).core;
  expect((await saveSettings(foyer, { FOYER_ACCENT: "#123456" })).ok).toBe(true);
  expect(foyer.core.settings).toMatchObject({ brand: { name: "Acme" }, signUp: "closed" });
  expect(foyer.core.settings.warnings.join()).toMatch(
    /CORP_CLIENT_SECRET cannot be decrypted.*FOYER_SIGNUP must/,
  );
  expect(settings.providers.has("corp")).toBe(false);

  await saveSettings(foyer, { FOYER_SIGNUP: "open", FOYER_OIDC_CORP_CLIENT_SECRET: "again" });
  expect(foyer.core.settings).toMatchObject({ signUp: "open", warnings: [] });
});

test("doctor tells where each value comes from, and the export names the secrets", async () => {
  await saveSettings(
    foyer,
    { ...CORP, FOYER_NAME: "Acme ID", FOYER_SIGNUP: "invite" },
    { logo: PNG },
  );
  const run = (words) =>
    runCommand(foyer.installation, words, environment({ FOYER_SIGNUP: "closed" }));
  const [doctor, exported] = [await run(["doctor"]), await run(["config", "export"])];
  expect(doctor.stdout).toContain("FOYER_NAME=Acme ID comes from the console");
  expect(doctor.stdout).toContain("FOYER_OIDC_CORP_CLIENT_SECRET comes from the console");
  expect(doctor.stdout).toMatch(
    /FOYER_SIGNUP=closed comes from the environment, where .* overrides/,
  );
  expect(exported.stdout).toContain("FOYER_NAME='Acme ID'\n");
  expect(exported.stdout).toContain("# FOYER_OIDC_CORP_CLIENT_SECRET is a secret");
  for (const secret of [SECRET, CORP.FOYER_OIDC_CORP_CLIENT_SECRET]) {
    expect(doctor.stdout + exported.stdout).not.toContain(secret);
  }
});

test("secrets follow a new FOYER_SECRET, and a clone keeps no outside service", async () => {
  const { db, tables } = foyer.core;
  await saveSettings(foyer, { ...CORP, ...foyer.smtp.env, FOYER_NAME: "Acme" });
  const [next, vault] = ["the secret that comes next", createVault("the secret that comes next")];
  await changeSecret({ db, vault, tables }, SECRET);
  const { values } = await findStoredSettings({ db, vault });
  await changeSecret(foyer.core, next);
  expect(values.get("FOYER_OIDC_CORP_CLIENT_SECRET").text).toBe(CORP.FOYER_OIDC_CORP_CLIENT_SECRET);

  await db.transaction(removeOutsideServices);
  expect(await db("settings").orderBy("name").pluck("name")).toEqual([
    "FOYER_MAIL_FROM",
    "FOYER_NAME",
  ]);
});
