import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { columnsOf, selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart, Table } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { type ClientDefinition, toClient } from "../../model/client-definition.ts";
import { clientsPart } from "./read-ahead-store.ts";

// Apart from the operator's clients, so that no number of strangers slows or fills a list of those.

/** Until somebody signs in to it. */
const KEPT_UNUSED = DAY;
/** After the last sign-in. Longer than a grant lasts, so that no live one loses its client. */
const KEPT_AFTER_USE = 90 * DAY;

export type SelfDescription = Pick<
  ClientDefinition,
  "clientID" | "name" | "redirectURIs" | "requireDPoP" | "requirePAR" | "jwks"
> & { jwksURI?: string | undefined };

export interface SelfRegistration {
  client: Client;
  createdAt: number;
  usedAt: number | null;
  /** When its metadata document has to be fetched again. Null if it has none. */
  staleAt: number | null;
}

interface Row {
  definition: string;
  secret_hash: string | null;
  created_at: number;
  used_at: number | null;
  stale_at: number | null;
}

const TABLE = "self_registered_clients";
const ROW = columnsOf(TABLE, ["definition", "secret_hash", "created_at", "used_at", "stale_at"]);

const selectRow = prepare<Row>(
  "self-registered-client",
  `select ${selection(ROW)} from ${TABLE} where client_id = ?`,
);

export const findSelfRegistration: Lookup<[clientID: string], SelfRegistration | undefined> =
  lookup(async (db, clientID) => (await selectRow(db, clientID)).map(fromRow)[0]);

export const SELF_REGISTERED_CLIENTS: ReadAheadPart<Row[]> = {
  ...clientsPart(TABLE, ROW, findSelfRegistration, fromRow),
  isNeeded: ({ settings }) => settings.isRegistrationOpen,
};

/** The latest in use come first. */
export async function findSelfRegistrations(db: Queries): Promise<SelfRegistration[]> {
  const rows = db(TABLE).orderByRaw("coalesce(used_at, 0) desc, created_at");
  return (await rows).map(fromRow);
}

export async function upsertSelfRegistration(
  db: Queries,
  description: SelfDescription,
  { now, secretHash, staleAt }: { now: number; secretHash?: string | undefined; staleAt?: number },
): Promise<Client> {
  const [row] = await db(TABLE)
    .insert({
      client_id: description.clientID,
      definition: JSON.stringify(description),
      secret_hash: secretHash ?? null,
      created_at: now,
      stale_at: staleAt ?? null,
    })
    .onConflict("client_id")
    .merge(["definition", "stale_at"])
    .returning("*");
  return fromRow(row).client;
}

/** False if it has been swept or removed meanwhile. */
export async function markRegistrationUsed(
  trx: Transaction,
  clientID: string,
  now: number,
): Promise<boolean> {
  const row = trx(TABLE).where({ client_id: clientID });
  return (await row.update({ used_at: now })) > 0;
}

/** Its consents go with it. False if there is none. */
export async function deleteSelfRegistration(db: Queries, clientID: string): Promise<boolean> {
  return (await db(TABLE).where({ client_id: clientID }).delete()) > 0;
}

function fromRow(row: Row): SelfRegistration {
  const { jwksURI, ...definition }: SelfDescription = JSON.parse(row.definition);
  const client: Client = {
    ...toClient({ ...definition, thirdParty: true, requirePKCE: true, manageAccount: false }),
    secretHash: row.secret_hash ?? undefined,
    selfRegistered: { jwksURI },
  };
  return { client, createdAt: row.created_at, usedAt: row.used_at, staleAt: row.stale_at };
}

export const selfRegisteredClientsTable: Table = {
  name: TABLE,
  primaryKey: ["client_id"],
  clone: "empty",
  erase: "keep",
  retention: [
    (rows, now) =>
      rows.whereNull("used_at").whereRaw("coalesce(stale_at, created_at) < ?", [now - KEPT_UNUSED]),
    (rows, now) => rows.where("used_at", "<", now - KEPT_AFTER_USE),
  ],
};
