import { batchedByKey } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { columnsOf, type Fields, type Sql, selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { ClientLimits } from "../../model/client.ts";
import { toClient } from "../../model/client-definition.ts";
import type { FoundToken, TokenPurpose } from "../../model/token.ts";
import { ACCOUNT_COLUMNS, type AccountRow, toAccount } from "../accounts/store.ts";

// Reading a token, with its account and the limits of its clients.

interface TokenRow {
  token_id: string;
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

export type JoinedRow = TokenRow & AccountRow;

const OWN_COLUMNS = `purpose client_id backend_id app_state device_name family_id family_ends_at
  session_id sid methods proved_at is_silent waivers issued_at used_at expires_at ended_at`;

function tokenFields(table: string): Fields {
  const definitionOf = (column: string): string =>
    `(select definition from clients where clients.client_id = ${table}.${column})`;
  return {
    token_id: `${table}.id`,
    ...columnsOf(table, OWN_COLUMNS.split(/\s+/)),
    client_definition: definitionOf("client_id"),
    backend_definition: definitionOf("backend_id"),
  };
}

export const JOINED_COLUMNS = `${ACCOUNT_COLUMNS}, ${selection(tokenFields("tokens"))}`;

function tokenBy(column: "hash" | "id", type: "text" | "uuid"): TokenLookup {
  const find = batchedByKey<JoinedRow>(
    `tokens-by-${column}`,
    { table: "tokens", column, type },
    JOINED_COLUMNS,
    withAccount,
  );
  return lookup(async (db, key) => toFoundToken(await find(db, key)));
}

export function withAccount(sql: Sql): string {
  return sql.leftJoin("accounts", "accounts.id = tokens.account_id");
}

type TokenLookup = Lookup<[key: string], FoundToken | undefined>;

export const tokenByHash: TokenLookup = tokenBy("hash", "text");
export const tokenById: TokenLookup = tokenBy("id", "uuid");

export async function findToken(
  db: Queries,
  purpose: TokenPurpose,
  hash: string,
): Promise<FoundToken | undefined> {
  const token = await tokenByHash(db, hash);
  return token?.purpose === purpose ? token : undefined;
}

export async function findTokenById(
  db: Queries,
  purposes: TokenPurpose[],
  id: string,
): Promise<FoundToken | undefined> {
  const token = await tokenById(db, id);
  return token && purposes.includes(token.purpose) ? token : undefined;
}

/** An access token or a browser session. */
export function findAccessOrSessionToken(db: Queries, id: string): Promise<FoundToken | undefined> {
  return findTokenById(db, ["access", "session"], id);
}

/** The browser session that the token stems from. */
export const PARENT_SESSION: ReadAheadPart<TokenRow | null> = {
  select: (sql) =>
    sql.object(
      tokenFields("parent"),
      "from tokens as parent where parent.id = tokens.session_id and parent.account_id = accounts.id",
    ),
  prime(db, read, token): void {
    const row = read();
    if (token && row) {
      tokenById.prime(db, [row.token_id], () => toToken(row, token.account));
    }
  },
};

/** Undefined for a row whose join has found nothing. */
export function toFoundToken(row: JoinedRow | undefined): FoundToken | undefined {
  return row?.token_id ? toToken(row, toAccount(row)) : undefined;
}

function toToken(row: TokenRow, account: Account): FoundToken {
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
    // Data format 1 has none for a sign-in by password alone.
    methods: row.methods ? JSON.parse(row.methods) : ["password"],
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
    account,
  };
}

function toLimits(definition: string | null): ClientLimits | undefined {
  return definition ? toClient(JSON.parse(definition)) : undefined;
}
