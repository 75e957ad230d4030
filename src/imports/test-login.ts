import { parseEmailAddress } from "../core/accounts/email-address.ts";
import { parseUsername } from "../core/accounts/username.ts";
import type { Core } from "../core/core.ts";
import type { Entry } from "../core/transfer/entry.ts";
import { OperatorError } from "../platform/operator-error.ts";

/** Someone in the file whose password the operator knows. */
export interface TestLogin {
  /** An address or a username. */
  identifier: string;
  password: string;
}

/**
 * A hash with the wrong parameters looks like any other, and no second import replaces it. Throws
 * an OperatorError unless the password fits.
 */
export async function testLogin(
  core: Core,
  entries: AsyncIterable<Entry>,
  { identifier, password }: TestLogin,
): Promise<void> {
  const fail = (cause: string): OperatorError =>
    new OperatorError(`the test login failed, and nothing was imported: ${cause}`);

  const entry = await findEntry(entries, identifier);
  if (!entry) {
    throw fail(`${identifier} is not in the file`);
  }
  if (!("account" in entry)) {
    throw fail(`${entry.place} is ${"cause" in entry ? `refused: ${entry.cause}` : "left out"}`);
  }
  const { passwordHash, importedFrom } = entry.account;
  if (passwordHash === null) {
    throw fail(`${entry.place} has no password hash`);
  }
  if (!(await core.hasher.verify(passwordHash, password))) {
    const advice = importedFrom === "firebase" ? "; check it and the four --firebase options" : "";
    throw fail(`the password does not fit the hash of ${entry.place}${advice}`);
  }
}

async function findEntry(
  entries: AsyncIterable<Entry>,
  identifier: string,
): Promise<Entry | undefined> {
  const wanted = matchKey(identifier);
  for await (const entry of entries) {
    const names =
      "account" in entry ? [entry.account.email, entry.account.username] : [entry.label];
    if (wanted && names.some((name) => name && matchKey(name) === wanted)) {
      return entry;
    }
  }
  return undefined;
}

function matchKey(identifier: string): string | undefined {
  return (parseEmailAddress(identifier) ?? parseUsername(identifier))?.key;
}
