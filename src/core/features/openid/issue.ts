import { toSeconds } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { isDuplicateKey } from "../../../platform/database-fault.ts";
import type { Core } from "../../core.ts";
import { isReplayed } from "../../services/tokens/refresh-rule.ts";
import { lockToken } from "../../services/tokens/store.ts";
import { findStanding, type IssuedRow, insertIssued, type Standing } from "./issue-store.ts";
import {
  type Consumed,
  hashOf,
  type Payload,
  type RecordKey,
  readRecord,
  seal,
} from "./records.ts";
import { findRecord } from "./store.ts";

// What one answer of the token endpoint stores. A code or refresh token is used up by the statement
// that stores the tokens for it, so a fault between the two cannot cost a grant.

const REFRESH_TOKEN = "RefreshToken";

/** A code or a refresh token, as a client has sent it. */
export interface Presented extends RecordKey {
  isPublicClient: boolean;
}

export interface NewRecord extends RecordKey {
  payload: Payload;
  lifetimeInSeconds: number;
}

/** It counts as consumed once its use would be a replay. */
export async function readPresented(
  core: Core,
  presented: Presented,
): Promise<(Payload & Consumed) | undefined> {
  const record = await readRecord(core, presented);
  if (!record?.grantId) {
    return record;
  }
  const standing = await findStanding(core.db, record.grantId, hashOf(presented));
  const consumed = isSpent(core, presented, standing) ? toSeconds(core.clock.now()) : undefined;
  return { ...record, consumed };
}

function isSpent(core: Core, presented: Presented, standing: Standing): boolean {
  return presented.kind === REFRESH_TOKEN ? isReplayed(core, standing, presented) : standing.isUsed;
}

export async function saveIssued(core: Core, issued: NewRecord[]): Promise<void> {
  await insertIssued(core.db, await sealAll(core, issued));
}

/** Uses it, and saves what was issued for it. False if a rival has made that a replay. */
export async function redeem(core: Core, used: Presented, issued: NewRecord[]): Promise<boolean> {
  const rows = await sealAll(core, issued);
  const successor = rows[issued.findIndex(({ kind }) => kind === REFRESH_TOKEN)];
  if (!successor?.grantId) {
    throw new Error(`No refresh token was issued for the ${used.kind}`);
  }
  const { grantId } = successor;
  const use = { used, grantId, successor, others: rows.filter((row) => row !== successor) };
  // Those who have lost a turn queue up, or each of them could lose to every other.
  const inQueue = (): Promise<boolean> =>
    core.db.transaction(async (trx) => {
      await lockToken(trx, grantId);
      return takeTurn(core, trx, use);
    });

  for (let attempt = takeTurn(core, core.db, use); ; attempt = inQueue()) {
    try {
      return await attempt;
    } catch (error) {
      if (!isDuplicateKey(error)) {
        throw error;
      }
    }
  }
}

interface Use {
  used: Presented;
  grantId: string;
  successor: IssuedRow;
  others: IssuedRow[];
}

async function takeTurn(
  core: Core,
  db: Queries,
  { used, grantId, successor, others }: Use,
): Promise<boolean> {
  const hash = hashOf(used);
  const record = await findRecord(db, hash);
  const standing = await findStanding(db, grantId, hash);
  if (!record || isSpent(core, used, standing)) {
    return false;
  }
  await insertIssued(db, [
    { ...record, grantId, consumedAt: core.clock.now() },
    { predecessor: hash, turn: standing.lastTurn + 1, ...successor },
    ...others,
  ]);
  return true;
}

function sealAll(core: Core, issued: NewRecord[]): Promise<IssuedRow[]> {
  return Promise.all(issued.map((one) => seal(core, one, one.payload, one.lifetimeInSeconds)));
}
