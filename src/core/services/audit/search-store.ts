import type { Reader } from "../../../platform/database/database.ts";
import { normalize } from "../../model/unicode.ts";

/** The accounts that have the text anywhere in their address, username or name. It reads them all. */
export function findAccountIdsContaining(
  db: Reader,
  text: string,
  limit: number,
): Promise<number[]> {
  const pattern = `%${normalize(text).toLowerCase().replace(/[!%_]/g, "!$&")}%`;
  const matches = ["email_key", "lower(username)", "lower(name)"]
    .map((column) => `${column} like :pattern escape '!'`)
    .join(" or ");
  return db("accounts").whereRaw(matches, { pattern }).limit(limit).pluck("id");
}
