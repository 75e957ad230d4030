import DataLoader from "dataloader";
import { isPostgres } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { sourceOf } from "../../model/request-meta.ts";
import type { IssuedToken } from "../../model/token.ts";
import { isRestricted } from "../../steps/client-access/client-access.ts";
import { type Completion, describeWay, nextStep, type SignedIn } from "../sign-in/sign-in.ts";
import { recordSignInsIfUnchanged } from "./batch-store.ts";
import { isLoneToken, mintLoneToken } from "./mint-tokens.ts";
import { type TokenOrder, toIssued, toRow } from "./token-rows.ts";

/** In milliseconds. About what one hash takes, so that the wait ends before the queue does. */
const WAIT_PER_QUEUED_HASH = 12;
const LONGEST_WAIT = 60;

export type QuickIssuer = (order: TokenOrder) => Promise<IssuedToken | undefined>;

type Parts = Pick<Core, "settings" | "db" | "keyring" | "hasher">;

/**
 * The usual sign-in, in one round trip instead of a transaction's seven. It stands only if nobody
 * has locked the account since it was read, which every change and every failed guess does.
 * Undefined means: take the full way.
 */
export async function signInQuickly(
  core: Core,
  account: Account,
  recipient: Completion,
): Promise<SignedIn | undefined> {
  const { client, meta, isHosted } = recipient;
  const isUsual = isLoneToken(recipient) && !isHosted && !isRestricted(client ?? meta.backend);
  if (!isPostgres(core.db) || !isUsual || nextStep(core, account, recipient)) {
    return undefined;
  }
  const token = await core.issueQuickly({ account, recipient, now: core.clock.now() });
  return token && { ok: true, account, token };
}

/** While hashes queue up, the sign-ins that are through wait a moment, and share one commit. */
export function createQuickIssuer(parts: Parts): QuickIssuer {
  function gather(issue: () => void): void {
    const queued = parts.hasher.waiting() / parts.settings.argon2.threads;
    if (queued > 1) {
      setTimeout(issue, Math.min((queued - 1) * WAIT_PER_QUEUED_HASH, LONGEST_WAIT));
    } else {
      issue();
    }
  }
  const loader = new DataLoader((orders: readonly TokenOrder[]) => issueAll(parts, orders), {
    cache: false,
    batchScheduleFn: (issue) => setImmediate(gather, issue),
  });
  return (order) => loader.load(order);
}

async function issueAll(
  parts: Parts,
  orders: readonly TokenOrder[],
): Promise<(IssuedToken | undefined)[]> {
  const signer = parts.keyring.lastSigner();
  const signIns = await Promise.all(
    orders.map(async (order) => {
      const minted = await mintLoneToken(parts, order, signer);
      return {
        account: order.account,
        source: sourceOf(order.recipient.meta),
        way: describeWay(order.recipient),
        token: toRow(order, minted),
        issued: toIssued(order, minted),
      };
    }),
  );
  const recorded = await recordSignInsIfUnchanged(parts.db, signer.kid, signIns);
  return signIns.map(({ token, issued }) => (recorded.includes(token.id) ? issued : undefined));
}
