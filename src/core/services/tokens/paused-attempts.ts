import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret, matchesHash, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import {
  ATTEMPT_SEAL,
  type AttemptRow,
  findAttempt,
  insertAttempt,
  markAttemptUsed,
} from "./paused-attempt-store.ts";

// A sign-in between two requests: at a step's page, at a provider, or at the form that follows it.

/** What is sealed of an attempt. Whoever pauses it adds what they need to resume it. */
export interface SavedAttempt {
  clientID: string;
  state?: string | undefined;
}

interface Pause {
  waitsFor: string;
  lifetime: number;
  accountId?: number;
  browserSecret?: string;
}

export interface PausedAttempt<Saved> extends Pick<AttemptRow, "waitsFor" | "accountId"> {
  saved: Saved;
  /** Why it cannot be resumed. It still tells where to lead the visitor back to. */
  fault: "spent" | "expired" | "other browser" | undefined;
}

/** Returns the key that resumes it. */
export async function pauseAttempt(
  core: Core,
  db: Queries,
  saved: SavedAttempt,
  { waitsFor, lifetime, accountId, browserSecret }: Pause,
): Promise<string> {
  const key = randomSecret();
  await insertAttempt(db, {
    hash: hashSecret(key),
    waitsFor,
    accountId: accountId ?? null,
    browserHash: browserSecret === undefined ? null : hashSecret(browserSecret),
    sealedAttempt: await core.vault.seal(ATTEMPT_SEAL, JSON.stringify(saved)),
    expiresAt: core.clock.now() + lifetime,
  });
  return key;
}

/** Changes nothing. What `saved` holds depends on `waitsFor`, which the caller has to check. */
export async function findPausedAttempt<Saved extends SavedAttempt>(
  core: Core,
  db: Queries,
  key: string,
  browserSecret = "",
): Promise<PausedAttempt<Saved> | undefined> {
  const row = await findAttempt(db, hashSecret(key));
  if (!row) {
    return undefined;
  }
  const { waitsFor, accountId, sealedAttempt } = row;
  // Data format 1 did not seal a sign-in at its second factor, and a migration has no secret.
  const json = sealedAttempt.startsWith("{")
    ? sealedAttempt
    : await core.vault.mustOpen(ATTEMPT_SEAL, sealedAttempt);
  return { waitsFor, accountId, saved: JSON.parse(json), fault: faultOf(core, row, browserSecret) };
}

/** True for one caller only. */
export function spendPausedAttempt(core: Core, db: Queries, key: string): Promise<boolean> {
  return markAttemptUsed(db, hashSecret(key), core.clock.now());
}

function faultOf(
  core: Core,
  row: AttemptRow,
  browserSecret: string,
): PausedAttempt<never>["fault"] {
  if (row.usedAt !== null) {
    return "spent";
  }
  if (row.expiresAt <= core.clock.now()) {
    return "expired";
  }
  const isOwn = row.browserHash === null || matchesHash(browserSecret, row.browserHash);
  return isOwn ? undefined : "other browser";
}
