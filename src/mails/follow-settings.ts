import { isDeepStrictEqual } from "node:util";
import type { Core } from "../core/core.ts";
import type { Outbox } from "../core/services/outbox/outbox.ts";
import { causeOf } from "../platform/operator-error.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { sendMails } from "./send-mails.ts";

/** Sends mails as the settings say at the moment. A new sender tries at once what has failed before. */
export function keepSendingMails(core: Core): Outbox {
  // Outside local mode, mail waits until there is a server.
  const start = (): Outbox | undefined =>
    core.settings.mail.smtp || core.settings.url.isLocal ? sendMails(core) : undefined;
  const stopping = new Set<Promise<void>>();
  let sender = start();

  function restart(before: Settings): void {
    if (isDeepStrictEqual(before.mail, core.settings.mail)) {
      return;
    }
    try {
      const former = sender;
      sender = start();
      const stopped: Promise<void> = Promise.resolve(former?.stop())
        .catch((error) => core.log.warn(`Could not stop the former sender: ${causeOf(error)}`))
        .finally(() => stopping.delete(stopped));
      stopping.add(stopped);
    } catch (error) {
      core.log.error(`Mail goes on with its former settings: ${causeOf(error)}`);
    }
  }

  core.settingsChanges.on("changed", restart);
  return {
    async stop(grace): Promise<void> {
      core.settingsChanges.off("changed", restart);
      await Promise.all([sender?.stop(grace), ...stopping]);
    },
  };
}
