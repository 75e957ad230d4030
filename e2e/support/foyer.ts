import { createServer } from "node:http";
import { afterAll, beforeAll, inject, onTestFinished } from "vitest";
import { sendWebhooks } from "../../src/core/features/delivery/send-webhooks.ts";
import { keepCurrent } from "../../src/core/features/installation/keep-current.ts";
import { loadStartSettings } from "../../src/core/features/installation/peek-settings.ts";
import { sendLogouts } from "../../src/core/features/openid/back-channel/send-logouts.ts";
import { closeCore, openCore } from "../../src/core/open-core.ts";
import { createPasswordHasher } from "../../src/core/services/hashing/hasher.ts";
import { createFoyer } from "../../src/foyer.ts";
import { keepSendingMails } from "../../src/mails/follow-settings.ts";
import { createLog } from "../../src/platform/log.ts";
import { apiAt } from "./api.ts";
import { CLIENTS } from "./clients.ts";
import { conformanceCheck } from "./conformance.ts";
import { shareHashingThreads } from "./hashing-threads.ts";
import { createInstallation } from "./installation.ts";
import { closeServer, listenOnLoopback } from "./machine.ts";
import { startProvider } from "./providers.ts";
import { startRecaptcha } from "./recaptcha.ts";
import { noteKey, plantSpareKey } from "./signing-key.ts";
import { startSmtpServer } from "./smtp-server.ts";

/** A fresh installation on the database that this test run is for. */
export function install(clients = CLIENTS) {
  const postgresUrl = inject("database") === "postgres" ? inject("postgresUrl") : undefined;
  return createInstallation({ postgresUrl, clients });
}

export async function installForTest(clients = CLIENTS) {
  const installation = await install(clients);
  onTestFinished(installation.remove);
  return installation;
}

/** One Foyer for all the tests of a file or a `describe`. */
export function useFoyer(env = {}, moreClients = []) {
  const foyer = {};
  beforeAll(async () => {
    const installation = await install([...CLIENTS, ...moreClients]);
    Object.assign(foyer, await start(installation, env, { reusesKey: true }));
  });
  afterAll(async () => {
    await foyer.stop();
    await foyer.installation.remove();
  });
  return foyer;
}

/** A Foyer for the current test. Given an installation, it makes a signing key of its own. */
export async function startFoyer(env = {}, installation = undefined) {
  const reusesKey = !installation;
  const foyer = await start(installation ?? (await installForTest()), env, { reusesKey });
  onTestFinished(foyer.stop);
  return foyer;
}

/** A further node on the same database and outside services. Its clock is off by `skew`. */
export async function addNode(first, env = {}, skew = 0) {
  const clock = { now: () => first.clock.now() + skew };
  const node = await start(first.installation, { ...first.env, ...env }, { first, clock });
  onTestFinished(node.stop);
  return node;
}

/** Two nodes to spread a race over. */
export async function parallelNodes(foyer) {
  return [foyer, await addNode(foyer)];
}

function manualClock() {
  let now = Date.now();
  return { now: () => now, advance: (milliseconds) => (now += milliseconds) };
}

async function startOutsideServices() {
  return {
    smtp: await startSmtpServer(),
    recaptcha: await startRecaptcha(),
    google: await startProvider("google"),
    facebook: await startProvider("facebook"),
  };
}

const documents = new Map();

/** Slow to make, and its operations depend on nothing but which APIs are on. */
async function openApiDocument(url, { apis }) {
  if (!documents.has(`${apis}`)) {
    documents.set(`${apis}`, (await apiAt(url).get("/openapi.json")).json);
  }
  return documents.get(`${apis}`);
}

/** In this process, over real HTTP, with a clock that moves only when it is told to. */
async function start(installation, env, { first, clock = manualClock(), reusesKey }) {
  const server = createServer();
  const port = await listenOnLoopback(server);
  const url = `http://127.0.0.1:${port}`;
  const outside = first?.outside ?? (await startOutsideServices());
  const defaults = {
    PORT: `${port}`,
    FOYER_URL: url,
    FOYER_RATE_LIMIT: "off",
    ...outside.smtp.env,
    ...outside.google.register(url),
    ...outside.facebook.register(url),
  };
  const logLines = [];
  const log = createLog("debug", { write: (line) => logLines.push(line) });
  const environment = { ...defaults, ...installation.env, ...env };
  const settings = await loadStartSettings(environment, installation.folder, log);

  if (reusesKey) {
    await plantSpareKey(settings, log, clock);
  }
  // SQLite has one node, so a further one is only another door to it.
  const sharesPool = first && settings.storage.kind === "sqlite";
  const core = sharesPool
    ? { ...first.core, settings, log, clock, hasher: createPasswordHasher(settings.argon2) }
    : await openCore(settings, log, clock);
  const leaveKey = reusesKey ? await noteKey(core) : undefined;
  shareHashingThreads(core);
  const senders = sharesPool
    ? []
    : [keepSendingMails(core), ...sendWebhooks(core), sendLogouts(core)];
  const chores = [...senders, keepCurrent(core)];
  server.on("request", await createFoyer(core));

  async function stop() {
    await Promise.all([closeServer(server), ...chores.map((chore) => chore.stop())]);
    await (sharesPool ? core.hasher.close() : closeCore(core));
    await Promise.all(first ? [] : Object.values(outside).map((service) => service.stop()));
    leaveKey?.();
  }
  const parts = { port, core, db: core.db, clock, logLines, installation, env, outside };
  const document = await openApiDocument(url, settings);
  return { ...apiAt(url, conformanceCheck(document)), ...outside, ...parts, stop };
}
