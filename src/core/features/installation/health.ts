import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../../platform/clock.ts";
import type { Database } from "../../../platform/database/database.ts";
import { isPostgres } from "../../../platform/database/dialects.ts";
import { stateOf } from "../../../platform/database/driver.ts";
import { findWriteObstacle, ROOM_TO_WRITE } from "../../../platform/database/fitness.ts";
import { type WriteObstacle, writeObstacleOf } from "../../../platform/database-fault.ts";
import type { Core } from "../../core.ts";
import { findCurrentKid } from "../../services/keys/store.ts";
import { type OutboxState, readerForOutbox, readOutboxState } from "../../services/outbox/store.ts";
import { writeProbe } from "./store.ts";

const TIMEOUT = 2 * SECOND;
/** Anyone may ask, and each probe waits for the disk. */
const PAUSE_BETWEEN_PROBES = 100;

export type Readiness = "ok" | "no database" | WriteObstacle;

/**
 * Makes a function that tells whether this node can sign anyone in. Mail does not count: it waits in
 * the outbox. Callers share a probe, but only one that begins after they have asked.
 */
export function watchReadiness({ db }: Core): () => Promise<Readiness> {
  // SQLite always answers, unless it waits for a lock.
  const tooSlow: Readiness = isPostgres(db) ? "no database" : "locked";
  const inTime = (answer: Promise<Readiness>): Promise<Readiness> =>
    Promise.race([answer, sleep(TIMEOUT, tooSlow, { ref: false })]);
  let turn: Promise<unknown> = Promise.resolve();
  let next: Promise<Readiness> | undefined;

  return () => {
    if (!next) {
      next = turn.then(() => {
        next = undefined;
        return inTime(probe(db));
      });
      turn = next.then(() => sleep(PAUSE_BETWEEN_PROBES, undefined, { ref: false }));
    }
    return inTime(next);
  };
}

async function probe(db: Database): Promise<Readiness> {
  const state = stateOf(db);
  try {
    await findCurrentKid(db);
    const obstacle = await findWriteObstacle(db);
    if (obstacle) {
      return obstacle;
    }
    // A small write may still fit where a sign-in did not.
    const isLarge = state.isShortOfSpace;
    await writeProbe(db, isLarge ? ROOM_TO_WRITE : 0);
    state.isShortOfSpace &&= !isLarge;
    return "ok";
  } catch (error) {
    return writeObstacleOf(error) ?? "no database";
  }
}

export async function outboxState(core: Core): Promise<OutboxState> {
  return readOutboxState(await readerForOutbox(core));
}
