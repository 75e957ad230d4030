import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("refused_requests", (table) => {
    table.text("fold_key").primary();
    table.text("bucket").notNullable().index();
    table.text("protocol").notNullable();
    table.text("client_id");
    table.text("error").notNullable();
    table.text("description").notNullable();
    table.text("parameter");
    table.text("received");
    table.text("received_hash");
    table.bigInteger("repeats").notNullable();
    table.bigInteger("first_at").notNullable();
    table.bigInteger("last_at").notNullable();
  });
}
