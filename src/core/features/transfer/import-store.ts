import { randomUUID } from "node:crypto";
import { bulkInsert } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { isPostgres, reserveIds } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { groupKey } from "../../model/group.ts";
import { parseUsername } from "../../model/username.ts";
import { insertTerms } from "../../services/accounts/search-store.ts";
import { adjustAccountCount } from "../../services/accounts/store.ts";
import type { PortableAccount } from "./portable-account.ts";

type Stored = PortableAccount & { id: number };

const toTime = (iso: string | null | undefined): number | null => (iso ? Date.parse(iso) : null);

/** Returns the `id` of each that went in. One that a rival has just taken is left out. */
export async function insertAccounts(
  core: Core,
  trx: Transaction,
  accounts: PortableAccount[],
): Promise<Map<PortableAccount, number>> {
  const ids = await insertRows(trx, accounts);
  const stored = [...ids].map(([account, id]) => ({ ...account, id }));

  await insertTerms(trx, stored);
  await insertMemberships(trx, stored, core.clock.now());
  await insertAll(
    trx,
    "totp_secrets",
    await Promise.all(stored.flatMap((one) => (one.totp ? totpRow(core, one.id, one.totp) : []))),
  );
  await insertAll(trx, "identities", stored.flatMap(identityRows));
  await insertAll(trx, "passkeys", stored.flatMap(passkeyRows));
  await insertAll(trx, "tokens", stored.flatMap(tokenRows));
  await adjustAccountCount(trx, 0, stored.filter(({ state }) => state !== "deleted").length);
  return ids;
}

/** PostgreSQL would keep the plans that it made for empty tables, and read all rows for each batch. */
export async function refreshStatistics(db: Queries): Promise<void> {
  if (isPostgres(db)) {
    await db.raw("analyze accounts, identities");
  }
}

/** Each keeps its `userId` where that is free. */
async function insertRows(
  trx: Transaction,
  accounts: PortableAccount[],
): Promise<Map<PortableAccount, number>> {
  const waiting = new Map(accounts.map((account) => [account.accountID ?? randomUUID(), account]));
  const ids = new Map<PortableAccount, number>();

  async function insert(rows: object[]): Promise<void> {
    const ending = "on conflict do nothing returning id, uuid";
    const inserted = await bulkInsert<{ id: number; uuid: string }>(trx, "accounts", rows, ending);
    for (const { id, uuid } of inserted) {
      ids.set(waiting.get(uuid) as PortableAccount, id);
      waiting.delete(uuid);
    }
  }

  const numbered = [...waiting].filter(([, { userId }]) => userId !== null);
  await reserveIds(trx, "accounts", Math.max(0, ...numbered.map(([, { userId }]) => userId ?? 0)));
  await insert(
    numbered.map(([uuid, account]) => ({ ...accountRow(account), uuid, id: account.userId })),
  );
  await insert([...waiting].map(([uuid, account]) => ({ ...accountRow(account), uuid })));
  return ids;
}

async function insertAll(trx: Transaction, table: string, rows: object[]): Promise<void> {
  await bulkInsert(trx, table, rows, "on conflict do nothing");
}

/** A group is known by its name, and made if there is none of it. */
async function insertMemberships(trx: Transaction, accounts: Stored[], now: number): Promise<void> {
  const groups = new Map(
    accounts.flatMap(({ groups }) => groups).map((group) => [groupKey(group.name), group]),
  );
  const rows = [...groups].map(([key, { groupID, name }]) => ({
    id: groupID ?? randomUUID(),
    name,
    name_key: key,
    created_at: now,
  }));
  await insertAll(trx, "account_groups", rows);

  const known: { id: string; name_key: string }[] = await trx("account_groups")
    .whereIn("name_key", [...groups.keys()])
    .forShare();
  const idOf = new Map(known.map(({ id, name_key }) => [name_key, id]));
  const members = accounts.flatMap(({ id, groups }) =>
    groups.map(({ name }) => ({ account_id: id, group_id: idOf.get(groupKey(name)) })),
  );
  await insertAll(trx, "group_members", members);
}

function accountRow(account: PortableAccount): object {
  const email = parseEmailAddress(account.email ?? "");
  const username = parseUsername(account.username ?? "");
  return {
    imported_id: account.importedID,
    imported_from: account.importedFrom,
    state: account.state,
    created_at: toTime(account.created),
    email: email?.text ?? null,
    email_key: email?.key ?? null,
    email_added_at: toTime(account.emailAdded),
    email_verified_at: toTime(account.emailVerified),
    mailbox_proved_at: toTime(account.mailboxProved),
    username: username?.text ?? null,
    username_key: username?.key ?? null,
    name: account.name,
    language: account.language,
    permissions: JSON.stringify(account.permissions),
    password_hash: account.passwordHash,
    password_set_at: toTime(account.passwordSet),
    recovery_key_hash: account.recoveryKeyHash,
    recovery_key_set_at: toTime(account.recoveryKeySet),
    recovery_misses: account.recoveryMisses,
    totp_added_at: toTime(account.totp?.added),
  };
}

async function totpRow(
  { vault }: Core,
  accountId: number,
  totp: NonNullable<PortableAccount["totp"]>,
): Promise<object> {
  const hashes = totp.backupCodeHashes;
  return {
    account_id: accountId,
    sealed_secret: await vault.seal("totp", totp.secret),
    last_step: totp.lastStep,
    sealed_backup_codes:
      hashes.length > 0 ? await vault.seal("totp", JSON.stringify(hashes)) : null,
    backup_codes_made_at: toTime(totp.backupCodesMade),
  };
}

function identityRows({ id, identities }: Stored): object[] {
  return identities.map(({ created, ...same }) => ({
    ...same,
    account_id: id,
    created_at: toTime(created),
  }));
}

function passkeyRows({ id: accountId, passkeys }: Stored): object[] {
  return passkeys.map(({ credentialId, publicKey, created, used, ...same }) => ({
    ...same,
    account_id: accountId,
    credential_id: credentialId,
    public_key: publicKey,
    created_at: toTime(created),
    used_at: toTime(used),
  }));
}

function tokenRows({ id: accountId, tokens }: Stored): object[] {
  return tokens.map(({ clientID, issued, expires, ...same }) => ({
    ...same,
    account_id: accountId,
    purpose: "access",
    protocol: "entrecode",
    client_id: clientID,
    issued_at: toTime(issued),
    expires_at: toTime(expires),
  }));
}
