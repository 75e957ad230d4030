import { batched } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { columnsOf, selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart, Table } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { type ClientDefinition, toClient } from "../../model/client-definition.ts";
import { normalizeUrl } from "../../model/same-url.ts";
import { clientsPart } from "./read-ahead-store.ts";

interface ClientRow {
  definition: string;
  secret_hash: string | null;
  secret_is_short: number | null;
  resource_key: string | null;
}

const CLIENT = columnsOf("clients", [
  "definition",
  "secret_hash",
  "secret_is_short",
  "resource_key",
]);
const APIS = "from clients where resource_key is not null";

const selectClients = prepare<ClientRow & { client_id: string }>(
  "clients-by-id",
  `select client_id, ${selection(CLIENT)} from clients where client_id in (?)`,
);
const selectApis = prepare<ClientRow>("apis", `select ${selection(CLIENT)} ${APIS}`);
const selectApi = prepare<ClientRow>(
  "api",
  `select ${selection(CLIENT)} ${APIS} and resource_key = ?`,
);

export const findStoredClient: Lookup<[clientID: string], Client | undefined> = lookup(
  batched(async (db, ids: readonly string[]) => {
    const rows = await selectClients(db, [...new Set(ids)]);
    const clients = new Map(rows.map((row) => [row.client_id, fromRow(row)]));
    return ids.map((id) => clients.get(id));
  }),
);

const findApiRows = lookup((db) => selectApis(db));
const findApiRow = lookup((db, key: string) => selectApi(db, key));

export async function findStoredApi(db: Queries, resource: string): Promise<Client | undefined> {
  const key = normalizeUrl(resource);
  const rows = await (findApiRows.isKnown(db) ? findApiRows(db) : findApiRow(db, key));
  const row = rows.find((one) => one.resource_key === key);
  return row && fromRow(row);
}

export async function findStoredApis(db: Queries): Promise<Client[]> {
  return (await findApiRows(db)).map(fromRow);
}

export const STORED_APIS: ReadAheadPart<ClientRow[]> = {
  isShared: true,
  select: (sql) => sql.list(CLIENT, APIS),
  prime: (db, read) => findApiRows.prime(db, [], read),
};

export const STORED_CLIENTS: ReadAheadPart<ClientRow[]> = clientsPart(
  "clients",
  CLIENT,
  findStoredClient,
  fromRow,
);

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
