import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await addWaysIn(knex);
  await addGroups(knex);
  await addAuditLog(knex);
  await addSearch(knex);

  await knex.schema.createTable("setup_keys", (table) => {
    table.text("hash").primary();
    table.bigInteger("expires_at").notNullable();
  });
}

async function addWaysIn(knex: Knex): Promise<void> {
  await knex.schema.alterTable("tokens", (table) => {
    table.uuid("session_id");
    table.text("methods");
  });

  await knex.schema.alterTable("totp_secrets", (table) => {
    table.text("sealed_backup_codes");
    table.bigInteger("backup_codes_made_at");
  });

  await knex.schema.createTable("passkeys", (table) => {
    table.uuid("id").primary();
    accountId(table).index();
    table.text("credential_id").notNullable().unique();
    table.text("public_key").notNullable();
    table.bigInteger("counter").notNullable();
    table.text("name").notNullable();
    table.bigInteger("created_at").notNullable();
    table.bigInteger("used_at");
  });

  await knex.schema.createTable("spent_challenges", (table) => {
    table.text("hash").primary();
    table.bigInteger("expires_at").notNullable().index();
  });
}

async function addGroups(knex: Knex): Promise<void> {
  await knex.schema.createTable("account_groups", (table) => {
    table.uuid("id").primary();
    table.text("name").notNullable();
    table.text("name_key").notNullable().unique();
    table.bigInteger("created_at").notNullable();
  });

  await knex.schema.createTable("group_members", (table) => {
    table.uuid("group_id").notNullable().references("account_groups.id").onDelete("CASCADE");
    accountId(table).index();
    table.primary(["group_id", "account_id"]);
  });
}

async function addAuditLog(knex: Knex): Promise<void> {
  // No foreign keys: an account's row is never deleted, and each would cost a sign-in a lock.
  await knex.schema.createTable("audit_events", (table) => {
    table.bigIncrements("id");
    table.bigInteger("at").notNullable();
    table.text("kind").notNullable();
    table.bigInteger("account_id");
    table.bigInteger("actor_id");
    table.text("client_id");
    table.text("ip_address");
    table.text("detail");
    table.index(["at", "id"]);
    for (const column of ["account_id", "client_id", "kind"]) {
      table.index([column, "at", "id"]);
    }
  });
  await knex.raw(
    "create index events_by_actor on audit_events (actor_id, at, id) where actor_id is not null",
  );

  await knex.schema.createTable("daily_counts", (table) => {
    table.bigInteger("day").notNullable();
    table.text("kind").notNullable();
    table.bigInteger("events").notNullable();
    table.primary(["day", "kind"]);
  });
}

async function addSearch(knex: Knex): Promise<void> {
  // A prefix is a range only in the order of bytes.
  const bytewise = knex.client.dialect === "postgresql" ? 'text collate "C"' : "text";
  await knex.schema.createTable("search_terms", (table) => {
    table.specificType("term", bytewise).notNullable();
    accountId(table).index();
    table.primary(["term", "account_id"]);
  });
  await knex.raw("create index accounts_by_state on accounts (state, id)");
  await knex.raw("create index accounts_privileged on accounts (id) where permissions <> '[]'");

  let accounts: Searchable[] = [];
  do {
    accounts = await knex("accounts")
      .where("id", ">", accounts.at(-1)?.id ?? 0)
      .orderBy("id")
      .limit(1000)
      .select("id", "email", "username", "name");
    const rows = accounts.flatMap((one) =>
      termsOf(one).map((term) => ({ term, account_id: one.id })),
    );
    await knex.batchInsert("search_terms", rows, 400);
  } while (accounts.length > 0);
}

type Searchable = { id: number } & Record<"email" | "username" | "name", string | null>;

/** A copy of the rule as it is at this migration, which must not change with the source. */
function termsOf({ email, username, name }: Searchable): string[] {
  const text = [email, username, name].join(" ");
  const folded = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = folded.match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...new Set(words.map((word) => [...word].slice(0, 100).join("")))];
}

function accountId(table: Knex.CreateTableBuilder): Knex.ReferencingColumnBuilder {
  return table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");
}
