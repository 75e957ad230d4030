import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("accounts", (table) => {
    table.bigInteger("mailbox_proved_at");
    table.bigInteger("email_added_at");
    table.bigInteger("password_set_at");
    table.index(["created_at", "id"]);
  });

  await knex.schema.alterTable("tokens", (table) => {
    table.text("app_state");
  });

  await knex.schema.createTable("email_changes", (table) => {
    table.bigIncrements("id");
    accountId(table);
    table.text("old_email");
    table.text("old_email_key").index();
    table.text("old_proof").notNullable();
    table.text("old_state").notNullable();
    table.text("new_email").notNullable();
    table.uuid("confirm_link_id").notNullable();
    table.uuid("undo_link_id");
    table.bigInteger("requested_at").notNullable();
    table.bigInteger("confirmed_at");
  });

  await knex.schema.createTable("outbox", (table) => {
    table.uuid("id").primary();
    table.text("kind").notNullable();
    table.text("sealed_message");
    table.integer("attempts").notNullable();
    table.text("last_error");
    table.bigInteger("created_at").notNullable();
    table.bigInteger("due_at").index();
  });

  await knex.schema.createTable("mail_quotas", (table) => {
    table.text("hash").primary();
    table.integer("used").notNullable();
    table.bigInteger("resets_at").notNullable();
  });

  await knex.schema.createTable("local_mailbox", (table) => {
    table.bigIncrements("id");
    table.text("sealed_mail").notNullable();
    table.bigInteger("received_at").notNullable();
  });

  await knex.schema.createTable("identities", (table) => {
    table.text("provider").notNullable();
    table.text("subject").notNullable();
    accountId(table);
    table.text("email");
    table.text("name");
    table.bigInteger("created_at").notNullable();
    table.primary(["provider", "subject"]);
  });

  await knex.schema.createTable("social_steps", (table) => {
    table.text("hash").primary();
    table.text("browser_hash").notNullable();
    table.text("sealed_step").notNullable();
    table.bigInteger("expires_at").notNullable().index();
    table.bigInteger("used_at");
  });

  await knex.schema.createTable("clients", (table) => {
    table.text("client_id").primary();
    table.text("definition").notNullable();
    table.text("secret_hash");
    table.bigInteger("created_at").notNullable();
  });
}

function accountId(table: Knex.CreateTableBuilder): void {
  table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");
  table.index(["account_id"]);
}
