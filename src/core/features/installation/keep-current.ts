import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Core } from "../../core.ts";
import { refreshClientsFile } from "../../services/clients/live-file.ts";
import { refreshSnapshot } from "../../services/settings-snapshot.ts";
import { refreshAttributes } from "../attributes/manage-attributes.ts";

/** Leaves most of the ten seconds in which a change has to hold for a slow database. */
const PAUSE = 2 * SECOND;

/** Something of the configuration that may change while a node runs. */
export interface Watch {
  /** For "Could not read …". */
  what: string;
  /** Called once a node. The function that it returns puts what has changed on the core. */
  start(core: Core): () => Promise<void> | void;
}

const WATCHES: Watch[] = [
  { what: "the console's settings", start: watchSettings },
  { what: "the custom attributes", start: (core) => () => refreshAttributes(core) },
  { what: "the clients file", start: (core) => () => refreshClientsFile(core) },
];

function watchSettings(core: Core): () => Promise<void> {
  let told = core.settings.warnings;
  return async () => {
    await refreshSnapshot(core);
    for (const warning of core.settings.warnings.filter((one) => !told.includes(one))) {
      core.log.warn(warning);
    }
    told = core.settings.warnings;
  };
}

/** Each watch has a loop of its own, so that a database that is away holds up no file. */
export function keepCurrent(core: Core): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function run({ what, start }: Watch): Promise<void> {
    const look = start(core);
    let lastCause: string | undefined;
    while (await sleep(PAUSE, true, { signal }).catch(() => false)) {
      try {
        await look();
        lastCause = undefined;
      } catch (error) {
        if (causeOf(error) !== lastCause) {
          lastCause = causeOf(error);
          core.log.warn(
            `Could not read ${what}, so the last known version stays in use: ${lastCause}`,
          );
        }
      }
    }
  }

  const running = WATCHES.map(run);
  return {
    async stop(): Promise<void> {
      stopping.abort();
      await Promise.all(running);
    },
  };
}
