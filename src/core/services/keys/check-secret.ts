import type { Database } from "../../../platform/database/database.ts";
import type { OpenStorage } from "../../../platform/database/open-storage.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import { createVault, type Vault } from "../../../platform/secrets.ts";
import { findAnySealedKey } from "./store.ts";

export const WRONG_SECRET = "FOYER_SECRET is not the secret that this database was set up with";
export const HOW_TO_FIX_SECRET =
  "Set it to the original secret. To change the secret, start the server with the original in FOYER_PREVIOUS_SECRET.";

export function wrongSecret(): OperatorError {
  return new OperatorError(`${WRONG_SECRET}. ${HOW_TO_FIX_SECRET}`);
}

/** True too for a database that has sealed nothing yet. Works on any release's schema. */
export async function opensDatabase(db: Database, vault: Vault): Promise<boolean> {
  const sealed = await findAnySealedKey(db);
  return sealed === undefined || (await vault.open("signing-key", sealed)) !== undefined;
}

/** Which of FOYER_SECRET and FOYER_PREVIOUS_SECRET opens it, if either does. */
export async function findOpeningSecret(
  { db, vault }: OpenStorage,
  previous: string | undefined,
): Promise<"present" | "previous" | undefined> {
  if (await opensDatabase(db, vault)) {
    return "present";
  }
  return previous && (await opensDatabase(db, createVault(previous))) ? "previous" : undefined;
}
