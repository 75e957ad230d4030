import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("account_groups", (table) => {
    table.text("permissions").notNullable().defaultTo("[]");
  });
  await knex.schema.alterTable("clients", (table) => {
    table.text("resource_key").unique();
  });
  await knex.schema.createTable("self_registered_clients", (table) => {
    table.text("client_id").primary();
    table.text("definition").notNullable();
    table.text("secret_hash");
    table.bigInteger("created_at").notNullable();
    table.bigInteger("used_at").index();
    table.bigInteger("stale_at");
  });
  await knex.schema.createTable("consents", (table) => {
    table.uuid("id").primary();
    table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");
    table.text("client_id").notNullable().index();
    table
      .text("self_registered_id")
      .references("self_registered_clients.client_id")
      .onDelete("CASCADE")
      .index();
    table.text("access").notNullable();
    table.bigInteger("given_at").notNullable();
    table.unique(["account_id", "client_id"]);
  });
  await knex.schema.alterTable("audit_events", (table) => {
    table.text("actor_client_id");
  });
  await knex.raw(
    `create index audit_events_actor_client on audit_events (actor_client_id, at, id)
     where actor_client_id is not null`,
  );
  await knex.schema.alterTable("invites", (table) => {
    table.text("created_by_client");
    table.text("created_with");
  });
  await knex.schema.alterTable("accounts", (table) => {
    table.text("former_emails");
  });
}
