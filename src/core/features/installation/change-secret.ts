import type { Database } from "../../../platform/database/database.ts";
import { exclusively } from "../../../platform/database/dialects.ts";
import { createVault, type Vault } from "../../../platform/secrets.ts";
import { toStoredCode } from "../../services/invites/code.ts";
import { findInviteCodes, replaceInviteCode } from "../../services/invites/store.ts";
import { KEYS_LOCK } from "../../services/keys/manage-keys.ts";
import { findKeys } from "../../services/keys/store.ts";
import { rewriteSealed } from "./reseal-store.ts";

/** Seals everything anew, in one transaction. False if the database is not under `previous`. */
export function changeSecret(db: Database, previous: string, vault: Vault): Promise<boolean> {
  const oldVault = createVault(previous);

  return exclusively(db, KEYS_LOCK, async (trx) => {
    const [key] = await findKeys(trx);
    if (!key || !(await oldVault.open("signing-key", key.sealedPrivateKey))) {
      return false;
    }

    // What was sealed under a third secret is lost already, and must not block the rest.
    await rewriteSealed(trx, async (purpose, sealed) => {
      const plaintext = await oldVault.open(purpose, sealed);
      return plaintext === undefined ? sealed : vault.seal(purpose, plaintext);
    });
    for (const invite of await findInviteCodes(trx)) {
      const code = await oldVault.open("invite", invite.sealedCode);
      if (code !== undefined) {
        await replaceInviteCode(trx, invite.codeHash, await toStoredCode({ vault }, code));
      }
    }
    return true;
  });
}
