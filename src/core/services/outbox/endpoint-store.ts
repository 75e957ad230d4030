import type { Queries } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { ENDPOINT_KIND } from "./store.ts";

export interface StoredEndpoint {
  id: string;
  /** A URL may hold a secret too. */
  sealedUrl: string;
  sealedSecrets: string;
  description: string | null;
  /** Empty for all, including those of later releases. */
  types: string[];
  /** `receiver`: it has answered 410. */
  disabledBy: "administrator" | "receiver" | null;
  disabledAt: number | null;
  createdAt: number;
}

const COLUMNS = {
  id: "id",
  sealedUrl: "sealed_url",
  sealedSecrets: "sealed_secrets",
  description: "description",
  types: "types",
  disabledBy: "disabled_by",
  disabledAt: "disabled_at",
  createdAt: "created_at",
} as const;

/** Oldest first. */
export async function findEndpoints(db: Queries, id?: string): Promise<StoredEndpoint[]> {
  const rows: (StoredEndpoint & { types: string })[] = await db("webhook_endpoints")
    .where(id === undefined ? {} : { id })
    .orderBy(["created_at", "id"])
    .select(COLUMNS);
  return rows.map((row) => ({ ...row, types: JSON.parse(row.types) }));
}

export async function saveEndpoint(db: Queries, endpoint: StoredEndpoint): Promise<void> {
  const values = { ...endpoint, types: JSON.stringify(endpoint.types) };
  const row = Object.entries(COLUMNS).map(([key, column]) => [
    column,
    values[key as keyof typeof COLUMNS],
  ]);
  await db("webhook_endpoints").insert(Object.fromEntries(row)).onConflict("id").merge();
}

export async function deleteEndpoint(db: Queries, id: string): Promise<void> {
  await db("webhook_endpoints").where({ id }).delete();
}

const busyQueues = prepare<{ kind: string }>(
  "endpoint-queues",
  `select ${ENDPOINT_KIND} as kind from webhook_endpoints where disabled_at is null
   and exists (select 1 from outbox where kind = ${ENDPOINT_KIND} and due_at is not null)`,
);

/** Of the enabled endpoints that have something to send, now or later. */
export async function findEndpointQueues(db: Queries): Promise<string[]> {
  return (await busyQueues(db)).map(({ kind }) => kind);
}

export const webhookEndpointsTable: Table = {
  name: "webhook_endpoints",
  primaryKey: ["id"],
  clone: "empty",
  erase: "keep",
  sealed: { purpose: "webhook", columns: ["sealed_url", "sealed_secrets"] },
};
