import type { Knex } from "knex";
import type { Queries } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import type { Client } from "../../model/client.ts";
import { findStoredClients } from "../../services/clients/store.ts";
import { findAdministrators } from "../../services/permissions/administrators.ts";

/** What a database holds that FOYER_STRICT has a rule for. */
export interface StrictFacts {
  clients: Client[];
  administratorsWithoutFactor: Account[];
  guests: number;
  generatedPasswords: number;
  formerUsernames: number;
}

export async function readStrictFacts(db: Queries): Promise<StrictFacts> {
  const count = async (rows: Knex.QueryBuilder): Promise<number> =>
    Number((await rows.count({ rows: "*" }))[0]?.rows);
  const usable = (): Knex.QueryBuilder => db("accounts").whereIn("state", ["active", "inactive"]);
  return {
    clients: await findStoredClients(db),
    administratorsWithoutFactor: (await findAdministrators(db)).filter(
      ({ totpAddedAt }) => totpAddedAt === null,
    ),
    guests: await count(usable().where({ email: null, username: null })),
    generatedPasswords: await count(usable().where({ password_is_generated: 1 })),
    formerUsernames: await count(db("former_usernames")),
  };
}
