import type { Queries } from "../../platform/database/database.ts";
import type { Page, PageRequest } from "../listing/listing.ts";
import { readPage } from "../listing/store.ts";
import { liveTokens } from "../tokens/store.ts";

/** A live access token, as its owner sees it. */
export interface Device {
  tokenId: string;
  ipAddress: string | null;
  userAgent: string | null;
  issuedAt: number;
  expiresAt: number | null;
}

const SORT_COLUMNS = { accessTokenID: "id", issued: "issued_at", validUntil: "expires_at" };

export type DeviceOrder = keyof typeof SORT_COLUMNS;

export function findDevices(
  db: Queries,
  { accountId, tokenId }: { accountId: number; tokenId?: string | undefined },
  request: PageRequest<DeviceOrder>,
  now: number,
): Promise<Page<Device>> {
  const rows = liveTokens(db, "access", now)
    .where({ account_id: accountId, ...(tokenId && { id: tokenId }) })
    .select({
      tokenId: "id",
      ipAddress: "ip_address",
      userAgent: "user_agent",
      issuedAt: "issued_at",
      expiresAt: "expires_at",
    });
  return readPage(rows, request, SORT_COLUMNS, ["issued_at", "id"]);
}
