import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  // The rows that are there have their grant only inside the sealed payload, and go on without.
  await knex.schema.alterTable("openid_records", (table) => {
    table.uuid("grant_id");
    table.integer("turn");
  });
  await knex.raw(
    "create unique index openid_turns on openid_records (grant_id, turn) where turn is not null",
  );
}
