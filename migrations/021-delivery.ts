import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("outbox", (table) => {
    table.integer("is_claimed").notNullable().defaultTo(0);
    table.integer("is_hurried").notNullable().defaultTo(0);
    table.integer("is_forgotten").notNullable().defaultTo(0);
  });
  await knex.raw("create index outbox_hurried on outbox (kind, due_at) where is_hurried = 1");

  // No foreign key, as for the audit log: a stranger's request must not wait for an account's lock.
  await knex.schema.createTable("mail_log", (table) => {
    table.uuid("id").primary();
    table.bigInteger("account_id").notNullable();
    table.text("kind").notNullable();
    table.text("recipient");
    table.text("fate").notNullable();
    table.text("reason");
    table.integer("times").notNullable();
    table.bigInteger("created_at").notNullable().index();
    table.bigInteger("settled_at");
    table.index(["account_id", "created_at"]);
  });

  await knex.schema.createTable("webhook_endpoints", (table) => {
    table.text("id").primary();
    table.text("sealed_url").notNullable();
    table.text("sealed_secrets").notNullable();
    table.text("description");
    table.text("types").notNullable();
    table.text("disabled_by");
    table.bigInteger("disabled_at");
    table.bigInteger("created_at").notNullable();
  });
}
