import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("form_answers", (table) => {
    table.text("hash").primary();
    table.text("accepted");
    table.text("refused");
    table.bigInteger("claimed_until").notNullable();
    table.bigInteger("expires_at").notNullable().index();
  });
  await knex.schema.alterTable("accounts", (table) => {
    table.integer("email_is_assumed");
  });
}
