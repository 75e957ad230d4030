import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import { findCurrentKid } from "../../services/keys/store.ts";
import { type OutboxState, readOutboxState } from "../../services/outbox/store.ts";

const TIMEOUT = 2 * SECOND;

/** Whether this node can sign anyone in. Mail does not count: it waits in the outbox. */
export function isReady(core: Core): Promise<boolean> {
  const answered = findCurrentKid(core.db).then(Boolean, () => false);
  return Promise.race([answered, sleep(TIMEOUT, false, { ref: false })]);
}

export function outboxState(core: Core): Promise<OutboxState> {
  return readOutboxState(core.db);
}
