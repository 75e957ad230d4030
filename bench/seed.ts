import type { Knex } from "knex";

// Straight into the tables, with one password hash for all: a million sign-ups would take hours.

const NUMBERS =
  "with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ?)";

const SQLITE_UUID = `lower(printf('%s-%s-4%.3s-8%.3s-%s', ${[4, 2, 2, 2, 6].map((bytes) => `hex(randomblob(${bytes}))`)}))`;

/** Each account has a live token, an event and search terms too, so that every table is large. */
export async function seedFoyer(db: Knex, accounts: number, passwordHash: string): Promise<void> {
  const isPostgres = db.client.dialect === "postgresql";
  const uuid = isPostgres ? "gen_random_uuid()" : SQLITE_UUID;
  const now = Date.now();
  if (!isPostgres) {
    // For this connection alone. A million random keys would otherwise be read back again and again.
    await db.raw("pragma cache_size = -500000");
  }

  await db.raw(
    `${NUMBERS}
     insert into accounts (uuid, state, email, email_key, password_hash, language, permissions, created_at)
     select ${uuid}, 'active', 'user' || n || '@example.com', 'user' || n || '@example.com',
       ?, 'en', '[]', ${now} - n
     from numbers`,
    [accounts, passwordHash],
  );
  await db.raw(
    `insert into tokens (id, hash, account_id, purpose, protocol, issued_at, expires_at)
     select ${uuid}, 'filler ' || uuid, id, 'access', 'entrecode', ${now}, ${now} + 86400000
     from accounts`,
  );
  await db.raw(
    `insert into audit_events (kind, at, account_id, client_id, ip_address)
     select 'signed_in', ${now} - id * 1000, id, 'shop', '192.0.2.1' from accounts`,
  );
  await db.raw(
    `insert into search_terms (term, account_id)
     select replace(email, '@example.com', ''), id from accounts where permissions = '[]'
     union all select 'example', id from accounts where permissions = '[]'
     union all select 'com', id from accounts where permissions = '[]'`,
  );
  await db("account_counts").where({ shard: 0 }).increment("accounts", accounts);
  await db.raw(isPostgres ? "vacuum analyze" : "analyze");
  await db.raw(isPostgres ? "checkpoint" : "pragma wal_checkpoint(truncate)");
}

/** The group that every account is in. */
export const EVERYONE = "00000000-0000-4000-8000-000000000000";
/** The account that has a long history, as a script has that signs in for each call. */
export const BUSY_ACCOUNT = 2;

/**
 * On SQLite, after `seedFoyer`: makes the console's other lists long. It needs an invite and a mail
 * in the outbox, whose sealed parts it copies, and the attribute `plan`.
 */
export async function seedConsole(db: Knex, rows: number): Promise<void> {
  const now = Date.now();
  const uuid = (kind: number, n: string): string =>
    `printf('%08x-000${kind}-4000-8000-000000000000', ${n})`;
  const times = (count: number, insert: string): Knex.Raw =>
    db.raw(`${NUMBERS} ${insert}`, [count]);

  await db("account_groups").insert({
    id: EVERYONE,
    name: "Everyone",
    name_key: "everyone",
    created_at: now,
  });
  await db.raw("insert into group_members (group_id, account_id) select ?, id from accounts", [
    EVERYONE,
  ]);
  await times(
    1000,
    `insert into account_groups (id, name, name_key, created_at)
     select ${uuid(1, "n")}, 'Team ' || n, 'team ' || n, ${now} from numbers`,
  );
  await times(
    100_000,
    `insert into group_members (group_id, account_id)
     select ${uuid(1, "1 + n % 1000")}, n from numbers`,
  );
  await db.raw(
    `insert into attribute_values (account_id, name, value) select id, 'plan', '"free"' from accounts`,
  );
  await times(
    rows,
    `insert into invites (code_hash, sealed_code, email, permissions, created_at, used_at, used_by)
     select 'filler ' || n, (select sealed_code from invites), 'guest' || n || '@example.com', '[]',
       ${now} - n, iif(n % 2, ${now} - n, null), iif(n % 2, n, null) from numbers`,
  );
  await times(
    rows,
    `insert into outbox (id, kind, sealed_message, attempts, last_error, created_at)
     select ${uuid(2, "n")}, kind, sealed_message, 9, 'No answer', ${now} - n
     from numbers, (select kind, sealed_message from outbox limit 1)`,
  );
  await times(
    rows,
    `insert into mail_log (id, account_id, kind, recipient, fate, times, created_at)
     select ${uuid(2, "n")}, ${BUSY_ACCOUNT}, 'invite', 'user1@example.com', 'given_up', 1, ${now} - n
     from numbers`,
  );
  await times(
    rows,
    `insert into tokens (id, hash, account_id, purpose, protocol, issued_at, expires_at)
     select ${uuid(3, "n")}, 'busy ' || n, ${BUSY_ACCOUNT}, 'access', 'entrecode', ${now} - n,
       ${now} + 86400000 from numbers`,
  );
  await times(
    rows,
    `insert into audit_events (kind, at, account_id, client_id, ip_address)
     select 'signed_in', ${now} - n, ${BUSY_ACCOUNT}, 'rest', '192.0.2.1' from numbers`,
  );
  await db.raw("pragma wal_checkpoint(truncate)");
}

export async function seedBetterAuth(
  db: Knex,
  accounts: number,
  passwordHash: string,
): Promise<void> {
  await db.raw(
    `${NUMBERS}
     insert into "user" (id, name, email, "emailVerified", "createdAt", "updatedAt")
     select 'u' || n, 'User', 'user' || n || '@example.com', true, now(), now() from numbers`,
    [accounts],
  );
  await db.raw(
    `insert into account (id, "accountId", "providerId", "userId", password, "createdAt", "updatedAt")
     select id, id, 'credential', id, ?, now(), now() from "user"`,
    [passwordHash],
  );
  await db.raw("vacuum analyze");
}
