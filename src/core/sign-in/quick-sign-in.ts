import { isPostgres } from "../../platform/database/dialects.ts";
import type { Account } from "../accounts/account.ts";
import type { Core } from "../core.ts";
import { isLoneToken, mintLoneToken } from "../tokens/issue-token.ts";
import { toIssued, toRow } from "../tokens/record-token.ts";
import { sourceOf } from "../visitors/visitor.ts";
import { type Completion, nextStep, type SignedIn } from "./complete-sign-in.ts";
import { recordSignInIfUnchanged } from "./store.ts";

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
  if (!isPostgres(core.db) || !isLoneToken(recipient) || nextStep(core, account, recipient)) {
    return undefined;
  }
  const grant = { account, recipient, now: core.clock.now() };
  const signer = core.keyring.lastSigner();
  const minted = await mintLoneToken(core, grant, signer);

  const read = { account, kid: signer.kid };
  const source = sourceOf(recipient.visitor);
  const isRecorded = await recordSignInIfUnchanged(core.db, read, source, toRow(grant, minted));
  return isRecorded ? { ok: true, account, token: toIssued(grant, minted) } : undefined;
}
