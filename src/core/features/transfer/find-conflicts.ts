import type { Scratch } from "../../../platform/scratch.ts";
import type { Core } from "../../core.ts";
import { ONE_TIME_LIFETIMES } from "../../model/token.ts";
import { type AccountEntry, type ImportResult, refused } from "./import-row.ts";
import { findOwners, type Owner } from "./owners-store.ts";
import { passwordKindOf } from "./row-passwords.ts";
import { keyOf, nameOf, type UniqueKey, uniqueKeysOf } from "./unique-keys.ts";

/** An entry that nothing has spoken against yet. */
export type Candidate = AccountEntry & { keys: UniqueKey[] };

/** `in use`: its owner has been here, or it did not come from an import. */
export type HashUpdate = "updated" | "same" | "in use";

/** Against the earlier rows of its file. */
export function checkUnique(
  core: Core,
  entry: AccountEntry,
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
  const { place, label, notes, account, clearPassword } = entry;
  return { place, label, notes, account, clearPassword, keys };
}

/** The accounts that have any of their unique keys, by `keyOf`. */
export function ownersOf(core: Core, candidates: Candidate[]): Promise<Map<string, Owner>> {
  const reservedSince = core.clock.now() - ONE_TIME_LIFETIMES["undo-email"];
  const keys = candidates.flatMap((candidate) => candidate.keys);
  return findOwners(core, keys, reservedSince);
}

/** The account that an earlier import made of this row, or that has its address if the row has no ID. */
export function accountOf(
  { account, keys }: Candidate,
  owners: Map<string, Owner>,
): Owner | undefined {
  const [first, ...others] = keys.map((key) => owners.get(keyOf(key)));
  // An earlier release may have read the same file as another format, or the ID 7 as 7.0.
  return (
    first ??
    others.find(
      (one) =>
        account.importedID && one?.importedID?.replace(/^(\d+)\.0$/, "$1") === account.importedID,
    )
  );
}

/** Against the accounts that exist. Undefined if all its unique keys are free. */
export function findConflict(
  row: Candidate,
  owners: Map<string, Owner>,
  update?: HashUpdate,
): ImportResult | undefined {
  const { place, label, keys } = row;
  const owner = accountOf(row, owners);
  if (!owner) {
    const taken = keys.find((key) => owners.has(keyOf(key)));
    return taken && refused(row, `another account has its ${nameOf(taken)}`);
  }
  // Two sources can both count from 1.
  const isUnknownSource =
    keys[0]?.kind === "imported" &&
    !owner.isDeleted &&
    !keys.slice(1).some((key) => owners.get(keyOf(key))?.id === owner.id);
  if (isUnknownSource) {
    return refused(
      row,
      "someone else was imported under its ID; leave out IDs that only count rows",
    );
  }
  const notes = owner.isDeleted ? [] : differences(row, owner, owners, update);
  return update === "updated"
    ? { place, label, notes, outcome: "updated", password: passwordKindOf(row) }
    : { place, label, notes, outcome: "existing" };
}

/** The account stays as it is, so the operator should hear what it lacks of the row. */
function differences(
  row: Candidate,
  owner: Owner,
  owners: Map<string, Owner>,
  update: HashUpdate | undefined,
): string[] {
  const { account, keys } = row;
  const email = keys.find(({ kind }) => kind === "email");
  const lacksPassword = passwordKindOf(row) !== "none" && owner.lacksPassword;
  const isUnblocked = account.state === "blocked" && !owner.isBlocked;
  const found = [
    keys[0]?.kind !== "id" && owner.isNative && "did not come from an import",
    email && owners.get(keyOf(email))?.id !== owner.id && "has a different email address",
    isUnblocked && "is not blocked",
    account.username && owner.lacksUsername && "has no username",
    "totp" in account && account.totp && owner.lacksTotp && "has no second factor",
    update === "in use" && !owner.isNative && "has been used here",
    lacksPassword && update !== "updated" && "has no password",
  ].filter(Boolean);
  const fate = update === "updated" ? "gets only the password" : "is left unchanged";
  const advice =
    lacksPassword && !update && !owner.isNative && !isUnblocked ? " (--update-hashes adds it)" : "";
  return found.length > 0
    ? [`the existing account ${fate}, and ${found.join(" and ")}${advice}`]
    : [];
}
