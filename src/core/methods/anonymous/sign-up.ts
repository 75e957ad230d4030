import type { Core } from "../../core.ts";
import { isRestricted } from "../../flows/authorization/authorize.ts";
import { checkOptionalToken } from "../../flows/authorization/check-token.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import { type Backend, type Caller, isBackend } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { MAX_TOKEN_LIFETIME } from "../../model/client-definition.ts";
import { refuse } from "../../model/refusals.ts";
import { clientsOf, type SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal } from "../../outcome.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { clientNamed } from "../../services/clients/find-client.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { checkCaptcha } from "../../services/throttle/captcha.ts";

export interface AnonymousRequest {
  invite?: string | undefined;
  captcha?: string | undefined;
  token?: string | undefined;
  /** In place of a token. */
  backend?: Backend | undefined;
  name?: string | undefined;
  /** Only an administrator may give any. */
  permissions?: string[] | undefined;
}

/** An account that only its one token opens. Without FOYER_STRICT, that lasts a hundred years. */
export async function createAnonymousAccount(
  core: Core,
  given: SignInAttempt,
  request: AnonymousRequest,
): Promise<SignedIn | Refusal> {
  const { meta } = given;
  const { invite, name, permissions = [] } = request;
  const checked = await checkOptionalToken(core, request.token);
  if (!checked.ok) {
    return checked;
  }
  const actor = request.backend ?? (checked.session && { ...checked.session, meta });
  const forbidden = actor ? await requireAdmin(core, actor) : refuse("forbidden");
  if (forbidden && (permissions.length > 0 || request.backend)) {
    return forbidden;
  }
  const admin = forbidden ? undefined : actor;
  const stale = admin && (await checkFreshToGrant(core, core.db, admin, { permissions }));
  if (stale) {
    return stale;
  }
  const refusal =
    (await beginSignIn(core, given, "anonymous", { activity: "sign-up" })) ??
    (admin ? undefined : await checkGuestAllowed(core, request));
  if (refusal) {
    return refusal;
  }

  const client = given.client ?? (admin && (await clientOfActor(core, admin)));
  const attempt = guestAttempt(core, given, client);
  // Its token would be refused, and nobody could ever reach the account.
  if (clientsOf(attempt).some(isRestricted)) {
    const hasGroups = clientsOf(attempt).some(({ allowedGroups }) => allowedGroups.length > 0);
    const cause = refuse(hasGroups ? "not_in_group" : "second_factor_needed");
    await recordRefusal(core, core.db, attempt, undefined, cause);
    return refuse("not_in_group");
  }
  const permit = admin ? { granted: permissions } : { invite };
  return core.db.transaction(async (trx) => {
    const details = { name, language: meta.language };
    const created = await createAccount(core, trx, details, permit, admin ?? attempt);
    return created.ok
      ? completeSignIn(core, trx, provedBy(core, attempt, created.account, ["anonymous"]))
      : created;
  });
}

export function guestAttempt(
  { settings }: Core,
  given: SignInAttempt,
  client: Client | undefined,
): SignInAttempt {
  return { ...given, client, lifetime: settings.isStrict ? undefined : MAX_TOKEN_LIFETIME };
}

export async function clientOfActor(
  core: Core,
  actor: Caller | Backend,
): Promise<Client | undefined> {
  return isBackend(actor) ? actor.client : clientNamed(core, actor.clientID);
}

async function checkGuestAllowed(
  core: Core,
  { captcha }: AnonymousRequest,
): Promise<Refusal | undefined> {
  const { allowsGuests, isStrict, emailVerification } = core.settings;
  if (!allowsGuests) {
    return refuse("guests_off");
  }
  if (!isStrict) {
    return undefined;
  }
  return emailVerification === "required"
    ? refuse("guests_unverifiable")
    : checkCaptcha(core, captcha);
}
