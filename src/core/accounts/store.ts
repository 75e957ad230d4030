import { randomUUID } from "node:crypto";
import type { Queries, Transaction } from "../../platform/database/database.ts";
import type { Language } from "../visitors/language.ts";
import type { Account, AccountState } from "./account.ts";
import type { EmailAddress } from "./email-address.ts";

export interface AccountRow {
  id: number;
  uuid: string;
  state: AccountState;
  email: string | null;
  email_verified_at: number | null;
  password_hash: string | null;
  name: string | null;
  language: Language;
  permissions: string;
  created_at: number;
}

export interface NewAccount {
  state: AccountState;
  email: EmailAddress;
  passwordHash: string;
  language: Language;
  permissions: string[];
  createdAt: number;
}

export function toAccount(row: AccountRow): Account {
  return {
    id: row.id,
    uuid: row.uuid,
    state: row.state,
    email: row.email,
    emailVerified: row.email_verified_at !== null,
    passwordHash: row.password_hash,
    name: row.name,
    language: row.language,
    permissions: JSON.parse(row.permissions),
    createdAt: row.created_at,
  };
}

/** Undefined if the address is taken: the unique index decides between parallel sign-ups. */
export async function insertAccount(
  db: Queries,
  account: NewAccount,
): Promise<Account | undefined> {
  const [row]: AccountRow[] = await db("accounts")
    .insert({
      uuid: randomUUID(),
      state: account.state,
      email: account.email.text,
      email_key: account.email.key,
      password_hash: account.passwordHash,
      language: account.language,
      permissions: JSON.stringify(account.permissions),
      created_at: account.createdAt,
    })
    .onConflict()
    .ignore()
    .returning("*");
  return row && toAccount(row);
}

export async function findAccountByEmail(
  db: Queries,
  email: EmailAddress,
): Promise<Account | undefined> {
  const row: AccountRow | undefined = await db("accounts").where({ email_key: email.key }).first();
  return row && toAccount(row);
}

/** Reads the account afresh, and holds off other changes to it until the transaction ends. */
export async function lockAccount(trx: Transaction, id: number): Promise<Account | undefined> {
  const row: AccountRow | undefined = await trx("accounts").where({ id }).forUpdate().first();
  return row && toAccount(row);
}

export async function setPasswordHash(db: Queries, id: number, hash: string): Promise<void> {
  await db("accounts").where({ id }).update({ password_hash: hash });
}
