import type { Core } from "../../core.ts";
import { addressAtOldLogin } from "../../methods/password/old-login-mark.ts";
import { OPERATOR } from "../../model/actor.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { isOwnHash } from "../../services/hashing/hasher.ts";
import { accountOf, type Candidate, findConflict, type HashUpdate } from "./find-conflicts.ts";
import type { Owner } from "./owners-store.ts";
import { hashClearPasswords, passwordKindOf } from "./row-passwords.ts";
import { findUntouched, lockAccounts, replaceHash } from "./update-hashes-store.ts";

/** Gives the rows' passwords to the accounts that are there already, if nobody has used them yet. */
export async function updateHashes(
  core: Core,
  candidates: Candidate[],
  owners: Map<string, Owner>,
  isDryRun: boolean,
): Promise<Map<Candidate, HashUpdate>> {
  const rows = new Map(
    candidates
      .filter((row) => passwordKindOf(row) !== "none")
      // A password would open an account that its row says is blocked.
      .filter((row) => row.account.state !== "blocked" || accountOf(row, owners)?.isBlocked)
      .filter((row) => findConflict(row, owners)?.outcome === "existing")
      .map((row) => [accountOf(row, owners)?.id ?? 0, row]),
  );
  const untouched = await findUntouched(core.db, [...rows.keys()]);
  const updates = new Map<Candidate, HashUpdate>();
  const due = new Map<number, Candidate>();
  for (const [id, row] of rows) {
    const stored = untouched.get(id);
    const isSame = stored !== undefined && (await addsNothing(core, row, stored));
    updates.set(row, isSame ? "same" : "in use");
    if (stored !== undefined && !isSame) {
      due.set(id, row);
    }
  }
  for (const row of isDryRun || due.size === 0 ? due.values() : await write(core, due)) {
    updates.set(row, "updated");
  }
  return updates;
}

/** A hash is never given up for asking the old server. */
async function addsNothing(core: Core, row: Candidate, stored: string | null): Promise<boolean> {
  if (stored === null) {
    return false;
  }
  if (row.clearPassword !== undefined) {
    return isOwnHash(stored) && core.hasher.verify(stored, row.clearPassword);
  }
  const isStepBack = passwordKindOf(row) === "old login" && !addressAtOldLogin(stored);
  return isStepBack || stored === row.account.passwordHash;
}

async function write(core: Core, due: Map<number, Candidate>): Promise<Candidate[]> {
  await hashClearPasswords(core, [...due.values()]);
  return core.db.transaction(async (trx) => {
    await lockAccounts(trx, [...due.keys()]);
    // Someone may have signed in meanwhile.
    const untouched = await findUntouched(trx, [...due.keys()]);
    const written = [...due].filter(([id]) => untouched.has(id));
    for (const [id, { account }] of written) {
      await replaceHash(trx, id, account.passwordHash);
    }
    const detail = `hashes ${written.length}`;
    await recordEvent(core, trx, "accounts_imported", OPERATOR, { detail });
    return written.map(([, row]) => row);
  });
}

export async function isUntouched(core: Core, id: number): Promise<boolean> {
  return (await findUntouched(core.db, [id])).has(id);
}
