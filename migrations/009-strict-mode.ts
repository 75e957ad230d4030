import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("tokens", (table) => {
    table.text("backend_id");
    table.integer("is_silent");
    table.bigInteger("used_at");
  });
  // A guest's token was stored like one from a password, which a client may have turned off.
  await knex("tokens")
    .where({ purpose: "access", protocol: "entrecode", methods: null, ended_at: null })
    .whereIn("account_id", knex("accounts").whereNull("password_hash").select("id"))
    .update({ methods: '["anonymous"]' });

  await knex.schema.alterTable("accounts", (table) => {
    table.integer("password_is_generated");
    table.text("sealed_recovery_key");
  });
  // A migration has no secret. A start seals the hashes that this index holds, and empties it.
  await knex.raw(
    "create index accounts_unsealed_keys on accounts (id) where recovery_key_hash is not null",
  );

  await knex.schema.createTable("former_usernames", (table) => {
    table.text("hash").notNullable();
    table.bigInteger("account_id").notNullable().references("accounts.id").onDelete("CASCADE");
    table.primary(["hash", "account_id"]);
    table.index("account_id");
  });

  await knex.schema.alterTable("totp_secrets", (table) => {
    table.integer("tentative_misses").notNullable().defaultTo(0);
  });

  await knex.schema.alterTable("clients", (table) => {
    table.integer("secret_is_short");
  });

  await knex.schema.alterTable("audit_events", (table) => {
    table.text("fold_key");
    table.bigInteger("repeats");
    table.bigInteger("repeated_at");
  });
  await knex.raw(
    "create unique index events_by_fold on audit_events (fold_key) where fold_key is not null",
  );

  await knex.schema.alterTable("invites", (table) => {
    table.bigInteger("created_by").index();
  });
  await findInviteMakers(knex);
}

/** Only the audit log knows them. Its event was written just after the invites. */
async function findInviteMakers(knex: Knex): Promise<void> {
  await knex.raw(`
    update invites set created_by = (
      select actor_id from audit_events
      where kind = 'invites_created' and at between invites.created_at and invites.created_at + 60000
      order by at, id limit 1
    )`);
}
