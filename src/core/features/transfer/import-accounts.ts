import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { isPostgres } from "../../../platform/database/dialects.ts";
import type { Scratch } from "../../../platform/scratch.ts";
import type { Core } from "../../core.ts";
import { OPERATOR } from "../../model/actor.ts";
import type { Attribute } from "../../model/attribute.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { checkAttributes } from "./compare-attributes.ts";
import { checkGroups, compareGroups, type PlannedGroups } from "./compare-groups.ts";
import type { Candidate } from "./find-conflicts.ts";
import { checkUnique, findConflict, ownersOf } from "./find-conflicts.ts";
import type { ImportResult, ImportRow } from "./import-row.ts";
import { refused } from "./import-row.ts";
import { insertAccounts, refreshStatistics } from "./import-store.ts";
import type { PortableAccount } from "./portable-account.ts";
import { hashClearPasswords, passwordKindOf } from "./row-passwords.ts";
import { updateHashes } from "./update-hashes.ts";

const ROWS_AT_ONCE = 250;
/** A statement takes only so many values. */
const GROUPS_AT_ONCE = 5000;
/** A batch is written while the next is read, so reading has to let the database's answers in. */
const ROWS_PER_TURN = 10;
/** SQLite has one writer, and the server needs its turn. */
const PAUSE_BETWEEN_BATCHES = 15;

export interface ImportOptions {
  isDryRun: boolean;
  updatesHashes: boolean;
}

/** What this import makes beside accounts, or in a dry run would. */
interface Planned {
  groups: PlannedGroups;
  attributes: Attribute[];
}

/**
 * Each batch is one transaction, and what is there already is left alone. So an import that was cut
 * off can be run again. Results come in the order of the entries.
 */
export async function* importAccounts(
  core: Core,
  entries: AsyncIterable<ImportRow>,
  seen: Scratch,
  options: ImportOptions,
): AsyncGenerator<ImportResult> {
  const batch: (Candidate | ImportResult)[] = [];
  const planned: Planned = { groups: new Map(), attributes: [...core.attributes] };
  let [batchesDone, groups] = [0, 0];
  let underWay = Promise.resolve<ImportResult[]>([]);

  async function flush(): Promise<ImportResult[]> {
    const rows = batch.splice(0);
    groups = 0;
    const hasDoubled = Number.isInteger(Math.log2(batchesDone++));
    if (hasDoubled && !options.isDryRun) {
      await refreshStatistics(core);
    }
    return importBatch(core, rows, planned, options);
  }

  try {
    for await (const entry of entries) {
      batch.push("account" in entry ? checkUnique(core, entry, seen) : entry);
      groups += "account" in entry ? entry.account.groups.length : 0;
      if (batch.length === ROWS_AT_ONCE || groups >= GROUPS_AT_ONCE) {
        // Between transactions, as printing stalls on a paused terminal.
        yield* await underWay;
        underWay = flush();
        // A fault is thrown where it is awaited, and must not end the process before.
        underWay.catch(() => undefined);
      } else if (batch.length % ROWS_PER_TURN === 0) {
        await nextTurn();
      }
    }
  } finally {
    yield* await underWay;
    // Also the good rows before the place where a file is damaged.
    yield* await flush();
  }
}

async function importBatch(
  core: Core,
  batch: (Candidate | ImportResult)[],
  planned: Planned,
  { isDryRun, updatesHashes }: ImportOptions,
): Promise<ImportResult[]> {
  const candidates = batch.filter((row) => "keys" in row);
  const owners = await ownersOf(core, candidates);
  const updates = updatesHashes
    ? await updateHashes(core, candidates, owners, isDryRun)
    : undefined;
  const judged = batch.map((row) =>
    "keys" in row
      ? (findConflict(row, owners, updates?.get(row)) ??
        checkGroups(row) ??
        checkAttributes(row, planned.attributes))
      : row,
  );
  const passed = judged.filter((row) => "keys" in row);
  const groupNotes = await compareGroups(core, passed, planned.groups);
  const written = isDryRun || passed.length === 0 ? undefined : await write(core, passed);

  return judged.map((row) => ("keys" in row ? toResult(row, groupNotes(row), written) : row));
}

/** `written` has the `id` of each account that went in. A dry run has none. */
function toResult(
  row: Candidate,
  groupNotes: string[],
  written: Map<PortableAccount, number> | undefined,
): ImportResult {
  const { place, label, account } = row;
  const userId = written?.get(account);
  if (written && userId === undefined) {
    return refused(row, "someone took its email address or username just now");
  }
  const notes = [...row.notes, ...groupNotes];
  if (written && account.userId !== null && account.userId !== userId) {
    notes.push(`its Auth1 user ID is taken, and becomes ${userId}`);
  }
  return { place, label, notes, outcome: "imported", password: passwordKindOf(row) };
}

async function write(core: Core, rows: Candidate[]): Promise<Map<PortableAccount, number>> {
  await hashClearPasswords(core, rows);
  const accounts = rows.map(({ account }) => account);
  const written = await core.db.transaction(async (trx) => {
    const ids = await insertAccounts(core, trx, accounts);
    await recordEvent(core, trx, "accounts_imported", OPERATOR, { detail: `count ${ids.size}` });
    return ids;
  });
  await sleep(isPostgres(core.db) ? 0 : PAUSE_BETWEEN_BATCHES);
  return written;
}
