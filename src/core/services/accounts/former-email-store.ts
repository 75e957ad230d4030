import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import { type EmailAddress, storedAddress } from "../../model/email-address.ts";

// The last addresses that an account has left, as hashes. They tell an old copy of the account, which
// a program sends back, from a wish to change the address.

const KEPT = 10;

async function findHashes(db: Queries, id: number): Promise<string[]> {
  const row = await db("accounts").where({ id }).first("former_emails");
  return JSON.parse(row?.former_emails ?? "[]");
}

/** Call with the account locked. */
export async function noteFormerEmail(trx: Transaction, id: number, email: string): Promise<void> {
  const hashes = new Set([hashSecret(storedAddress(email).key), ...(await findHashes(trx, id))]);
  await trx("accounts")
    .where({ id })
    .update({ former_emails: JSON.stringify([...hashes].slice(0, KEPT)) });
}

export async function isFormerEmail(
  db: Queries,
  id: number,
  { key }: EmailAddress,
): Promise<boolean> {
  return (await findHashes(db, id)).includes(hashSecret(key));
}
