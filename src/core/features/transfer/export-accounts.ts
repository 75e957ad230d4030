import { toIsoTime } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import { findWholeAccounts, type WholeAccount } from "./export-store.ts";
import type { PortableAccount } from "./portable-account.ts";

const ROWS_AT_ONCE = 500;

/** Every account with its secrets, the deleted included, so that their IDs stay reserved. */
export async function* exportAccounts(core: Core): AsyncGenerator<PortableAccount> {
  let rows: WholeAccount[] = [];
  do {
    rows = await findWholeAccounts(core.db, rows.at(-1)?.id ?? 0, ROWS_AT_ONCE);
    for (const row of rows) {
      yield await toPortable(core, row);
    }
  } while (rows.length === ROWS_AT_ONCE);
}

async function toPortable(core: Core, row: WholeAccount): Promise<PortableAccount> {
  return {
    foyer: 1,
    accountID: row.uuid,
    userId: row.id,
    importedID: row.imported_id,
    importedFrom: row.imported_from,
    state: row.state,
    created: toIsoTime(row.created_at),
    email: row.email,
    emailAdded: toIsoTime(row.email_added_at),
    emailVerified: toIsoTime(row.email_verified_at),
    mailboxProved: toIsoTime(row.mailbox_proved_at),
    username: row.username,
    name: row.name,
    language: row.language,
    permissions: JSON.parse(row.permissions),
    groups: sorted(row.groups, "name").map(({ id, name }) => ({ groupID: id, name })),
    passwordHash: row.password_hash,
    passwordSet: toIsoTime(row.password_set_at),
    recoveryKeyHash: row.recovery_key_hash,
    recoveryKeySet: toIsoTime(row.recovery_key_set_at),
    recoveryMisses: row.recovery_misses,
    totp: await openTotp(core, row),
    identities: sorted(row.identities, "subject").map(
      ({ provider, subject, email, name, created_at }) => ({
        provider,
        subject,
        email,
        name,
        created: toIsoTime(created_at),
      }),
    ),
    passkeys: sorted(row.passkeys, "id").map((passkey) => ({
      id: passkey.id,
      credentialId: passkey.credential_id,
      publicKey: passkey.public_key,
      counter: passkey.counter,
      name: passkey.name,
      created: toIsoTime(passkey.created_at),
      used: toIsoTime(passkey.used_at),
    })),
    tokens: sorted(row.tokens, "id").map(({ id, hash, client_id, issued_at, expires_at }) => ({
      id,
      hash,
      clientID: client_id,
      issued: toIsoTime(issued_at),
      expires: toIsoTime(expires_at),
    })),
  };
}

/** In the clear, so that the file opens under any FOYER_SECRET. */
async function openTotp(
  { vault }: Core,
  { totp, totp_added_at }: WholeAccount,
): Promise<PortableAccount["totp"]> {
  if (!totp?.sealed_secret || totp_added_at === null) {
    return null;
  }
  const codes = totp.sealed_backup_codes;
  return {
    secret: await vault.mustOpen("totp", totp.sealed_secret),
    added: toIsoTime(totp_added_at),
    lastStep: totp.last_step,
    backupCodeHashes: codes ? JSON.parse(await vault.mustOpen("totp", codes)) : [],
    backupCodesMade: toIsoTime(totp.backup_codes_made_at),
  };
}

/** Here, as the two databases sort text differently. */
function sorted<Key extends string, Item extends Record<Key, string>>(
  items: Item[],
  key: Key,
): Item[] {
  return items.toSorted((one, other) => (one[key] < other[key] ? -1 : 1));
}
