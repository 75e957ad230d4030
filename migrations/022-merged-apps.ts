import type { Knex } from "knex";

// The authenticator apps of accounts that were merged into one which had an app of its own.
export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("totp_secrets", (table) => {
    table.text("sealed_merged_secrets");
    table.bigInteger("merged_at");
  });
}
