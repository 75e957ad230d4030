import type { Core } from "../../core.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { parseUsername } from "../../model/username.ts";
import { exportedParts, type PortableAccount } from "./portable-account.ts";

/** Something that only one account can have. */
export interface UniqueKey {
  /** One of the account's own, or the name that an authenticator gives its values. */
  kind: AccountKeyKind | (string & {});
  value: string;
}

export type AccountKeyKind = "id" | "imported" | "email" | "username";

const NAMES: Partial<Record<string, string>> = { id: "ID", imported: "ID", email: "address" };

/** For a report. */
export function nameOf({ kind }: UniqueKey): string {
  return NAMES[kind] ?? kind;
}

/** The first is what a second run knows the account by. */
export function uniqueKeysOf(core: Core, account: PortableAccount): UniqueKey[] {
  const { accountID, importedID, importedFrom, email, username } = account;
  const own: [AccountKeyKind, string | null | undefined][] = [
    ["id", accountID],
    ["imported", importedID && `${importedFrom} ${importedID}`],
    ["email", email && parseEmailAddress(email)?.key],
    ["username", username && parseUsername(username)?.key],
  ];
  return [
    ...own.flatMap(([kind, value]) => (value ? { kind, value } : [])),
    ...exportedParts(core).flatMap(
      ({ unique }) =>
        unique?.valuesOf(account).map((value) => ({ kind: unique.name, value })) ?? [],
    ),
  ];
}

export function keyOf({ kind, value }: UniqueKey): string {
  return `${kind} ${value}`;
}
