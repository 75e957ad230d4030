import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  // The rows that are there have their grant only inside the sealed payload, and go on without.
  await knex.schema.alterTable("openid_records", (table) => {
    table.uuid("grant_id");
    table.integer("turn");
  });
  await knex.raw(
    "create unique index openid_turns on openid_records (grant_id, turn) where turn is not null",
  );

  // So that no request goes through all the tokens of an account that has thousands.
  await knex.raw(`
    create index tokens_change_links on tokens (account_id, expires_at)
    where purpose = 'confirm-email' and ended_at is null`);
  await knex.raw(`
    create index tokens_trusted_browsers on tokens (account_id, issued_at)
    where purpose = 'trusted-browser' and ended_at is null`);
  await knex.raw(`
    create index tokens_session_grants on tokens (session_id, client_id, expires_at)
    where purpose = 'grant' and ended_at is null`);
}
