import type { Transaction } from "../../../platform/database/database.ts";
import type { Provider } from "../../../platform/settings/provider-names.ts";
import type { Core } from "../../core.ts";
import { checkOptionalToken } from "../../flows/authorization/check-token.ts";
import { countIfRefused } from "../../flows/sign-in/count-sign-in.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  provedByToken,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import { checkSignUpPolicy } from "../../flows/sign-up/sign-up-policy.ts";
import { type Account, isUsable, isVerified } from "../../model/account.ts";
import { allowsStrategy, type Client, usesRedirectFlow } from "../../model/client.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { refuse } from "../../model/refusals.ts";
import type { AttemptAtClient, SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { answersFor } from "../../services/accounts/allowed-domains.ts";
import { lockOwner } from "../../services/accounts/lock-owner.ts";
import { lockAccountByEmail } from "../../services/accounts/store.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { freshSessionIn } from "../../services/permissions/freshness.ts";
import {
  releaseAddress,
  transferToMailboxOwner,
  yieldsOnlyAddress,
} from "../../steps/email-verification/prove-mailbox.ts";
import { attachIdentity, connectToTokenHolder, lockIdentity } from "./identities.ts";
import type { UpstreamProfile } from "./profile.ts";
import { followGroupsClaim } from "./provided-groups.ts";
import { refuseUpstream } from "./refusals.ts";
import { findIdentities, findIdentityOwner, wasImported } from "./store.ts";

export interface UpstreamRequest {
  profile: UpstreamProfile;
  invite?: string | undefined;
  /** Counts only where the provider gave no address. */
  typedEmail?: string | undefined;
  connectTokenId?: string | undefined;
}

type Found = Success<{ account: Account; isNew?: boolean }> | Refusal;

export function offeredProviders(core: Core, client: Client): Provider[] {
  const configured = usesRedirectFlow(client) ? [...core.settings.providers.keys()] : [];
  return configured.filter((provider) => allowsStrategy(client, provider));
}

/** The guards before a visitor is sent to a provider. A token means: connect to its account. */
export async function beginUpstreamSignIn(
  core: Core,
  attempt: AttemptAtClient,
  provider: Provider,
  token: string | undefined,
): Promise<Success<{ connectTokenId: string | undefined }> | Refusal> {
  const isOffered = offeredProviders(core, attempt.client).includes(provider);
  const checked =
    (await beginSignIn(core, attempt, provider)) ??
    (isOffered ? await checkOptionalToken(core, token) : refuse("strategy_disabled"));
  const fresh =
    checked.ok && checked.session ? await freshSessionIn(core, attempt, checked.session) : checked;
  return fresh.ok ? { ok: true, connectTokenId: fresh.session?.tokenId } : fresh;
}

/** Signs in, connects or signs up, as the profile calls for. */
export async function signInUpstream(
  core: Core,
  attempt: AttemptAtClient,
  request: UpstreamRequest,
): Promise<SignedIn | Refusal> {
  const outcome = await findAndComplete(core, attempt, request);
  return countIfRefused(core, attempt, request.profile.provider, outcome);
}

async function findAndComplete(
  core: Core,
  attempt: AttemptAtClient,
  request: UpstreamRequest,
): Promise<SignedIn | Refusal> {
  const { profile, connectTokenId } = request;
  if (!offeredProviders(core, attempt.client).includes(profile.provider)) {
    return recordRefusal(core, core.db, attempt, undefined, refuse("strategy_disabled"));
  }
  return core.db.transaction(async (trx) => {
    await lockIdentity(trx, profile);
    const methods: SignInMethods = [profile.provider];
    if (connectTokenId) {
      const held = await connectToTokenHolder(core, trx, attempt, connectTokenId, profile);
      return held.ok
        ? completeSignIn(core, trx, provedByToken(attempt, held.account, methods, held))
        : held;
    }
    const found =
      (await knownAccount(trx, profile)) ??
      (await joinByMailbox(core, trx, attempt, profile)) ??
      (await signUp(core, trx, attempt, request));
    if (!found.ok) {
      return found;
    }
    await followGroupsClaim(core, trx, found.account, profile, attempt);
    const proved = provedBy(core, attempt, found.account, methods);
    // An account that is made just now has nothing that an old session at the provider could take.
    const isSilent = !profile.isReauthenticated && !found.isNew;
    return completeSignIn(core, trx, { ...proved, proof: { ...proved.proof, isSilent } });
  });
}

async function knownAccount(
  trx: Transaction,
  profile: UpstreamProfile,
): Promise<Found | undefined> {
  const account = await lockOwner(trx, () => findIdentityOwner(trx, profile));
  return account && { ok: true, account };
}

/** An equal address is no reason to join an account. Only a proof of its mailbox is. */
async function joinByMailbox(
  core: Core,
  trx: Transaction,
  attempt: SignInAttempt,
  profile: UpstreamProfile,
): Promise<Found | undefined> {
  const holder = profile.email && (await lockAccountByEmail(trx, profile.email));
  if (!holder) {
    return undefined;
  }
  const isKept = yieldsOnlyAddress(core, holder);
  const isMailboxOwners = isKept || holder.state === "inactive" || holder.emailProof === "mailbox";
  const mayJoin = answersFor(core.settings, profile.provider, profile.email)
    ? await fitsListedProvider(trx, holder, profile, isMailboxOwners)
    : isMailboxOwners;
  if (profile.emailProof !== "mailbox" || !mayJoin) {
    return recordRefusal(core, trx, attempt, holder, refuse("email_taken"));
  }
  if (!isUsable(holder)) {
    return recordRefusal(core, trx, attempt, holder, refuse("account_blocked"));
  }
  if (isKept) {
    await releaseAddress(core, trx, holder, attempt);
    return undefined;
  }
  const account = await transferToMailboxOwner(core, trx, holder, attempt);
  return attachIdentity(
    core,
    trx,
    account,
    profile,
    attempt,
    isVerified(holder) ? undefined : "claimed",
  );
}

/**
 * For a provider that the operator trusts with this domain. It also joins an account that was imported as
 * verified. Another subject with the same address is another person, who was given that address later.
 */
async function fitsListedProvider(
  trx: Transaction,
  holder: Account,
  { provider }: UpstreamProfile,
  isMailboxOwners: boolean,
): Promise<boolean> {
  if (!isVerified(holder)) {
    return isMailboxOwners;
  }
  const identities = await findIdentities(trx, [holder.id]);
  return isMailboxOwners
    ? !identities.some((one) => one.provider === provider)
    : identities.length === 0 && wasImported(trx, holder.id);
}

async function signUp(
  core: Core,
  trx: Transaction,
  attempt: SignInAttempt,
  request: UpstreamRequest,
): Promise<Found> {
  const { profile, typedEmail, invite } = request;
  const { client, state, meta } = attempt;
  // Asked first, so that nobody types an address only to be turned away.
  const policy = await checkSignUpPolicy(core, trx, request);
  if (!policy.ok) {
    return policy;
  }
  const email = profile.email ?? parseEmailAddress(typedEmail ?? "");
  if (!email) {
    return typedEmail === undefined ? refuseUpstream("email_needed") : refuse("invalid_email");
  }
  const { emailProof, name } = profile;
  const details = { email, emailProof, name, language: meta.language };
  const created = await createAccount(core, trx, details, { invite, client, state }, attempt);
  if (created.ok) {
    return { ...(await attachIdentity(core, trx, created.account, profile)), isNew: true };
  }
  // A rival may have made the account while this waited for the address.
  return (
    (created.reason === "email_taken" && (await joinByMailbox(core, trx, attempt, profile))) ||
    created
  );
}
