import type { Scratch } from "../../../platform/scratch.ts";
import type { Core } from "../../core.ts";
import { ONE_TIME_LIFETIMES } from "../../model/token.ts";
import { type ImportResult, refused, type SourceRow } from "./import-row.ts";
import { findOwners, type Owner } from "./owners-store.ts";
import type { PortableAccount } from "./portable-account.ts";
import { keyOf, nameOf, type UniqueKey, uniqueKeysOf } from "./unique-keys.ts";

/** An entry that nothing has spoken against yet. */
export type Candidate = SourceRow & { account: PortableAccount; keys: UniqueKey[] };

/** Against the earlier rows of its file. */
export function checkUnique(
  core: Core,
  entry: SourceRow & { account: PortableAccount },
  seen: Scratch,
): Candidate | ImportResult {
  const keys = uniqueKeysOf(core, entry.account);
  for (const key of keys) {
    const earlier = seen.get(keyOf(key));
    if (earlier) {
      return refused(entry, `${earlier} has the same ${nameOf(key)}`);
    }
  }
  for (const key of keys) {
    seen.set(keyOf(key), entry.place);
  }
  const { place, label, notes, account } = entry;
  return { place, label, notes, account, keys };
}

/** The accounts that have any of their unique keys, by `keyOf`. */
export function ownersOf(core: Core, candidates: Candidate[]): Promise<Map<string, Owner>> {
  const reservedSince = core.clock.now() - ONE_TIME_LIFETIMES["undo-email"];
  const keys = candidates.flatMap((candidate) => candidate.keys);
  return findOwners(core, keys, reservedSince);
}

/** Against the accounts that exist. Undefined if all its unique keys are free. */
export function findConflict(row: Candidate, owners: Map<string, Owner>): ImportResult | undefined {
  const { place, label, keys } = row;
  const [first, ...others] = keys.map((key) => owners.get(keyOf(key)));
  if (!first) {
    const taken = keys.find((key) => owners.has(keyOf(key)));
    return taken && refused(row, `another account has its ${nameOf(taken)}`);
  }
  // Two sources can both count from 1.
  const isUnknownSource =
    keys[0]?.kind === "imported" && !first.isDeleted && !others.some((one) => one?.id === first.id);
  if (isUnknownSource) {
    return refused(
      row,
      "someone else was imported under its ID; leave out IDs that only count rows",
    );
  }
  const notes = first.isDeleted ? [] : differences(row, first, owners);
  return { place, label, notes, outcome: "existing" };
}

/** The account stays as it is, so the operator should hear what it lacks of the row. */
function differences(
  { account, keys }: Candidate,
  owner: Owner,
  owners: Map<string, Owner>,
): string[] {
  const email = keys.find(({ kind }) => kind === "email");
  const found = [
    keys[0]?.kind !== "id" && owner.isNative && "did not come from an import",
    email && owners.get(keyOf(email))?.id !== owner.id && "has another address",
    account.passwordHash && owner.lacksPassword && "has no password",
  ].filter(Boolean);
  return found.length > 0
    ? [`the account that is there stays as it is, and ${found.join(" and ")}`]
    : [];
}
