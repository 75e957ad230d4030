import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable("tokens", (table) => {
    table.uuid("sid");
    table.integer("is_doubted");
  });
  // The grants that one client has in one browser share a sid, as later ones will.
  await knex.raw(`
    update tokens set sid = sessions.sid
    from (
      select id, first_value(id) over (
        partition by account_id, client_id, coalesce(session_id, id) order by issued_at, id
      ) as sid
      from tokens where purpose = 'grant' and protocol = 'openid' and ended_at is null
    ) as sessions
    where tokens.id = sessions.id`);
  await knex.raw(`
    create index tokens_app_sessions on tokens (client_id, account_id, id)
    where sid is not null and ended_at is null`);
  await knex.raw(`
    create index tokens_unsettled on tokens (account_id)
    where sid is not null and (ended_at is not null or is_doubted is not null)`);
  await knex.raw(`
    create index outbox_logouts on outbox (kind)
    where due_at is not null and substr(kind, 1, 7) = 'logout '`);
}
