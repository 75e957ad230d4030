import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("openid_records", (table) => {
    table.text("hash").primary();
    table.text("sealed_payload").notNullable();
    table.bigInteger("consumed_at");
    table.bigInteger("expires_at").notNullable().index();
    table.text("user_code_hash");
  });
  await knex.raw(
    "create index openid_user_codes on openid_records (user_code_hash) where user_code_hash is not null",
  );

  // So that one receiver's backlog slows no other queue.
  await knex.raw("create index outbox_queues on outbox (kind, due_at)");
}
