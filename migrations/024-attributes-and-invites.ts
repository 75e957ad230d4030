import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  const accountId = (table: Knex.CreateTableBuilder): Knex.ReferencingColumnBuilder =>
    table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");

  await knex.schema.createTable("attributes", (table) => {
    table.text("name").primary();
    table.text("label").notNullable();
    table.text("hint");
    table.text("type").notNullable();
    table.text("choices").notNullable();
    table.text("editable_by").notNullable();
    table.text("sign_up").notNullable();
    table.integer("position").notNullable();
  });

  await knex.schema.createTable("attribute_values", (table) => {
    accountId(table);
    table.text("name").notNullable().references("attributes.name").onDelete("CASCADE");
    // As JSON.
    table.text("value").notNullable();
    table.primary(["account_id", "name"]);
    table.index(["name", "value"]);
  });

  // The new accounts whose sign-up has not asked for their attributes yet.
  await knex.schema.createTable("attribute_prompts", (table) => {
    accountId(table).primary();
  });

  await knex.schema.alterTable("invites", (table) => {
    table.text("group_ids").notNullable().defaultTo("[]");
    // The app that its link leads to.
    table.text("client_id");
  });
}
