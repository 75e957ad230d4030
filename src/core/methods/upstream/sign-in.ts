import type { Transaction } from "../../../platform/database/database.ts";
import { PROVIDERS, type Provider } from "../../../platform/settings/provider-settings.ts";
import type { Core } from "../../core.ts";
import { type Completion, completeSignIn, type SignedIn } from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import { checkSignUpPolicy } from "../../flows/sign-up/sign-up-policy.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { allowsStrategy, type Client, takesRedirects } from "../../model/client.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { type RateLimited, type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { lockAccount, lockAccountByEmail } from "../../services/accounts/store.ts";
import { authenticateIfPresent } from "../../services/tokens/sessions.ts";
import { transferToMailboxOwner } from "../../steps/email-verification/prove-mailbox.ts";
import { attach, connect, lockIdentity } from "./identities.ts";
import type { UpstreamProfile } from "./profile.ts";
import { refuseUpstream } from "./refusals.ts";
import { findIdentityOwner } from "./store.ts";

export interface UpstreamRequest {
  profile: UpstreamProfile;
  client: Client;
  state?: string | undefined;
  meta: RequestMeta;
  invite?: string | undefined;
  /** Counts only where the provider gave no address. */
  typedEmail?: string | undefined;
  connectTokenId?: string | undefined;
}

type Found = Success<{ account: Account }> | Refusal;

export function offeredProviders(core: Core, client: Client): Provider[] {
  const isOffered = (provider: Provider): boolean =>
    core.settings.providers[provider] !== undefined && allowsStrategy(client, provider);
  return takesRedirects(client) ? PROVIDERS.filter(isOffered) : [];
}

/** The guards before a visitor is sent to a provider. A token means: connect to its account. */
export async function beginUpstreamSignIn(
  core: Core,
  provider: Provider,
  { client, meta, token }: { client: Client; meta: RequestMeta; token: string | undefined },
): Promise<
  | Success<{ connectTokenId: string | undefined }>
  | RateLimited
  | TokenRefusal
  | Refused<"strategy_disabled">
> {
  if (!offeredProviders(core, client).includes(provider)) {
    return refuse("strategy_disabled");
  }
  const admitted =
    (await core.rateLimits.count("sign-in", meta)) ?? (await authenticateIfPresent(core, token));
  return admitted.ok ? { ok: true, connectTokenId: admitted.session?.tokenId } : admitted;
}

/** Signs in, connects or signs up, as the profile calls for. */
export async function signInUpstream(
  core: Core,
  request: UpstreamRequest,
): Promise<SignedIn | Refusal> {
  const { profile, client, connectTokenId } = request;
  if (!offeredProviders(core, client).includes(profile.provider)) {
    return refuse("strategy_disabled");
  }
  return core.db.transaction(async (trx) => {
    await lockIdentity(trx, profile);
    const found = connectTokenId
      ? await connect(core, trx, connectTokenId, request)
      : ((await knownAccount(trx, profile)) ??
        (await joinByMailbox(core, trx, request)) ??
        (await signUp(core, trx, request)));
    const way: Partial<Completion> = {
      methods: [profile.provider],
      isBrowser: true,
      isHosted: true,
    };
    return found.ok ? completeSignIn(core, trx, found.account, { ...request, ...way }) : found;
  });
}

async function knownAccount(
  trx: Transaction,
  profile: UpstreamProfile,
): Promise<Found | undefined> {
  const ownerId = await findIdentityOwner(trx, profile);
  const account = ownerId === undefined ? undefined : await lockAccount(trx, ownerId);
  // A reset may have removed the identity while this waited for the lock.
  const isStillOwner = account && (await findIdentityOwner(trx, profile)) === account.id;
  return isStillOwner ? { ok: true, account } : undefined;
}

/** An equal address is no reason to join an account. Only a proof of its mailbox is. */
async function joinByMailbox(
  core: Core,
  trx: Transaction,
  request: UpstreamRequest,
): Promise<Found | undefined> {
  const { profile } = request;
  const holder = profile.email && (await lockAccountByEmail(trx, profile.email));
  if (!holder) {
    return undefined;
  }
  const isMailboxOwners = holder.state === "inactive" || holder.emailProof === "mailbox";
  if (profile.emailProof !== "mailbox" || !isMailboxOwners) {
    return refuse("email_taken");
  }
  if (!isUsable(holder)) {
    return refuse("account_blocked");
  }
  return attach(
    core,
    trx,
    await transferToMailboxOwner(core, trx, holder, request),
    profile,
    request,
  );
}

async function signUp(core: Core, trx: Transaction, request: UpstreamRequest): Promise<Found> {
  const { profile, typedEmail, meta } = request;
  // Asked first, so that nobody types an address only to be turned away.
  const admission = await checkSignUpPolicy(core, trx, request);
  if (!admission.ok) {
    return admission;
  }
  const email = profile.email ?? parseEmailAddress(typedEmail ?? "");
  if (!email) {
    return typedEmail === undefined ? refuseUpstream("email_needed") : refuse("invalid_email");
  }
  const { emailProof, name } = profile;
  const details = { email, emailProof, name, language: meta.language };
  const created = await createAccount(core, trx, details, request, request);
  if (created.ok) {
    return attach(core, trx, created.account, profile);
  }
  // A rival may have made the account while this waited for the address.
  return (created.reason === "email_taken" && (await joinByMailbox(core, trx, request))) || created;
}
