import { Command, InvalidArgumentError } from "commander";
import type { Core } from "../core/core.ts";
import { openSetup } from "../core/features/administration/first-administrator.ts";
import { sendWebhooks } from "../core/features/delivery/send-webhooks.ts";
import { doubtDatabase } from "../core/features/installation/doctor-database.ts";
import { type Finding, warning } from "../core/features/installation/finding.ts";
import { keepCurrent } from "../core/features/installation/keep-current.ts";
import { recordServedUrl } from "../core/features/installation/served-url.ts";
import { startSweeping } from "../core/features/installation/sweep.ts";
import { sendLogouts } from "../core/features/openid/back-channel/send-logouts.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { warningsOfClients } from "../core/services/clients/client-warnings.ts";
import { listen } from "../http/server.ts";
import { systemClock } from "../platform/clock.ts";
import { keepRequestsYoung, limitHeapGrowth } from "../platform/heap.ts";
import { type Log, openLog } from "../platform/log.ts";
import { settingsSchema } from "../platform/settings/schema.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { announce } from "./announce.ts";
import { examples } from "./help.ts";
import { commandSettings } from "./with-core.ts";

export function serveCommand(): Command {
  return new Command("serve")
    .summary("Start the server")
    .description(
      "Bring the database's schema up to date, and start the server. On SIGINT or SIGTERM, " +
        "the server finishes the requests under way, for at most ten seconds. Mails and " +
        "webhooks that are being sent then get eight more seconds.",
    )
    .option(
      "--port <number>",
      "The port to listen on. This overrides the setting PORT. Unless FOYER_URL is set, " +
        "Foyer's URL becomes http://localhost with this port.",
      toPort,
    )
    .addHelpText("after", examples("serve --port 4000"))
    .action(serve);
}

function toPort(typed: string): string {
  const { data, error } = settingsSchema.shape.PORT.safeParse(typed.trim());
  if (error) {
    throw new InvalidArgumentError(`It ${error.issues[0]?.message}.`);
  }
  return String(data);
}

async function serve({ port }: { port?: string }): Promise<void> {
  const settings = await commandSettings(port ? { PORT: port } : {});
  const log = await openLog(settings.logLevel);
  // The other commands do without the web server's modules. They load while the database answers.
  const [core, { createFoyer }, { keepSendingMails }] = await Promise.all([
    openCore(settings, log, systemClock, {
      beforeUpgrade: (_, isInUse) => beforeUpgrade(settings, log, isInUse),
    }),
    import("../foyer.ts"),
    import("../mails/follow-settings.ts"),
  ]);
  try {
    const setupLink = await openSetup(core);
    // Before the port opens: a fault after that would leave it open, with no database behind it.
    const doubts = await findDoubts(core);
    const listener = await listen(await createFoyer(core), settings.host, settings.port);
    const stopped = stopSignal();
    limitHeapGrowth(30);
    keepRequestsYoung();
    const chores = [
      keepSendingMails(core),
      ...sendWebhooks(core),
      sendLogouts(core),
      startSweeping(core),
      keepCurrent(core),
    ];
    await recordServedUrl(core);
    announce(core, doubts, setupLink);
    log.info(`Stopping on ${await stopped}`);
    await listener.stop();
    await Promise.all(chores.map((chore) => chore.stop()));
  } finally {
    await closeCore(core);
  }
}

async function beforeUpgrade({ host, port }: Settings, log: Log, isInUse: boolean): Promise<void> {
  if (isInUse) {
    // If the earlier server has the port, this one would migrate its database and then fail.
    const trial = await listen(
      async (_, response) => void response.writeHead(503).end(),
      host,
      port,
    );
    await trial.stop();
    log.warn("Another process is using the database; stop any node of an earlier release now");
  }
}

async function findDoubts(core: Core): Promise<Finding[]> {
  const { settings, fileClients } = core;
  const ofClients = await warningsOfClients(core, [...fileClients.values()]);
  const texts = [...settings.warnings, ...ofClients];
  return [...texts.map((text) => warning(text)), ...(await doubtDatabase(settings, core))];
}

/** The listeners stay: under npm, one Ctrl-C arrives twice, and must not cut the stop short. */
function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    process.on("SIGINT", resolve);
    process.on("SIGTERM", resolve);
  });
}
