import { createWakeUp, type WakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import type { Carrier } from "./attempt.ts";
import { type Outbox, startOutbox } from "./outbox.ts";

/** For queues that come and go. Each has a sender of its own, so that it holds up no other. */
export interface Senders extends Outbox {
  /** Starts or wakes the senders of these queues, and stops all others. */
  match(kinds: string[]): void;
}

export function createSenders(core: Core, carrierOf: (kind: string) => Carrier): Senders {
  const senders = new Map<string, Outbox & { wakeUp: WakeUp }>();
  const stopping = new Set<Promise<void>>();

  return {
    match(wanted): void {
      const kinds = new Set(wanted);
      for (const [kind, sender] of senders) {
        if (kinds.delete(kind)) {
          sender.wakeUp.call();
        } else {
          senders.delete(kind);
          const stopped: Promise<void> = sender.stop().finally(() => stopping.delete(stopped));
          stopping.add(stopped);
        }
      }
      for (const kind of kinds) {
        const wakeUp = createWakeUp();
        senders.set(kind, { ...startOutbox(core, { ...carrierOf(kind), kind, wakeUp }), wakeUp });
      }
    },
    async stop(grace): Promise<void> {
      await Promise.all([...stopping, ...[...senders.values()].map((one) => one.stop(grace))]);
    },
  };
}
