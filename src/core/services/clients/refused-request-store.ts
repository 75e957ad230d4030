import { DAY } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Table } from "../../core.ts";
import type { RefusedRequest, StoredRefusedRequest } from "../../model/refused-request.ts";
import { olderThan } from "../retention.ts";

export const REFUSED_REQUESTS_KEPT: number = 7 * DAY;

/** For each registered client, and once for all other IDs. So made-up IDs push out no real client's. */
const ROWS_IN_A_BUCKET = 20;

/** A repeat is only counted. `bucket` is the ID of a registered client, or empty. */
export async function foldRefusedRequest(
  db: Queries,
  bucket: string,
  request: RefusedRequest,
  now: number,
): Promise<void> {
  const { protocol, clientID, error, description, parameter, received } = request;
  const columns = {
    bucket,
    protocol,
    client_id: clientID,
    error,
    description,
    parameter,
    received,
  };
  const key = hashSecret(JSON.stringify(columns));
  const newest = { received_hash: request.receivedHash, last_at: now };
  const [row] = await db("refused_requests")
    .insert({ ...columns, ...newest, fold_key: key, repeats: 0, first_at: now })
    .onConflict("fold_key")
    .merge({ repeats: db.raw("refused_requests.repeats + 1"), ...newest })
    .returning("repeats");
  if (row.repeats === 0) {
    const others = db("refused_requests").where({ bucket }).whereNot({ fold_key: key });
    const latest = others
      .clone()
      .orderBy("last_at", "desc")
      .limit(ROWS_IN_A_BUCKET - 1);
    await others.whereNotIn("fold_key", latest.select("fold_key")).delete();
  }
}

/** The latest first. */
export function findRefusedRequests(
  db: Queries,
  since: number,
  clientID?: string,
): Promise<StoredRefusedRequest[]> {
  return db("refused_requests")
    .where("last_at", ">=", since)
    .where(clientID === undefined ? {} : { client_id: clientID })
    .orderBy([{ column: "last_at", order: "desc" }, "fold_key"])
    .select("protocol", "client_id as clientID", "error", "description", "parameter", "received")
    .select("received_hash as receivedHash", "repeats", "first_at as firstAt", "last_at as lastAt");
}

export const refusedRequestsTable: Table = {
  name: "refused_requests",
  primaryKey: ["fold_key"],
  clone: "empty",
  erase: "keep",
  retention: [olderThan("last_at", REFUSED_REQUESTS_KEPT)],
};
