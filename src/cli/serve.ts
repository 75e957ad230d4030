import { Command } from "commander";
import type { Core } from "../core/core.ts";
import { hasLocalMailbox } from "../core/mail/local-mailbox.ts";
import { closeCore, configurationWarnings, openCore } from "../core/open-core.ts";
import { listen } from "../http/server.ts";
import { systemClock } from "../platform/clock.ts";
import { openLog } from "../platform/log.ts";
import { loadSettings } from "../platform/settings/settings.ts";

export function serveCommand(): Command {
  return new Command("serve").description("migrate the database and run the server").action(serve);
}

async function serve(): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  const log = await openLog(settings.logLevel);
  // The other commands start faster without the web server's modules.
  const { createFoyer } = await import("../foyer.ts");
  const { sendMails } = await import("../mails/send-mails.ts");

  const core = await openCore(settings, log, systemClock);
  try {
    const listener = await listen(createFoyer(core), settings.host, settings.port);
    const stopped = stopSignal();
    const outbox = await sendMails(core);
    announce(core);
    log.info(`Stopping on ${await stopped}`);
    await listener.stop();
    await outbox.stop();
  } finally {
    await closeCore(core);
  }
}

function announce(core: Core): void {
  const { log, settings } = core;
  const { url, storage, host, port } = settings;
  for (const warning of configurationWarnings(core)) {
    log.warn(warning);
  }
  const database = storage.kind === "sqlite" ? `SQLite in ${storage.folder}` : "PostgreSQL";
  log.info(`Using ${database}, with the clients of ${settings.clientsFile}`);
  log.info(`Foyer is listening on ${host}:${port}, ready at ${url.base}`);
  if (url.isLocal) {
    log.info(`Try the demo app at ${url.base}/demo`);
  }
  if (hasLocalMailbox(settings)) {
    log.info(`Mail is not sent, but shown at ${url.base}/dev/mail`);
  }
}

/** The listeners stay: under npm, one Ctrl-C arrives twice, and must not cut the stop short. */
function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    process.on("SIGINT", resolve);
    process.on("SIGTERM", resolve);
  });
}
