import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("settings", (table) => {
    table.text("name").primary();
    table.text("value");
    table.text("sealed_value");
    table.bigInteger("saved_at").notNullable();
  });

  await knex.schema.createTable("settings_version", (table) => {
    table.integer("id").primary();
    table.integer("version").notNullable();
  });
}
