import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("accounts", (table) => {
    table.bigInteger("totp_added_at");
    table.text("recovery_key_hash");
    table.bigInteger("recovery_key_set_at");
    table.integer("recovery_misses").notNullable().defaultTo(0);
  });

  await knex.schema.createTable("totp_secrets", (table) => {
    table.bigInteger("account_id").primary().references("accounts.id").onDelete("CASCADE");
    table.text("sealed_secret");
    table.bigInteger("last_step");
    table.text("sealed_tentative");
    table.bigInteger("tentative_expires_at");
  });

  await knex.schema.alterTable("invites", (table) => {
    table.bigInteger("recovers_since");
  });

  await knex.schema.alterTable("tokens", (table) => {
    table.text("device_name");
    table.uuid("family_id");
    table.bigInteger("family_ends_at");
    table.bigInteger("rotated_at");
  });
}
