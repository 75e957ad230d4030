import type { Knex } from "knex";
import type { Queries, Reader } from "../../../platform/database/database.ts";
import { addressAtOldLogin, OLD_LOGIN } from "./old-login-mark.ts";

/** Spelt as in the index `accounts_old_login`, which a bound value would not match. */
const IS_MARKED = `substr(password_hash, 1, ${OLD_LOGIN.length}) = '${OLD_LOGIN}'`;

const marked = (db: Queries | Reader): Knex.QueryBuilder => db("accounts").whereRaw(IS_MARKED);

export async function countAtOldLogin(reader: Reader): Promise<number> {
  const [{ accounts }] = await marked(reader).count({ accounts: "*" });
  return Number(accounts);
}

/** The address at the old server of the marked account that has `skip` others before it. */
export async function findAddressAtOldLogin(
  reader: Reader,
  skip: number,
): Promise<string | undefined> {
  const [mark = null] = await marked(reader).offset(skip).limit(1).pluck("password_hash");
  return addressAtOldLogin(mark);
}

/** Those accounts then have no password. Returns their number. */
export function removeOldLoginMarks(db: Queries): Promise<number> {
  return marked(db).update({ password_hash: null });
}
