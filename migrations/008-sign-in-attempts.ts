import type { Knex } from "knex";

export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable("sign_in_attempts", (table) => {
    table.text("hash").primary();
    table.text("waits_for").notNullable();
    table.bigInteger("account_id").references("accounts.id").onDelete("CASCADE").index();
    table.text("browser_hash");
    table.text("sealed_attempt").notNullable();
    table.bigInteger("expires_at").notNullable().index();
    table.bigInteger("used_at");
  });

  await knex.raw(`
    insert into sign_in_attempts (hash, waits_for, browser_hash, sealed_attempt, expires_at, used_at)
    select hash, 'upstream', browser_hash, sealed_step, expires_at, used_at from social_steps`);
  await knex.schema.dropTable("social_steps");

  await moveSecondSteps(knex);

  await knex.schema.alterTable("tokens", (table) => {
    table.bigInteger("proved_at");
  });

  // A refresh did not pass on how and when its family had signed in.
  await knex.raw(`
    update tokens set methods = family.methods, proved_at = family.began_at
    from (
      select family_id, max(methods) as methods, min(issued_at) as began_at
      from tokens where purpose = 'refresh' group by family_id
    ) as family
    where tokens.family_id = family.family_id and tokens.methods is null and ended_at is null`);
}

async function moveSecondSteps(knex: Knex): Promise<void> {
  const steps = (): Knex.QueryBuilder => knex("tokens").where({ purpose: "second-step" });
  const rows = [];
  for (const token of await steps()) {
    const proof = {
      methods: JSON.parse(token.methods),
      provedAt: token.issued_at,
      sessionId: token.session_id ?? undefined,
    };
    const saved = { clientID: token.client_id, state: token.app_state ?? undefined, proof };
    rows.push({
      hash: token.hash,
      waits_for: "mfa",
      account_id: token.account_id,
      sealed_attempt: JSON.stringify(saved),
      expires_at: token.expires_at,
      used_at: token.ended_at,
    });
  }
  for (let start = 0; start < rows.length; start += 100) {
    await knex("sign_in_attempts").insert(rows.slice(start, start + 100));
  }
  await steps().delete();
}
