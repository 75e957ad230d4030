import { setTimeout as sleep } from "node:timers/promises";
import { isPostgres } from "../../platform/database/dialects.ts";
import type { Scratch } from "../../platform/scratch.ts";
import { recordEvent } from "../audit/record-event.ts";
import type { Core } from "../core.ts";
import { LINK_LIFETIMES } from "../mail-links/mail-links.ts";
import { OPERATOR } from "../permissions/actor.ts";
import { CLAIM_NAMES, type Claim, claimsOf, keyOf } from "./claims.ts";
import { findHolders, type Holder } from "./holders-store.ts";
import { insertAccounts, refreshStatistics } from "./import-store.ts";
import type { PortableAccount } from "./portable-account.ts";

const ROWS_AT_ONCE = 250;
/** SQLite has one writer, and the server needs its turn. */
const PAUSE_BETWEEN_BATCHES = 15;

interface Row {
  line: number;
  /** What to call it in a report. */
  label: string | undefined;
  /** What does not come along. */
  notes: string[];
}

export type Verdict =
  | { outcome: "imported"; hasPassword: boolean }
  | { outcome: "existing" | "ignored" }
  | { outcome: "refused"; cause: string };

/** A row of a file: an account, or what has been decided about it already. */
export type Entry = Row & ({ account: PortableAccount } | Verdict);

export type Result = Row & Verdict;

type Candidate = Row & { account: PortableAccount; claims: Claim[] };

/**
 * Each batch is one transaction, and what is there already is left alone. So an import that was cut
 * off can be run again. Results come in the order of the entries.
 */
export async function* importAccounts(
  core: Core,
  entries: AsyncIterable<Entry>,
  { seen, isDryRun }: { seen: Scratch; isDryRun: boolean },
): AsyncGenerator<Result> {
  const batch: (Candidate | Result)[] = [];
  const flush = (): Promise<Result[]> => settle(core, batch.splice(0), isDryRun);
  let batches = 0;
  try {
    for await (const entry of entries) {
      batch.push("account" in entry ? checkUnique(entry, seen) : entry);
      if (batch.length === ROWS_AT_ONCE) {
        yield* await flush();
        const hasDoubled = Number.isInteger(Math.log2(++batches));
        if (hasDoubled && !isDryRun) {
          await refreshStatistics(core.db);
        }
      }
    }
  } finally {
    // Also the good rows before the place where a file is damaged.
    yield* await flush();
  }
}

function checkUnique(entry: Row & { account: PortableAccount }, seen: Scratch): Candidate | Result {
  const claims = claimsOf(entry.account);
  for (const claim of claims) {
    const earlier = seen.get(keyOf(claim));
    if (earlier) {
      return refused(entry, `line ${earlier} has the same ${CLAIM_NAMES[claim.kind]}`);
    }
  }
  for (const claim of claims) {
    seen.set(keyOf(claim), String(entry.line));
  }
  return { ...entry, claims };
}

async function settle(
  core: Core,
  batch: (Candidate | Result)[],
  isDryRun: boolean,
): Promise<Result[]> {
  const candidates = batch.filter((row) => "claims" in row);
  const reservedSince = core.clock.now() - LINK_LIFETIMES["undo-email"];
  const holders = await findHolders(
    core.db,
    candidates.flatMap(({ claims }) => claims),
    reservedSince,
  );
  const judged = batch.map((row) => ("claims" in row ? (judge(row, holders) ?? row) : row));
  const fresh = judged.filter((row) => "claims" in row).map(({ account }) => account);
  const written = isDryRun || fresh.length === 0 ? undefined : await write(core, fresh);

  return judged.map((row) => {
    if (!("claims" in row)) {
      return row;
    }
    const { line, label, notes, account } = row;
    const userId = written?.get(account);
    if (written && userId === undefined) {
      return refused(row, "someone took its address or username just now");
    }
    const isRenumbered = written && account.userId !== null && account.userId !== userId;
    const more = isRenumbered ? [`its Auth1 user ID is taken, and becomes ${userId}`] : [];
    return {
      line,
      label,
      notes: [...notes, ...more],
      outcome: "imported",
      hasPassword: account.passwordHash !== null,
    };
  });
}

/** Undefined if all its claims are free. */
function judge(row: Candidate, holders: Map<string, Holder>): Result | undefined {
  const { line, label, claims } = row;
  const [first, ...others] = claims.map((claim) => holders.get(keyOf(claim)));
  if (!first) {
    const taken = claims.find((claim) => holders.has(keyOf(claim)));
    return taken && refused(row, `another account has its ${CLAIM_NAMES[taken.kind]}`);
  }
  // Two sources can both count from 1.
  const isStranger =
    claims[0]?.kind === "imported" &&
    !first.isDeleted &&
    !others.some((one) => one?.id === first.id);
  return isStranger
    ? refused(row, "someone else was imported under its ID; leave out IDs that only count rows")
    : {
        line,
        label,
        notes: first.isDeleted ? [] : differences(row, first, holders),
        outcome: "existing",
      };
}

/** The account stays as it is, so the operator should hear what it lacks of the row. */
function differences(
  { account, claims }: Candidate,
  holder: Holder,
  holders: Map<string, Holder>,
): string[] {
  const email = claims.find(({ kind }) => kind === "email");
  const found = [
    claims[0]?.kind !== "id" && holder.isNative && "did not come from an import",
    email && holders.get(keyOf(email))?.id !== holder.id && "has another address",
    account.passwordHash && holder.lacksPassword && "has no password",
  ].filter(Boolean);
  return found.length > 0
    ? [`the account that is there stays as it is, and ${found.join(" and ")}`]
    : [];
}

async function write(
  core: Core,
  accounts: PortableAccount[],
): Promise<Map<PortableAccount, number>> {
  const written = await core.db.transaction(async (trx) => {
    const ids = await insertAccounts(core, trx, accounts);
    await recordEvent(core, trx, "accounts_imported", OPERATOR, { detail: `count ${ids.size}` });
    return ids;
  });
  await sleep(isPostgres(core.db) ? 0 : PAUSE_BETWEEN_BATCHES);
  return written;
}

function refused({ line, label }: Row, cause: string): Result {
  return { line, label, notes: [], outcome: "refused", cause };
}
