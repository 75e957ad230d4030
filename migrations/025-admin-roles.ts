import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("accounts", (table) => {
    table.text("admin_role");
  });
  await knex.raw("create index accounts_with_role on accounts (id) where admin_role is not null");
}
