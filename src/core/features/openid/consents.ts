import { randomUUID } from "node:crypto";
import { inTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import { checkScopes, requestedAccess } from "../../flows/authorization/scopes.ts";
import { provedBySession } from "../../flows/sign-in/continue-as.ts";
import { type Access, IDENTITY, joinAccess } from "../../model/access.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import type { Api } from "../../model/api.ts";
import { type Client, PERSONAL_SCOPES } from "../../model/client.ts";
import { type NotFound, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { AttemptAtClient } from "../../model/sign-in-attempt.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  type Consent,
  deleteConsents,
  findConsentedAccess,
  findConsents,
  upsertConsent,
} from "../../services/clients/consent-store.ts";
import { findApis } from "../../services/clients/find-api.ts";
import { findAnyParty } from "../../services/clients/find-client.ts";
import { markRegistrationUsed } from "../../services/clients/self-registered-store.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { endTokens } from "../../services/tokens/store.ts";

/** An API, and what may be done there, in its own words. */
export interface ApiUse {
  name: string;
  labels: string[];
}

export interface AccessInWords {
  /** Of OpenID Connect, which the catalogues have the words for. */
  scopes: string[];
  apis: ApiUse[];
}

export interface AllowedApp extends Consent, AccessInWords {
  client: Client;
}

/** An API or a scope that is gone is left out, as nothing comes of it any more. */
function wordAccess(access: Access, apis: Api[]): AccessInWords {
  return {
    scopes: PERSONAL_SCOPES.filter((scope) => access[IDENTITY]?.includes(scope)),
    apis: apis.flatMap(({ name, resource, scopes }) => {
      const given = scopes.filter((scope) => access[resource]?.includes(scope.name));
      return access[resource] ? [{ name, labels: given.map(({ label }) => label) }] : [];
    }),
  };
}

/** What a person is asked. */
export interface ConsentRequest extends AccessInWords {
  access: Access;
  /** Whether they have allowed all of it before. */
  isGiven: boolean;
}

/** For a session that the client admits. Undefined if the account could have none of it anyway. */
export async function readConsentRequest(
  { db }: Core,
  attempt: AttemptAtClient,
  session: Session,
): Promise<ConsentRequest | undefined> {
  const proved = provedBySession(attempt, session);
  const lacking = await checkScopes(db, attempt.client, proved);
  if (lacking?.reason === "nothing_to_grant") {
    return undefined;
  }
  const access = await requestedAccess(db, attempt.client, proved);
  return { access, isGiven: !lacking, ...wordAccess(access, attempt.apis ?? []) };
}

/** Adds to what the caller has allowed this client before. */
export function giveConsent(
  core: Core,
  caller: Caller,
  client: Client,
  access: Access,
): Promise<Success | TokenRefusal | NotFound> {
  const { clientID } = client;
  const isSelfRegistered = client.selfRegistered !== undefined;
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, caller.tokenId);
    if (!locked.ok) {
      return locked;
    }
    const now = core.clock.now();
    if (isSelfRegistered && !(await markRegistrationUsed(trx, clientID, now))) {
      return refuse("not_found");
    }
    const { account } = locked;
    const earlier = await findConsentedAccess(trx, account.id, clientID);
    const joined = joinAccess(earlier ?? {}, access);
    const consent = { id: randomUUID(), clientID, access: joined, givenAt: now };
    await upsertConsent(trx, account.id, consent, { isSelfRegistered });
    const detail = Object.values(access).flat().join(" ");
    await recordEvent(core, trx, "consent_given", caller, { account, clientID, detail });
    return { ok: true as const };
  });
}

/** Newest first. For an account that the caller has opened. */
export async function allowedAppsOf(core: Core, account: Account): Promise<AllowedApp[]> {
  const consents = await findConsents(core.db, account.id);
  const apis = consents.length > 0 ? await findApis(core, core.db) : [];
  const apps: AllowedApp[] = [];
  for await (const consent of inTurns(consents)) {
    const client = await findAnyParty(core, consent.clientID);
    if (client?.thirdParty) {
      apps.push({ ...consent, ...wordAccess(consent.access, apis), client });
    }
  }
  return apps;
}

/** Ends the app's tokens on every device, so that a later consent does not revive them. */
export function withdrawConsent(
  core: Core,
  caller: Caller,
  id: string,
): Promise<Success | TokenRefusal | NotFound> {
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, caller.tokenId);
    if (!locked.ok) {
      return locked;
    }
    const { account } = locked;
    const clientID = (await findConsents(trx, account.id)).find((one) => one.id === id)?.clientID;
    if (!clientID) {
      return refuse("not_found");
    }
    await deleteConsents(trx, { accountId: account.id, clientID });
    await endTokens(
      trx,
      { accountId: account.id, clientID, purposes: ["grant"] },
      core.clock.now(),
    );
    await recordEvent(core, trx, "consent_withdrawn", caller, { account, clientID });
    return { ok: true as const };
  });
}
