import type { Scratch } from "../../../platform/scratch.ts";
import type { Core } from "../../core.ts";
import { addressAtOldLogin } from "../../methods/password/old-login-mark.ts";
import { askOldLogin } from "../../methods/password/old-login-request.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { parseUsername } from "../../model/username.ts";
import { findAccountsById } from "../../services/accounts/list-store.ts";
import type { Candidate } from "./find-conflicts.ts";
import { accountOf, checkUnique, findConflict, ownersOf } from "./find-conflicts.ts";
import type { ImportResult, ImportRow } from "./import-row.ts";
import { hashClearPasswords } from "./row-passwords.ts";
import { isUntouched } from "./update-hashes.ts";

/** Someone in the file whose password the operator knows. */
export interface TestLogin {
  /** An address or a username. */
  identifier: string;
  askPassword(): Promise<string>;
}

/**
 * Whether the person could sign in after the import. A hash with the wrong parameters looks like any
 * other. Returns what speaks against it, and writes nothing.
 */
export async function testLogin(
  core: Core,
  entries: AsyncIterable<ImportRow>,
  seen: Scratch,
  { identifier, askPassword }: TestLogin,
  { updatesHashes }: { updatesHashes: boolean },
): Promise<string | undefined> {
  const row = await findRow(core, entries, seen, identifier);
  if (!row) {
    return `${identifier} is not in the file, or in a row that cannot be read`;
  }
  if (!("keys" in row)) {
    return whyNot(row);
  }
  const owners = await ownersOf(core, [row]);
  const verdict = findConflict(row, owners);
  if (verdict?.outcome === "refused") {
    return whyNot(verdict);
  }
  await hashClearPasswords(core, [row]);
  const { passwordHash, importedFrom } = row.account;
  if (passwordHash === null) {
    return `${row.place} has no password hash`;
  }

  const password = await askPassword();
  const address = addressAtOldLogin(passwordHash);
  if (address !== undefined) {
    return tryOldLogin(core, address, password);
  }
  if (!(await core.hasher.verify(passwordHash, password))) {
    const advice = importedFrom === "firebase" ? "; check it and the four --firebase options" : "";
    return `the password does not match the hash of ${row.place}${advice}`;
  }
  const owner = accountOf(row, owners);
  const isMendable = owner !== undefined && (await isUntouched(core, owner.id));
  if (!owner || (updatesHashes && isMendable) || (await opensAccount(core, owner.id, password))) {
    return undefined;
  }
  const advice = isMendable
    ? "--update-hashes fixes that"
    : "an import never changes an account that is in use";
  return `the password matches ${row.place}, but not the account that is there already; ${advice}`;
}

async function tryOldLogin(
  { settings }: Core,
  email: string,
  password: string,
): Promise<string | undefined> {
  if (settings.oldLoginURL === undefined) {
    return "the file has no hash for it, and FOYER_OLD_LOGIN_URL is not set";
  }
  const answer = await askOldLogin(settings.oldLoginURL, { email, password });
  if (answer.verdict === "wrong") {
    return `the old login refused the password with ${answer.status}; check it and FOYER_OLD_LOGIN_URL`;
  }
  return answer.verdict === "outage" ? `the old login ${answer.cause}` : undefined;
}

async function findRow(
  core: Core,
  entries: AsyncIterable<ImportRow>,
  seen: Scratch,
  identifier: string,
): Promise<Candidate | ImportResult | undefined> {
  const wanted = matchKey(identifier);
  for await (const entry of entries) {
    const row = "account" in entry ? checkUnique(core, entry, seen) : entry;
    const names =
      "account" in entry ? [entry.account.email, entry.account.username] : [entry.label];
    if (wanted && names.some((name) => name && matchKey(name) === wanted)) {
      return row;
    }
  }
  return undefined;
}

function matchKey(identifier: string): string | undefined {
  return (parseEmailAddress(identifier) ?? parseUsername(identifier))?.key;
}

function whyNot(result: ImportResult): string {
  return `${result.place} is ${result.outcome === "refused" ? `refused: ${result.cause}` : "left out"}`;
}

async function opensAccount(core: Core, id: number, password: string): Promise<boolean> {
  const [account] = await findAccountsById(core.db, [id]);
  return account?.passwordHash ? core.hasher.verify(account.passwordHash, password) : false;
}
