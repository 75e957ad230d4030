import type { Knex } from "knex";

// So that the console can count the accounts that have yet to move without going through all.
export async function up(knex: Knex): Promise<void> {
  await knex.raw(`
    create index accounts_old_login on accounts (id)
    where substr(password_hash, 1, 10) = 'old-login:'`);
}
