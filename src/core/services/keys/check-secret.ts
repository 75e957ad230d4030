import type { Database } from "../../../platform/database/database.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import type { Vault } from "../../../platform/secrets.ts";
import { findAnySealedKey } from "./store.ts";

export function wrongSecret(): OperatorError {
  return new OperatorError("FOYER_SECRET is not the secret that this database was set up with");
}

/** True too for a database that has sealed nothing yet. Works on any release's schema. */
export async function opensDatabase(db: Database, vault: Vault): Promise<boolean> {
  const sealed = await findAnySealedKey(db);
  return sealed === undefined || (await vault.open("signing-key", sealed)) !== undefined;
}
