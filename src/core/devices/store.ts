import type { Queries } from "../../platform/database/database.ts";
import type { Page, PageRequest } from "../listing/listing.ts";
import { readPage } from "../listing/store.ts";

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
  const rows = db("tokens")
    .where({ account_id: accountId, purpose: "access", ended_at: null })
    .where(tokenId ? { id: tokenId } : { rotated_at: null })
    .whereRaw("coalesce(family_ends_at, expires_at, ?) > ?", [now + 1, now])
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
