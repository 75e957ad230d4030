import { randomUUID } from "node:crypto";
import { DAY, HOUR } from "../../platform/clock.ts";
import type { Queries, Transaction } from "../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../platform/secrets.ts";
import type { Account } from "../accounts/account.ts";
import { lockAccount } from "../accounts/store.ts";
import type { Client } from "../clients/client.ts";
import { clientNamed } from "../clients/find-client.ts";
import type { Core } from "../core.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { endToken, findToken, insertToken, type LinkPurpose } from "../tokens/store.ts";

export type { LinkPurpose };

export const LINK_LIFETIMES: Record<LinkPurpose, number> = {
  "verify-email": 3 * DAY,
  "reset-password": HOUR,
  "confirm-email": DAY,
  "undo-email": 7 * DAY,
};

/** The app that the visitor came from, and is led back to. */
export interface WayBack {
  client?: Client | undefined;
  state?: string | undefined;
}

export interface MailLink extends WayBack {
  id: string;
  account: Account;
}

export type LinkRefusal = Refusal<"bad_link", { fault: "unknown" | "expired" | "spent" }>;

/** Call with the account locked, so that the link cannot outlive a change of its address. */
export async function createLink(
  core: Core,
  trx: Transaction,
  account: Account,
  purpose: LinkPurpose,
  { client, state }: WayBack,
): Promise<{ id: string; key: string }> {
  const link = { id: randomUUID(), key: randomSecret() };
  const now = core.clock.now();
  await insertToken(trx, {
    id: link.id,
    hash: hashSecret(link.key),
    accountId: account.id,
    purpose,
    protocol: "entrecode",
    clientID: client?.clientID ?? null,
    appState: state,
    issuedAt: now,
    expiresAt: now + LINK_LIFETIMES[purpose],
  });
  return link;
}

/** Changes nothing, as mail scanners open every link. */
export async function readLink(
  core: Core,
  purpose: LinkPurpose,
  key: string,
  db: Queries = core.db,
): Promise<Success<{ link: MailLink }> | LinkRefusal> {
  const token = await findToken(db, purpose, hashSecret(key));
  if (!token) {
    return badLink("unknown");
  }
  if (token.endedAt !== null) {
    return badLink("spent");
  }
  if ((token.expiresAt ?? 0) <= core.clock.now()) {
    return badLink("expired");
  }
  const client = await clientNamed(core, token.clientID, db);
  const state = token.appState ?? undefined;
  return { ok: true, link: { id: token.id, account: token.account, client, state } };
}

/** Runs `act` once for a link, in the transaction that spends it, with its account locked. */
export function spendLink<Outcome>(
  core: Core,
  purpose: LinkPurpose,
  key: string,
  act: (trx: Transaction, link: MailLink) => Promise<Outcome>,
): Promise<Outcome | LinkRefusal> {
  return core.db.transaction(async (trx) => {
    const read = await readLink(core, purpose, key, trx);
    if (!read.ok) {
      return read;
    }
    const account = await lockAccount(trx, read.link.account.id);
    if (!account || !(await endToken(trx, read.link.id, core.clock.now()))) {
      return badLink("spent");
    }
    return act(trx, { ...read.link, account });
  });
}

export function badLink(fault: LinkRefusal["fault"]): LinkRefusal {
  return refuse("bad_link", { fault });
}
