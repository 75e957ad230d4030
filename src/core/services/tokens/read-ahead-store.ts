import { batched } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { forOneRequest } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Sql } from "../../../platform/database/sql.ts";
import type { Asked, Core, ReadAheadPart } from "../../core.ts";
import { findAccountByUuid } from "../accounts/store.ts";
import {
  JOINED_COLUMNS,
  type JoinedRow,
  toFoundToken,
  tokenByHash,
  tokenById,
  withAccount,
} from "./find-store.ts";

// One statement for a token and all that the rules will ask about it. It holds no rule: the rules
// ask their stores as ever, and what it has not brought along costs them a statement of its own.

/** Returns the core with which to answer this one request. */
export type ReadAhead = (core: Core, asked: Asked) => Promise<Core>;

type Row = JoinedRow & Record<`part_${number}`, string | null>;
type Select = (db: Queries, asked: Asked) => Promise<Row>;

const ASKED = {
  asked_n: "bigint",
  asked_hash: "text",
  asked_token_id: "uuid",
  asked_client_id: "text",
  asked_redeemable: "text",
  asked_access: "text",
  asked_other: "text",
} as const;

/** Reads nothing ahead, and nothing twice. */
export function coreForOneRequest(core: Core): Core {
  return { ...core, db: forOneRequest(core.db) };
}

/** `isToken` is the SQL condition that picks the row of `tokens`. */
export function defineReadAhead(
  name: string,
  allParts: ReadAheadPart<unknown>[],
  isToken = "tokens.hash = asked_hash",
): ReadAhead {
  const variants = new Map<string, Select>();

  return async (pooled, asked) => {
    const needed = allParts.map((part) => part.isNeeded?.(pooled) ?? true);
    const parts = allParts.filter((_, index) => needed[index]);
    const variant = `${name}-${needed.map(Number).join("")}`;
    const select = variants.get(variant) ?? prepareSelect(variant, parts, isToken);
    variants.set(variant, select);

    const row = await select(pooled.db, asked);
    const core = coreForOneRequest(pooled);
    const { db } = core;
    const token = toFoundToken(row);
    if (asked.hash) {
      tokenByHash.prime(db, [asked.hash], () => token);
    }
    if (token) {
      tokenById.prime(db, [token.id], () => token);
      findAccountByUuid.prime(db, [token.account.uuid], () => token.account);
    }
    for (const [index, part] of parts.entries()) {
      part.prime(db, () => JSON.parse(row[`part_${index}`] ?? "null"), token, asked);
    }
    return core;
  };
}

function prepareSelect(name: string, parts: ReadAheadPart<unknown>[], isToken: string): Select {
  const columns = (sql: Sql): string[] =>
    parts.map(
      ({ select, isShared }, index) =>
        `${isShared ? `case when asked_n = 0 then ${select(sql)} end` : select(sql)} as part_${index}`,
    );
  const select = prepare<Row>(
    name,
    (sql) => `
      select ${JOINED_COLUMNS}, ${columns(sql)} from ${sql.rows("asked", ASKED)}
      ${sql.leftJoin("tokens", isToken)}
      ${withAccount(sql)}
      order by asked_n`,
  );
  const shared = parts.flatMap(({ isShared }, index) =>
    isShared ? (`part_${index}` as const) : [],
  );

  return batched(async (db, requests: readonly Asked[]) => {
    const rows = await select(db, JSON.stringify(requests.map(toAskedRow)));
    for (const row of rows) {
      for (const column of shared) {
        row[column] = rows[0]?.[column] ?? null;
      }
    }
    return rows;
  });
}

function toAskedRow(asked: Asked, index: number): Record<keyof typeof ASKED, unknown> {
  return {
    asked_n: index,
    asked_hash: asked.hash,
    asked_token_id: asked.tokenId,
    asked_client_id: asked.clientID,
    asked_redeemable: asked.redeemable,
    asked_access: asked.access,
    asked_other: asked.other,
  };
}
