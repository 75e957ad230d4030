import { randomUUID } from "node:crypto";
import type { Knex } from "knex";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import type { ClientLimits } from "../../model/client.ts";
import { toClient } from "../../model/client-definition.ts";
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
import { ACCOUNT_COLUMNS, type AccountRow, toAccount } from "../accounts/store.ts";

interface JoinedRow extends AccountRow {
  token_id: string;
  hash: string;
  purpose: TokenPurpose;
  client_id: string | null;
  backend_id: string | null;
  app_state: string | null;
  device_name: string | null;
  family_id: string | null;
  family_ends_at: number;
  session_id: string | null;
  sid: string | null;
  methods: string | null;
  proved_at: number | null;
  is_silent: number | null;
  waivers: string | null;
  client_definition: string | null;
  backend_definition: string | null;
  issued_at: number;
  used_at: number | null;
  expires_at: number | null;
  ended_at: number | null;
}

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

// It joins the session that its client has in that browser, or else begins one.
const insertOpenIdGrant = prepare(
  "insert-openid-grant",
  `insert into tokens (${TOKEN_COLUMNS}, sid) values (${TOKEN_COLUMNS.map(() => "?")}, coalesce((
     select sid from tokens
     where client_id = ? and account_id = ? and session_id = ?
       and sid is not null and ended_at is null
     limit 1
   ), ?))`,
);

const WITH_ACCOUNT = `
  select ${ACCOUNT_COLUMNS}, tokens.id as token_id, hash, purpose, client_id, backend_id, app_state,
    device_name, family_id, family_ends_at, session_id, sid, methods, proved_at, is_silent, waivers,
    issued_at, used_at, expires_at, ended_at,
    (select definition from clients where clients.client_id = tokens.client_id) as client_definition,
    (select definition from clients where clients.client_id = backend_id) as backend_definition
  from tokens join accounts on accounts.id = tokens.account_id`;

const byHashes = prepare<JoinedRow>(
  "tokens-by-hash",
  `${WITH_ACCOUNT} where purpose = ? and hash in (?)`,
);
const byId = prepare<JoinedRow>(
  "token-by-id",
  `${WITH_ACCOUNT} where purpose in (?) and tokens.id = ?`,
);

export async function insertToken(db: Queries, token: NewToken): Promise<void> {
  const row = toTokenRow(token);
  const values = TOKEN_COLUMNS.map((column) => row[column]);
  const { purpose, protocol, clientID, accountId, sessionId } = token;
  await (purpose === "grant" && protocol === "openid"
    ? insertOpenIdGrant(db, ...values, clientID, accountId, sessionId, randomUUID())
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

/** By hash. */
export async function findTokens(
  db: Queries,
  purpose: TokenPurpose,
  hashes: string[],
): Promise<Map<string, FoundToken>> {
  const rows = await byHashes(db, purpose, hashes);
  return new Map(rows.map((row) => [row.hash, toToken(row)]));
}

export async function findToken(
  db: Queries,
  purpose: TokenPurpose,
  hash: string,
): Promise<FoundToken | undefined> {
  return (await findTokens(db, purpose, [hash])).get(hash);
}

/** An access token or a browser session. */
export function findAccessOrSessionToken(db: Queries, id: string): Promise<FoundToken | undefined> {
  return findTokenById(db, ["access", "session"], id);
}

export async function findTokenById(
  db: Queries,
  purposes: TokenPurpose[],
  id: string,
): Promise<FoundToken | undefined> {
  const [row] = await byId(db, purposes, id);
  return row && toToken(row);
}

function toToken(row: JoinedRow): FoundToken {
  return {
    id: row.token_id,
    purpose: row.purpose,
    clientID: row.client_id,
    backendID: row.backend_id,
    appState: row.app_state,
    deviceName: row.device_name,
    family: row.family_id ? { id: row.family_id, endsAt: row.family_ends_at } : undefined,
    sessionId: row.session_id,
    sid: row.sid,
    methods: toMethods(row.methods),
    // Data format 1 has no such time. No proof is later than its token, whatever two clocks say.
    provedAt: Math.min(row.proved_at ?? row.issued_at, row.issued_at),
    isSilent: row.is_silent === 1,
    waivers: row.waivers ? JSON.parse(row.waivers) : undefined,
    storedClient: toLimits(row.client_definition),
    storedBackend: toLimits(row.backend_definition),
    issuedAt: row.issued_at,
    usedAt: row.used_at,
    expiresAt: row.expires_at,
    endedAt: row.ended_at,
    account: toAccount(row),
  };
}

function toLimits(definition: string | null): ClientLimits | undefined {
  return definition ? toClient(JSON.parse(definition)) : undefined;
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

/** Whether the same sign-in has been passed on to the same client, and still holds there. */
export async function hasGrantLike(db: Queries, grant: NewToken): Promise<boolean> {
  const like = liveTokens(db, "grant", grant.issuedAt).where({
    account_id: grant.accountId,
    protocol: grant.protocol,
    client_id: grant.clientID,
    session_id: grant.sessionId,
    proved_at: grant.provedAt,
  });
  return (await like.first("id")) !== undefined;
}

/** Data format 1 has none for a sign-in by password alone. */
function toMethods(stored: string | null): SignInMethods {
  return stored ? JSON.parse(stored) : ["password"];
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
