import type { Transaction } from "../../../../platform/database/database.ts";
import type { Core } from "../../../core.ts";
import { type Account, labelOf } from "../../../model/account.ts";
import { storedAddress } from "../../../model/email-address.ts";
import { type MergePair, type MergePart, mergeNote } from "../../../model/merge.ts";
import { ADMIN_PERMISSION, MAX_PERMISSIONS } from "../../../model/permissions.ts";
import { parseUsername } from "../../../model/username.ts";
import { type AccountChanges, updateAccount } from "../../../services/accounts/store.ts";

/** What the accounts' own rows hold. The account that stays keeps its own, and takes what it lacks. */
export function mergeProfile(core: Core, pair: MergePair): MergePart[] {
  return [mergeAddress, mergeUsername, mergeName, mergePermissions].map((plan) => plan(core, pair));
}

const NOTHING: MergePart = { notes: [] };

function mergeAddress(core: Core, pair: MergePair): MergePart {
  const { from, into } = pair;
  if (from.email === null) {
    return NOTHING;
  }
  if (into.email !== null) {
    const text = `The email address ${from.email}, which can no longer be used to sign in and is free for a new account`;
    return { notes: [mergeNote("dropped", "email", text)] };
  }
  const { emailProof, emailIsAssumed, state } = from;
  const email = storedAddress(from.email);
  const changes = { email, emailProof, emailIsAssumed, state, emailAddedAt: core.clock.now() };
  const waits = state === "inactive" && core.settings.emailVerification === "required";
  const text = `${labelOf(into)} cannot sign in afterwards until ${from.email} is verified`;
  return {
    notes: [
      mergeNote("moves", "email", `The email address ${from.email}`),
      ...(waits ? [mergeNote("warning", "awaits-verification", text)] : []),
    ],
    apply: (trx) => handOver(core, trx, pair, { email: null }, changes),
  };
}

function mergeUsername(core: Core, pair: MergePair): MergePart {
  const { from, into } = pair;
  if (from.username === null) {
    return NOTHING;
  }
  const username = into.username === null ? parseUsername(from.username) : undefined;
  const text = `The username ${from.username}${username ? "" : ", which can no longer be used to sign in"}`;
  return {
    notes: [mergeNote(username ? "moves" : "dropped", "username", text)],
    // Given up here and not by the erasure, so that it becomes a former name of the account that stays.
    apply: (trx) => handOver(core, trx, pair, { username: null }, { username }),
  };
}

function mergeName(core: Core, { from, into }: MergePair): MergePart {
  const { name } = from;
  if (name === null || name === into.name) {
    return NOTHING;
  }
  return into.name === null
    ? {
        notes: [mergeNote("moves", "name", `The name ${name}`)],
        apply: (trx) => updateAccount(trx, into, { name }, core.clock.now()),
      }
    : { notes: [mergeNote("dropped", "name", `The name ${name}`)] };
}

function mergePermissions(core: Core, { from, into }: MergePair): MergePart {
  const gained = from.permissions.filter(
    (one) => one !== ADMIN_PERMISSION && !into.permissions.includes(one),
  );
  const permissions = [...into.permissions, ...gained];
  if (permissions.length > MAX_PERMISSIONS) {
    const text = `An account can have at most ${MAX_PERMISSIONS} permissions, and these two have ${permissions.length} between them. Remove some, or give them through a group`;
    return { notes: [mergeNote("obstacle", "permission", text)] };
  }
  return {
    notes: gained.map((one) => mergeNote("moves", "permission", `The permission ${one}`)),
    apply: (trx) => updateAccount(trx, into, { permissions }, core.clock.now()),
  };
}

/** For a value that only one account can have. Nobody else sees it free in between. */
async function handOver(
  core: Core,
  trx: Transaction,
  { from, into }: MergePair,
  given: AccountChanges,
  taken: AccountChanges,
): Promise<Account> {
  await updateAccount(trx, from, given, core.clock.now());
  return updateAccount(trx, into, taken, core.clock.now());
}
