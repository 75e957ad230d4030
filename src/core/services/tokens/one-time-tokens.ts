import { randomUUID } from "node:crypto";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { type Account, isVerified } from "../../model/account.ts";
import type { Client } from "../../model/client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { ONE_TIME_LIFETIMES, type OneTimePurpose } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { lockAccount } from "../accounts/store.ts";
import { readClient } from "../clients/find-client.ts";
import { findToken } from "./find-store.ts";
import { endToken, insertToken } from "./store.ts";

/** The app that the visitor came from, and is led back to. */
export interface ReturnTo {
  client?: Client | undefined;
  state?: string | undefined;
}

export interface OneTimeToken extends ReturnTo {
  id: string;
  account: Account;
  lifetime: number;
  /** Of the sign-in that it is about, if it is about one. */
  provedAt: number;
}

export type OneTimeTokenRefusal = Refused<"bad_link">;

/** Call with the account locked, so that the link cannot outlive a change of its address. */
export async function createOneTimeToken(
  core: Core,
  trx: Transaction,
  account: Account,
  purpose: OneTimePurpose,
  { client, state, provedAt }: ReturnTo & { provedAt?: number },
): Promise<{ id: string; key: string; expiresAt: number }> {
  const now = core.clock.now();
  const link = {
    id: randomUUID(),
    key: randomSecret(),
    expiresAt: now + ONE_TIME_LIFETIMES[purpose],
  };
  await insertToken(trx, {
    id: link.id,
    hash: hashSecret(link.key),
    accountId: account.id,
    purpose,
    protocol: "entrecode",
    clientID: client?.clientID ?? null,
    appState: state,
    provedAt,
    issuedAt: now,
    expiresAt: link.expiresAt,
  });
  return link;
}

/** Changes nothing, as mail scanners open every link. */
export function readOneTimeToken(core: Core, purpose: OneTimePurpose, key: string): Read {
  return readLive(core, core.db, purpose, key);
}

type Read = Promise<Success<{ link: OneTimeToken }> | OneTimeTokenRefusal>;

async function readLive(core: Core, db: Queries, purpose: OneTimePurpose, key: string): Read {
  const token = await findToken(db, purpose, hashSecret(key));
  if (!token) {
    return badOneTimeToken("unknown");
  }
  const state = token.appState ?? undefined;
  if (token.endedAt !== null) {
    return { ...badOneTimeToken("spent", state), isVerified: isVerified(token.account) };
  }
  if ((token.expiresAt ?? 0) <= core.clock.now()) {
    return badOneTimeToken("expired", state);
  }
  const client = await readClient(core, db, token.clientID);
  const lifetime = (token.expiresAt ?? 0) - token.issuedAt;
  const { id, account, provedAt } = token;
  return { ok: true, link: { id, account, client, state, lifetime, provedAt } };
}

/** Runs `act` once for a token, with its account locked, in the transaction that spends it. */
export function spendOneTimeToken<Outcome>(
  core: Core,
  purpose: OneTimePurpose,
  key: string,
  act: (trx: Transaction, link: OneTimeToken) => Promise<Outcome>,
): Promise<Outcome | OneTimeTokenRefusal> {
  return core.db.transaction(async (trx) => {
    const found = await findToken(trx, purpose, hashSecret(key));
    if (found) {
      await lockAccount(trx, found.account.id);
    }
    const read = await readLive(core, trx, purpose, key);
    if (!read.ok) {
      return read;
    }
    await endToken(trx, read.link.id, core.clock.now());
    return act(trx, read.link);
  });
}

export function badOneTimeToken(
  fault: OneTimeTokenRefusal["fault"],
  state?: string,
): OneTimeTokenRefusal {
  return refuse("bad_link", { fault, state });
}
