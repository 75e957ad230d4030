import type { Knex } from "knex";
import { SECOND } from "../../../platform/clock.ts";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import { lockTable } from "../../../platform/database/dialects.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import type { Core } from "../../core.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { PENDING_CHANGES, type Protocol, type TokenPurpose } from "../../model/token.ts";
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

function readerForTokens(handles: Handles, accountId: number): Promise<Reader> {
  return readerFor(handles, (db) => db("tokens").where({ account_id: accountId }));
}

export async function findDevices(
  handles: Handles,
  { accountId, tokenId }: { accountId: number; tokenId?: string | undefined },
  request: PageRequest<DeviceOrder>,
  now: number,
): Promise<Page<Device>> {
  const db = await readerForTokens(handles, accountId);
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

const SIGN_IN_PURPOSES: TokenPurpose[] = ["access", "refresh", "session", "grant"];

/** The same for all tokens of one browser, and of one family. */
const DEVICE_ID = "coalesce(session_id, family_id, id)";

export interface DeviceToken extends Omit<Device, "tokenId" | "expiresAt"> {
  /** Of the device. */
  id: string;
  protocol: Protocol;
  clientID: string | null;
}

export interface DeviceRange {
  skip: number;
  size: number;
}

/** For each device the newest token of each client. Newest first, and whole devices only. */
export async function findDeviceTokens(
  core: Core,
  accountId: number,
  { skip, size, only }: DeviceRange & { only?: string },
): Promise<DeviceToken[]> {
  const db = await readerForTokens(core, accountId);
  const now = core.clock.now();
  const { lifetime, idle = lifetime } = core.settings.sessions;
  const tokens = liveTokens(db, accountId, now)
    .whereIn("purpose", ["access", "session", "grant"])
    .whereNull("rotated_at")
    .whereRaw("(purpose <> 'session' or (issued_at > ? and coalesce(used_at, issued_at) > ?))", [
      now - lifetime,
      now - idle,
    ])
    .select("*", {
      device: db.raw(DEVICE_ID),
      latest: db.raw(`max(issued_at) over (partition by ${DEVICE_ID})`),
      nth: db.raw(
        `row_number() over (partition by ${DEVICE_ID}, client_id order by issued_at desc)`,
      ),
    });
  if (only) {
    tokens.whereRaw(`${DEVICE_ID} = ?`, [only]);
  }
  const ranked = db
    .from(tokens.as("live"))
    .where({ nth: 1 })
    .select("*", { place: db.raw("dense_rank() over (order by latest desc, device)") });
  return db
    .from(ranked.as("ranked"))
    .whereBetween("place", [skip + 1, skip + size])
    .orderBy("place")
    .orderBy("issued_at", "desc")
    .select({
      id: "device",
      protocol: "protocol",
      clientID: "client_id",
      name: "device_name",
      ipAddress: "ip_address",
      userAgent: "user_agent",
      issuedAt: "issued_at",
    });
}

/** A browser gets a new ID with each sign-in. This is the present one, given any that it has had. */
export async function findDeviceId(db: Queries, accountId: number, id: string): Promise<string> {
  const session = db("tokens").where({ id, account_id: accountId, purpose: "session" });
  return (await session.first("session_id"))?.session_id ?? id;
}

/** Returns how many live ones it ended. */
export async function endDeviceTokens(
  db: Queries,
  accountId: number,
  { only, except }: { only?: string; except?: string | undefined },
  now: number,
): Promise<number> {
  function end(rows: Knex.QueryBuilder): Promise<number> {
    if (only) {
      rows.whereRaw(`${DEVICE_ID} = ?`, [only]);
    }
    if (except) {
      rows.whereRaw(`${DEVICE_ID} <> ?`, [except]);
    }
    return rows.update({ ended_at: now });
  }
  const live = await end(liveTokens(db, accountId, now).whereIn("purpose", SIGN_IN_PURPOSES));
  // An app may keep its own session after its grant has expired, and has to be told too.
  await end(db("tokens").where({ account_id: accountId, ended_at: null }).whereNotNull("sid"));
  return live;
}

/** With the browsers that were trusted since. */
export async function endSignInsSince(
  trx: Transaction,
  accountId: number,
  since: number,
  now: number,
): Promise<void> {
  await trx("tokens")
    .where({ account_id: accountId, ended_at: null })
    .whereIn("purpose", [...SIGN_IN_PURPOSES, "trusted-browser"])
    .whereRaw("coalesce(proved_at, issued_at) >= ?", [since])
    .update({ ended_at: now });
}

/** The browsers in which a client has a grant from a sign-in of that second. */
export function findGrantDevices(
  db: Queries,
  { accountId, clientID, provedAt }: { accountId: number; clientID: string; provedAt: number },
  now: number,
): Promise<string[]> {
  return liveTokens(db, accountId, now)
    .where({ purpose: "grant", client_id: clientID })
    .whereRaw("coalesce(proved_at, issued_at) between ? and ?", [provedAt, provedAt + SECOND - 1])
    .whereNotNull("session_id")
    .distinct()
    .pluck("session_id");
}

/** Spares the guests that have no permissions and no role, as they could never get in again. */
export async function endEveryonesTokens(trx: Transaction, now: number): Promise<void> {
  // Or a session that is being ended could meanwhile get an app a grant, which would outlive it.
  await lockTable(trx, "accounts");
  await trx("tokens")
    .where({ ended_at: null })
    .whereIn("purpose", [...SIGN_IN_PURPOSES, ...PENDING_CHANGES, "trusted-browser"])
    .whereNot((guests) =>
      guests
        .whereRaw("coalesce(methods, '') like ?", ['["anonymous"%'])
        .whereIn(
          "account_id",
          trx("accounts")
            .where({ email: null, username: null, permissions: "[]", admin_role: null })
            .select("id"),
        ),
    )
    .update({ ended_at: now });
  await trx("sign_in_attempts").where({ used_at: null }).update({ used_at: now });
}

function liveTokens(db: Queries, accountId: number, now: number): Knex.QueryBuilder {
  return db("tokens")
    .where({ account_id: accountId, ended_at: null })
    .whereRaw("coalesce(family_ends_at, expires_at, ?) > ?", [now + 1, now]);
}
