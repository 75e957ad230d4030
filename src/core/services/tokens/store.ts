import type { Knex } from "knex";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import {
  type FoundToken,
  KEPT_AFTER_END,
  type NewToken,
  type Protocol,
  TOKEN_PURPOSES,
  type TokenPurpose,
  type TokenSelection,
} from "../../model/token.ts";
import { findToken } from "./find-store.ts";

/** The columns that a new token has, as `toTokenRow` names them. */
export const TOKEN_COLUMNS = [
  "id",
  "hash",
  "account_id",
  "purpose",
  "protocol",
  "client_id",
  "backend_id",
  "app_state",
  "ip_address",
  "user_agent",
  "device_name",
  "family_id",
  "family_ends_at",
  "session_id",
  "methods",
  "proved_at",
  "is_silent",
  "waivers",
  "issued_at",
  "expires_at",
] as const;

type TokenRow = Record<(typeof TOKEN_COLUMNS)[number], string | number | null | undefined>;

const insertRow = prepare(
  "insert-token",
  `insert into tokens (${TOKEN_COLUMNS}) values (${TOKEN_COLUMNS.map(() => "?")})`,
);

/** An OpenID grant joins the session that its client has in that browser, or else begins its own. */
export function joinedSid(
  clientID: string,
  accountId: string,
  sessionId: string,
  own: string,
): string {
  return `coalesce((
    select sid from tokens
    where client_id = ${clientID} and account_id = ${accountId} and session_id = ${sessionId}
      and sid is not null and ended_at is null
    limit 1
  ), ${own})`;
}

const insertOpenIdGrant = prepare(
  "insert-openid-grant",
  `insert into tokens (${TOKEN_COLUMNS}, sid)
   values (${TOKEN_COLUMNS.map(() => "?")}, ${joinedSid("?", "?", "?", "?")})`,
);

export async function insertToken(db: Queries, token: NewToken): Promise<void> {
  const row = toTokenRow(token);
  const values = TOKEN_COLUMNS.map((column) => row[column]);
  const { clientID, accountId, sessionId, sid } = token;
  await (sid
    ? insertOpenIdGrant(db, ...values, clientID, accountId, sessionId, sid)
    : insertRow(db, ...values));
}

export function toTokenRow(token: NewToken): TokenRow {
  return {
    id: token.id,
    hash: token.hash,
    account_id: token.accountId,
    purpose: token.purpose,
    protocol: token.protocol,
    client_id: token.clientID,
    backend_id: token.backendID,
    app_state: token.appState,
    ip_address: token.ipAddress,
    user_agent: token.userAgent,
    device_name: token.deviceName,
    family_id: token.family?.id,
    family_ends_at: token.family?.endsAt,
    session_id: token.sessionId,
    methods: token.methods && JSON.stringify(token.methods),
    proved_at: token.provedAt,
    is_silent: token.isSilent ? 1 : undefined,
    waivers: token.waivers && JSON.stringify(token.waivers),
    issued_at: token.issuedAt,
    expires_at: token.expiresAt,
  };
}

function liveTokens(db: Queries, purpose: TokenPurpose, now: number): Knex.QueryBuilder {
  return db("tokens")
    .where({ purpose, ended_at: null })
    .where((unexpired) => unexpired.whereNull("expires_at").orWhere("expires_at", ">", now));
}

/** Those of the accounts that have a live token for this purpose. */
export function findTokenHolders(
  db: Queries,
  accountIds: number[],
  purpose: TokenPurpose,
  now: number,
): Promise<number[]> {
  return liveTokens(db, purpose, now).whereIn("account_id", accountIds).pluck("account_id");
}

export async function findLiveAccessToken(
  db: Queries,
  accountId: number,
  protocol: Protocol,
  now: number,
): Promise<(FoundToken & { hash: string }) | undefined> {
  const live = liveTokens(db, "access", now).where({ account_id: accountId, protocol });
  const hash: string | undefined = (await live.first("hash"))?.hash;
  const token = hash && (await findToken(db, "access", hash));
  return token ? { ...token, hash } : undefined;
}

/** The family's access tokens stay valid, but the next one stands for the device from now on. */
export async function markRotated(
  db: Queries,
  { accountId, familyId, refreshId }: { accountId: number; familyId: string; refreshId: string },
  now: number,
): Promise<void> {
  await db("tokens")
    .where({ account_id: accountId, family_id: familyId, rotated_at: null })
    .where((used) => used.where({ purpose: "access" }).orWhere({ id: refreshId }))
    .update({ rotated_at: now });
}

export async function lockToken(trx: Transaction, id: string): Promise<void> {
  await trx("tokens").where({ id }).forUpdate().select("id");
}

/** Ended ones too, so that the ID which a device had before still leads to it. */
export async function moveToSession(
  db: Queries,
  accountId: number,
  { from, to }: { from: string; to: string },
): Promise<void> {
  await db("tokens").where({ account_id: accountId, session_id: from }).update({ session_id: to });
}

export async function setMethods(db: Queries, id: string, methods: SignInMethods): Promise<void> {
  await db("tokens")
    .where({ id })
    .update({ methods: JSON.stringify(methods) });
}

export async function markUsed(db: Queries, id: string, now: number): Promise<void> {
  await db("tokens").where({ id }).update({ used_at: now });
}

export async function setTokenExpiry(db: Queries, id: string, expiresAt: number): Promise<void> {
  await db("tokens").where({ id }).update({ expires_at: expiresAt });
}

/** False if it had ended already. */
export async function endToken(db: Queries, id: string, now: number): Promise<boolean> {
  const changed = await db("tokens").where({ id, ended_at: null }).update({ ended_at: now });
  return changed > 0;
}

export async function endTokensById(db: Queries, ids: string[], now: number): Promise<void> {
  await db("tokens").whereIn("id", ids).whereNull("ended_at").update({ ended_at: now });
}

export async function endTokens(db: Queries, which: TokenSelection, now: number): Promise<void> {
  await db("tokens")
    .where({ account_id: which.accountId, ended_at: null })
    .where({
      ...(which.protocol && { protocol: which.protocol }),
      ...(which.clientID && { client_id: which.clientID }),
      ...(which.familyId && { family_id: which.familyId }),
    })
    .whereIn("purpose", which.purposes ?? TOKEN_PURPOSES)
    .whereNotIn("id", which.except ?? [])
    .update({ ended_at: now });
}

export async function endClientTokens(db: Queries, clientID: string, now: number): Promise<void> {
  await db("tokens")
    .where({ ended_at: null })
    .where((its) => its.where({ client_id: clientID }).orWhere({ backend_id: clientID }))
    .whereIn("purpose", ["access", "refresh", "grant"])
    .update({ ended_at: now });
}

export const tokensTable: Table = {
  name: "tokens",
  primaryKey: ["id"],
  clone: "empty",
  erase: "delete",
  merge: "erase",
  retention: [
    // An ended grant that still has its sid stands for a logout which is yet to be sent.
    (rows, now) => rows.where("ended_at", "<", now - KEPT_AFTER_END).whereNull("sid"),
    // An expired access token still stands for its device while its family lives.
    (rows, now) =>
      rows
        .where("expires_at", "<", now - KEPT_AFTER_END)
        .whereRaw("coalesce(family_ends_at, expires_at) < ?", [now - KEPT_AFTER_END])
        .whereRaw("(sid is null or coalesce(ended_at, is_doubted) is null)"),
  ],
};
