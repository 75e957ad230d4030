import type { Knex } from "knex";

// Times are milliseconds since the epoch and lists are JSON text, which both databases read alike.
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("accounts", (table) => {
    table.bigIncrements("id");
    table.uuid("uuid").notNullable().unique();
    table.text("state").notNullable().checkIn(["inactive", "active", "blocked", "deleted"]);
    table.text("email");
    table.text("email_key").unique();
    table.bigInteger("email_verified_at");
    table.text("username");
    table.text("username_key").unique();
    table.text("password_hash");
    table.text("name");
    table.text("language").notNullable();
    table.text("permissions").notNullable();
    table.bigInteger("created_at").notNullable();
  });

  await knex.schema.createTable("tokens", (table) => {
    table.uuid("id").primary();
    table.text("hash").notNullable().unique();
    belongsToAccount(table).index();
    table.text("purpose").notNullable();
    table.text("protocol").notNullable();
    table.text("client_id");
    table.text("ip_address");
    table.text("user_agent");
    table.bigInteger("issued_at").notNullable();
    table.bigInteger("expires_at");
    table.bigInteger("ended_at");
  });

  await knex.schema.createTable("signing_keys", (table) => {
    table.text("kid").primary();
    table.text("public_key").notNullable();
    table.text("sealed_private_key").notNullable();
    table.bigInteger("created_at").notNullable();
  });

  await knex.schema.createTable("sign_in_sources", (table) => {
    belongsToAccount(table);
    table.text("source").notNullable();
    table.integer("failures").notNullable();
    table.bigInteger("failed_at");
    table.bigInteger("signed_in_at");
    table.primary(["account_id", "source"]);
  });

  await knex.schema.createTable("stranger_failures", (table) => {
    table.bigIncrements("id");
    belongsToAccount(table);
    table.bigInteger("failed_at").notNullable();
    table.index(["account_id", "failed_at"]);
  });

  await knex.schema.createTable("invites", (table) => {
    table.text("code_hash").primary();
    table.text("sealed_code").notNullable();
    table.text("email");
    table.text("permissions").notNullable();
    table.bigInteger("created_at").notNullable();
    table.bigInteger("expires_at");
    table.bigInteger("used_at");
    table.bigInteger("used_by").references("accounts.id").onDelete("SET NULL").index();
  });
}

function belongsToAccount(table: Knex.CreateTableBuilder): Knex.ReferencingColumnBuilder {
  return table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");
}
