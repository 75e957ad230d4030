import { parseEmailAddress } from "../../model/email-address.ts";
import { parseUsername } from "../../model/username.ts";
import type { PortableAccount } from "./portable-account.ts";

/** Something that only one account can have. */
export interface UniqueKey {
  kind: "id" | "imported" | "email" | "username" | "identity" | "passkey";
  value: string;
}

export const KEY_NAMES: Record<UniqueKey["kind"], string> = {
  id: "ID",
  imported: "ID",
  email: "address",
  username: "username",
  identity: "social identity",
  passkey: "passkey",
};

/** The first is what a second run knows the account by. */
export function uniqueKeysOf(account: PortableAccount): UniqueKey[] {
  const { accountID, importedID, importedFrom, email, username, identities, passkeys } = account;
  const keys: [UniqueKey["kind"], string | null | undefined][] = [
    ["id", accountID],
    ["imported", importedID && `${importedFrom} ${importedID}`],
    ["email", email && parseEmailAddress(email)?.key],
    ["username", username && parseUsername(username)?.key],
    ...identities.map(({ provider, subject }): [UniqueKey["kind"], string] => [
      "identity",
      `${provider} ${subject}`,
    ]),
    ...passkeys.map(({ credentialId }): [UniqueKey["kind"], string] => ["passkey", credentialId]),
  ];
  return keys.flatMap(([kind, value]) => (value ? { kind, value } : []));
}

export function keyOf({ kind, value }: UniqueKey): string {
  return `${kind} ${value}`;
}
