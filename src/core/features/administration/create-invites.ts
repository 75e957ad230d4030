import type { Core } from "../../core.ts";
import { type Actor, isBackend, signInOf } from "../../model/actor.ts";
import { type Client, credentialsOf, usesRedirectFlow } from "../../model/client.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { LANGUAGES, type Language } from "../../model/language.ts";
import type { Envelope } from "../../model/mail.ts";
import { ownClient, viaClient } from "../../model/own-client.ts";
import { type Forbidden, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { DEMO_CLIENT } from "../../services/clients/clients-file.ts";
import { allClients, type ClientRefusal, findClient } from "../../services/clients/find-client.ts";
import { newInviteCode, toStoredCode } from "../../services/invites/code.ts";
import { describeInvite, insertInvite } from "../../services/invites/store.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import type { Invite } from "./manage-invites.ts";

export const MAX_INVITES_AT_ONCE = 1000;

export interface InviteRequest {
  count: number;
  /** Codes to type, instead of UUIDs. */
  short?: boolean | undefined;
  /** What each account gets that is made with one. */
  permissions?: string[] | undefined;
  expiresAt?: number | undefined;
  /** Where to mail them. The mail links to the sign-up page of `clientID`. */
  email?: string | undefined;
  language?: Language | undefined;
  clientID?: string | undefined;
}

export type InviteRefusal =
  Forbidden | ClientRefusal | Refused<"invalid_email" | "expiry_passed" | "fresh_sign_in_needed">;

/** Each admits one account. */
export async function createInvites(
  core: Core,
  actor: Actor,
  request: InviteRequest,
): Promise<Success<{ invites: (Invite & { code: string })[] }> | InviteRefusal> {
  const addressed = (await requireAdmin(core, actor)) ?? (await addressMail(core, actor, request));
  if (!addressed.ok) {
    return addressed;
  }
  const { count, permissions = [], expiresAt = null } = request;
  const stale = await checkFreshToGrant(core, core.db, actor, { permissions });
  if (stale) {
    return stale;
  }
  const createdAt = core.clock.now();
  if (expiresAt !== null && expiresAt <= createdAt) {
    return refuse("expiry_passed");
  }

  const { envelope } = addressed;
  const maker = signInOf(actor)?.account;
  const terms = {
    email: envelope?.to ?? null,
    permissions,
    expiresAt,
    createdAt,
    makerId: maker?.id ?? null,
    makerClientID: isBackend(actor) ? actor.client.clientID : null,
    makerCredentials: isBackend(actor) ? credentialsOf(actor.client) : null,
  };
  const codes = Array.from({ length: count }, () => newInviteCode(request));
  await core.db.transaction(async (trx) => {
    for (const code of codes) {
      await insertInvite(trx, { ...terms, ...(await toStoredCode(core, code)) });
    }
    const detail = `count ${count}${describeInvite(terms)}`;
    await recordEvent(core, trx, "invites_created", actor, { detail });
    if (envelope) {
      await queueMail(core, trx, { ...envelope, kind: "invite", codes });
    }
  });
  return { ok: true, invites: codes.map((code) => ({ ...terms, code, maker })) };
}

async function addressMail(
  core: Core,
  actor: Actor,
  { email: typedEmail, language, clientID }: InviteRequest,
): Promise<Success<{ envelope: Envelope | undefined }> | InviteRefusal> {
  const email = typedEmail === undefined ? undefined : parseEmailAddress(typedEmail);
  if (typedEmail !== undefined && !email) {
    return refuse("invalid_email");
  }
  const named = clientID === undefined ? undefined : await findClient(core, clientID);
  if (named && !named.ok) {
    return named;
  }
  const envelope = email && {
    to: email.text,
    language: language ?? signInOf(actor)?.account.language ?? LANGUAGES[0],
    client: await clientToJoin(core, named?.client),
  };
  return { ok: true, envelope };
}

/** The apps that an invite's mail can lead to. The demo counts only while there is no other. */
export async function appsToJoin(core: Core): Promise<Client[]> {
  const all = (await allClients(core)).filter(hasVisitors);
  return all.length > 1 ? all.filter(({ clientID }) => clientID !== DEMO_CLIENT) : all;
}

/** An invite is to the operator's own apps, and never to a third party's. */
function hasVisitors(client: Client): boolean {
  const { thirdParty, redirectURIs, origins } = client;
  return !thirdParty && (usesRedirectFlow(client) || redirectURIs.length > 0 || origins.length > 0);
}

/** Where there is only one app, nobody needs to name it. Without one, it is Foyer's own page. */
async function clientToJoin(core: Core, named: Client | undefined): Promise<Client> {
  const [app, ...others] = named ? [named].filter(hasVisitors) : await appsToJoin(core);
  if (!app || others.length > 0) {
    return ownClient(core.settings);
  }
  return usesRedirectFlow(app) ? app : viaClient(core.settings, app);
}
