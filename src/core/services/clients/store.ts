import type { Queries } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { type ClientDefinition, toClient } from "../../model/client-definition.ts";
import { normalizeUrl } from "../../model/same-url.ts";

interface ClientRow {
  definition: string;
  secret_hash: string | null;
  secret_is_short: number | null;
  resource_key: string | null;
}

export async function findStoredClient(db: Queries, clientID: string): Promise<Client | undefined> {
  const row: ClientRow | undefined = await db("clients").where({ client_id: clientID }).first();
  return row && fromRow(row);
}

export async function findStoredApi(db: Queries, resource: string): Promise<Client | undefined> {
  const row: ClientRow | undefined = await db("clients")
    .where({ resource_key: normalizeUrl(resource) })
    .first();
  return row && fromRow(row);
}

export async function findStoredApis(db: Queries): Promise<Client[]> {
  const rows: ClientRow[] = await db("clients").whereNotNull("resource_key");
  return rows.map(fromRow);
}

export async function findStoredClients(db: Queries): Promise<Client[]> {
  const rows: ClientRow[] = await db("clients");
  return rows.map(fromRow);
}

/** Undefined if the clientID is taken. */
export async function insertClient(
  db: Queries,
  definition: ClientDefinition,
  now: number,
): Promise<Client | undefined> {
  const [row]: ClientRow[] = await db("clients")
    .insert({ ...toColumns(definition), client_id: definition.clientID, created_at: now })
    .onConflict()
    .ignore()
    .returning("*");
  return row && fromRow(row);
}

/** Undefined if there is no such client. */
export async function updateClient(
  db: Queries,
  definition: ClientDefinition,
): Promise<Client | undefined> {
  const [row]: ClientRow[] = await db("clients")
    .where({ client_id: definition.clientID })
    .update(toColumns(definition))
    .returning("*");
  return row && fromRow(row);
}

/** False if there is no such client. */
export async function deleteClient(db: Queries, clientID: string): Promise<boolean> {
  return (await db("clients").where({ client_id: clientID }).delete()) > 0;
}

/** A secret that is left out stays, as nobody can read it back; null removes it. */
function toColumns(definition: ClientDefinition): Partial<ClientRow> {
  const { secret, ...rest } = definition;
  const { secretHash = null, secretIsShort } = toClient(definition);
  return {
    definition: JSON.stringify(rest),
    resource_key: rest.resource ? normalizeUrl(rest.resource) : null,
    ...(secret !== undefined && {
      secret_hash: secretHash,
      secret_is_short: secretIsShort === undefined ? null : Number(secretIsShort),
    }),
  };
}

function fromRow(row: ClientRow): Client {
  return {
    ...toClient(JSON.parse(row.definition)),
    secretHash: row.secret_hash ?? undefined,
    secretIsShort: row.secret_is_short === null ? undefined : row.secret_is_short === 1,
  };
}

export const clientsTable: Table = {
  name: "clients",
  primaryKey: ["client_id"],
  clone: "keep",
  erase: "keep",
};
