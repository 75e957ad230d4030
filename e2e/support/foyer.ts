import { createServer } from "node:http";
import { afterAll, beforeAll, inject, onTestFinished } from "vitest";
import { closeCore, openCore } from "../../src/core/open-core.ts";
import { createFoyer } from "../../src/foyer.ts";
import { createLog } from "../../src/platform/log.ts";
import { loadSettings } from "../../src/platform/settings/settings.ts";
import { apiAt } from "./api.ts";
import { CLIENTS } from "./clients.ts";
import { createInstallation } from "./installation.ts";
import { closeServer, listenOnLoopback } from "./machine.ts";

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
export function useFoyer(env = {}) {
  const foyer = {};
  beforeAll(async () => {
    const installation = await install();
    Object.assign(foyer, await start(installation, env));
  });
  afterAll(async () => {
    await foyer.stop();
    await foyer.installation.remove();
  });
  return foyer;
}

/** A Foyer for the current test; a second node, if given another one's installation. */
export async function startFoyer(env = {}, installation = undefined) {
  const foyer = await start(installation ?? (await installForTest()), env);
  onTestFinished(foyer.stop);
  return foyer;
}

/**
 * Two nodes to spread a race over. On SQLite they are one and the same: two connections in one
 * process would wait for each other on the same thread.
 */
export async function parallelNodes(foyer) {
  if (inject("database") === "sqlite") {
    return [foyer, foyer];
  }
  const second = await start(foyer.installation, foyer.env, foyer.clock);
  onTestFinished(second.stop);
  return [foyer, second];
}

function manualClock() {
  let now = Date.now();
  return { now: () => now, advance: (milliseconds) => (now += milliseconds) };
}

/** In this process, over real HTTP, with a clock that moves only when it is told to. */
async function start(installation, env, clock = manualClock()) {
  const server = createServer();
  const port = await listenOnLoopback(server);
  const url = `http://127.0.0.1:${port}`;
  const defaults = { PORT: `${port}`, FOYER_URL: url, FOYER_RATE_LIMIT: "off" };
  const settings = loadSettings({ ...defaults, ...installation.env, ...env }, installation.folder);

  const logLines = [];
  const log = createLog("debug", { write: (line) => logLines.push(line) });

  const core = await openCore(settings, log, clock);
  server.on("request", createFoyer(core));
  const stop = async () => {
    await closeServer(server);
    await closeCore(core);
  };
  return { ...apiAt(url), port, core, db: core.db, clock, logLines, installation, env, stop };
}
