import type { Knex } from "knex";
import type { Queries } from "../../../platform/database/database.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import type { Protocol } from "../../model/token.ts";
import { readPage } from "../../services/paging-store.ts";

/** A sign-in that still works: a live access token, or the newest of a live family. */
export interface Device {
  tokenId: string;
  name: string | null;
  ipAddress: string | null;
  userAgent: string | null;
  issuedAt: number;
  expiresAt: number | null;
}

const SORT_COLUMNS = { accessTokenID: "id", issued: "issued_at", validUntil: "expiresAt" };

export type DeviceOrder = keyof typeof SORT_COLUMNS;

export function findDevices(
  db: Queries,
  { accountId, tokenId }: { accountId: number; tokenId?: string | undefined },
  request: PageRequest<DeviceOrder>,
  now: number,
): Promise<Page<Device>> {
  const rows = liveTokens(db, accountId, now)
    .where({ purpose: "access" })
    .where(tokenId ? { id: tokenId } : { rotated_at: null })
    .select({
      tokenId: "id",
      name: "device_name",
      ipAddress: "ip_address",
      userAgent: "user_agent",
      issuedAt: "issued_at",
      expiresAt: db.raw("coalesce(family_ends_at, expires_at)"),
    });
  return readPage(rows, request, SORT_COLUMNS, ["issued_at", "id"]);
}

/** The same for all tokens of one browser, and of one family. */
const DEVICE_ID = "coalesce(session_id, family_id, id)";

export interface DeviceToken extends Omit<Device, "tokenId" | "expiresAt"> {
  /** Of the device. */
  id: string;
  protocol: Protocol;
  clientID: string | null;
}

/** Newest first. */
export function findDeviceTokens(
  db: Queries,
  accountId: number,
  now: number,
  limit: number,
): Promise<DeviceToken[]> {
  return liveTokens(db, accountId, now)
    .whereIn("purpose", ["access", "session", "grant"])
    .whereNull("rotated_at")
    .orderBy("issued_at", "desc")
    .limit(limit)
    .select({
      id: db.raw(DEVICE_ID),
      protocol: "protocol",
      clientID: "client_id",
      name: "device_name",
      ipAddress: "ip_address",
      userAgent: "user_agent",
      issuedAt: "issued_at",
    });
}

/** Returns how many it ended. */
export function endDeviceTokens(
  db: Queries,
  accountId: number,
  { only, except }: { only?: string; except?: string | undefined },
  now: number,
): Promise<number> {
  const rows = liveTokens(db, accountId, now).whereIn("purpose", [
    "access",
    "refresh",
    "session",
    "grant",
  ]);
  if (only) {
    rows.whereRaw(`${DEVICE_ID} = ?`, [only]);
  }
  if (except) {
    rows.whereRaw(`${DEVICE_ID} <> ?`, [except]);
  }
  return rows.update({ ended_at: now });
}

function liveTokens(db: Queries, accountId: number, now: number): Knex.QueryBuilder {
  return db("tokens")
    .where({ account_id: accountId, ended_at: null })
    .whereRaw("coalesce(family_ends_at, expires_at, ?) > ?", [now + 1, now]);
}
