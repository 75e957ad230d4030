import { hashSecret } from "../../../platform/secrets.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { parseUsername } from "../../model/username.ts";
import type { PortableAccount } from "./portable-account.ts";

/** Something that only one account can have. */
export interface Claim {
  kind: "id" | "imported" | "email" | "username" | "identity" | "passkey";
  value: string;
}

export const CLAIM_NAMES: Record<Claim["kind"], string> = {
  id: "ID",
  imported: "ID",
  email: "address",
  username: "username",
  identity: "social identity",
  passkey: "passkey",
};

/** The first is what a second run knows the account by. */
export function claimsOf(account: PortableAccount): Claim[] {
  const { accountID, importedID, importedFrom, email, username, identities, passkeys } = account;
  const claims: [Claim["kind"], string | null | undefined][] = [
    ["id", accountID],
    ["imported", importedID && `${importedFrom} ${importedID}`],
    ["email", email && parseEmailAddress(email)?.key],
    ["username", username && parseUsername(username)?.key],
    ...identities.map(({ provider, subject }): [Claim["kind"], string] => [
      "identity",
      `${provider} ${subject}`,
    ]),
    ...passkeys.map(({ credentialId }): [Claim["kind"], string] => ["passkey", credentialId]),
  ];
  return claims.flatMap(([kind, value]) => (value ? { kind, value } : []));
}

export function keyOf({ kind, value }: Claim): string {
  return `${kind} ${value}`;
}

/** What is left of an imported ID after a deletion: enough that no import brings the person back. */
export function erasedForm(importedID: string): string {
  return hashSecret(importedID);
}
