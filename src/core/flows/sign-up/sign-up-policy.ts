import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { credentialsOf } from "../../model/client.ts";
import { givesRights } from "../../model/permissions.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { findAccountsById } from "../../services/accounts/list-store.ts";
import { readClient } from "../../services/clients/find-client.ts";
import { mayChangeAccounts } from "../../services/clients/own-scopes.ts";
import { hashInviteCode } from "../../services/invites/code.ts";
import { findOpenInvite, isUsedInvite, type StoredInvite } from "../../services/invites/store.ts";
import { administers } from "../../services/permissions/administrators.ts";

const INVITE_REASONS = ["invite_required", "invalid_invite", "invite_used"] as const;

export type SignUpPolicyRefusal = Refused<"signup_closed" | (typeof INVITE_REASONS)[number]>;

/** Whether a good invite would mend the refusal, so that a page should ask for one. */
export function needsInvite(refusal: Refusal | undefined): boolean {
  return INVITE_REASONS.some((reason) => reason === refusal?.reason);
}

export type SignUpAllowed = Success<{ permissions: string[]; invite?: StoredInvite }>;

export interface SignUpPermit {
  invite?: string | undefined;
  /** Set where the operator or an administrator makes the account: the permissions they give it. */
  granted?: string[];
}

/** Applies FOYER_SIGNUP. A bad invite is refused even while sign-up is open: it may carry rights. */
export async function checkSignUpPolicy(
  core: Core,
  db: Queries,
  { invite: inviteCode, granted }: SignUpPermit,
): Promise<SignUpAllowed | SignUpPolicyRefusal> {
  if (granted) {
    return { ok: true, permissions: granted };
  }
  const mode = core.settings.signUp;
  if (mode === "closed") {
    return refuse("signup_closed");
  }
  if (inviteCode === undefined) {
    return mode === "open" ? { ok: true, permissions: [] } : refuse("invite_required");
  }
  const inviteHash = hashInviteCode(core, inviteCode);
  const invite = await findOpenInvite(db, inviteHash, core.clock.now());
  if (invite && (await isStillBacked(core, db, invite))) {
    return { ok: true, permissions: invite.permissions, invite };
  }
  return (await isUsedInvite(db, inviteHash)) ? refuse("invite_used") : refuse("invalid_invite");
}

/** Such invites end with their maker's powers. This stops one that was made at that moment. */
async function isStillBacked(core: Core, db: Queries, invite: StoredInvite): Promise<boolean> {
  const { makerId, makerClientID, makerCredentials } = invite;
  if (!givesRights(invite)) {
    return true;
  }
  if (makerClientID !== null) {
    const maker = await readClient(core, db, makerClientID);
    const isSame = maker !== undefined && credentialsOf(maker) === makerCredentials;
    return isSame && maker.clientCredentials && (await mayChangeAccounts(core, db, maker));
  }
  return makerId === null || (await findAccountsById(db, [makerId])).some(administers);
}

/** For a page that opens with an invite. Past the limit it tells nothing, and the form decides. */
export async function checkInvite(
  core: Core,
  invite: string,
  meta: RequestMeta,
): Promise<SignUpPolicyRefusal | undefined> {
  const isLimited = await core.rateLimits.count("invite", meta);
  const policy = isLimited ? undefined : await checkSignUpPolicy(core, core.db, { invite });
  return policy?.ok === false ? policy : undefined;
}
