import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("signing_keys", (table) => {
    table.bigInteger("retired_at");
  });

  await knex.schema.alterTable("accounts", (table) => {
    table.bigInteger("revision").notNullable().defaultTo(0);
    table.bigInteger("last_failed_at");
  });

  await knex.schema.createTable("account_counts", (table) => {
    table.integer("shard").primary();
    table.bigInteger("accounts").notNullable();
  });
  await knex.raw(`
    insert into account_counts (shard, accounts)
    select 0, count(*) from accounts where state <> 'deleted'`);

  // For the sweep.
  await knex.raw("create index tokens_expiry on tokens (expires_at) where expires_at is not null");
  await knex.raw("create index tokens_ended on tokens (ended_at) where ended_at is not null");
  await knex.raw("create index sources_last_seen on sign_in_sources (signed_in_at)");
}
