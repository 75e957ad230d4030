import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, type EmailProof, isVerified } from "../../model/account.ts";
import { type Actor, signInOf } from "../../model/actor.ts";
import { rankOf } from "../../model/admin-role.ts";
import { type EmailAddress, storedAddress } from "../../model/email-address.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { trustedProof } from "../../services/accounts/allowed-domains.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";

type Vouched = Success<{ proof: Exclude<EmailProof, "none"> }> | Refused<"proof_needed">;

export function isSupport(actor: Actor): boolean {
  const session = signInOf(actor);
  return session !== undefined && rankOf(session.account) === "support";
}

/**
 * What it counts for when this actor says that an address is verified. Support could name any free
 * address for an account of its own, so its word lets no provider's user into the account, and is not
 * taken where an address brings rights.
 */
export function vouchFor(core: Core, actor: Actor, email: EmailAddress): Vouched {
  const proof = isSupport(actor) ? trustedProof(core, email, "vouched") : "mailbox";
  return proof === "none" ? refuse("proof_needed") : { ok: true, proof };
}

/** The same for the address that an account has. Undefined if that is verified already. */
export async function vouchForPresent(
  core: Core,
  db: Queries,
  actor: Actor,
  account: Account,
): Promise<Vouched | Refused<"no_email" | "fresh_sign_in_needed"> | undefined> {
  if (account.email === null) {
    return refuse("no_email");
  }
  if (isVerified(account)) {
    return undefined;
  }
  // From then on, the mailbox can reset the account.
  const stale = await checkFreshToGrant(core, db, actor, account);
  return stale ?? vouchFor(core, actor, storedAddress(account.email));
}
