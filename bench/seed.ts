import type { Knex } from "knex";

// Straight into the tables, with one password hash for all: a million sign-ups would take hours.

const NUMBERS =
  "with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ?)";

/** Each account has a live token, an event and search terms too, so that every table is large. */
export async function seedFoyer(db: Knex, accounts: number, passwordHash: string): Promise<void> {
  const isPostgres = db.client.dialect === "postgresql";
  const uuid = isPostgres ? "gen_random_uuid()" : "lower(hex(randomblob(16)))";
  const now = Date.now();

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
