import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("accounts", (table) => {
    table.text("imported_id");
    table.text("imported_from");
  });
  await knex.raw(`
    create unique index accounts_imported on accounts (imported_id, imported_from)
    where imported_id is not null`);
}
