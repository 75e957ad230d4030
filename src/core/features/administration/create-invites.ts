import type { Core } from "../../core.ts";
import { type Actor, isBackend, signInOf } from "../../model/actor.ts";
import { type Client, credentialsOf } from "../../model/client.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { LANGUAGES, type Language } from "../../model/language.ts";
import type { Envelope } from "../../model/mail.ts";
import { type Forbidden, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { type ClientRefusal, findClient } from "../../services/clients/find-client.ts";
import { newInviteCode, toStoredCode } from "../../services/invites/code.ts";
import { describeInvite, insertInvite } from "../../services/invites/store.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { lockGroups, type UnknownGroup } from "../account/memberships.ts";
import { appsToJoin, clientToJoin, inviteLink } from "./invite-links.ts";
import type { Invite } from "./manage-invites.ts";

export const MAX_INVITES_AT_ONCE = 1000;

export interface InviteRequest {
  count: number;
  /** Codes to type, instead of UUIDs. */
  short?: boolean | undefined;
  /** What each account gets that is made with one. */
  permissions?: string[] | undefined;
  /** And the groups that it joins, by ID or name. */
  groups?: string[] | undefined;
  expiresAt?: number | undefined;
  /** Where to mail them. */
  email?: string | undefined;
  language?: Language | undefined;
  /** The app whose sign-up page the link and the mail lead to. */
  clientID?: string | undefined;
}

export type InviteRefusal =
  | Forbidden
  | ClientRefusal
  | UnknownGroup
  | Refused<"invalid_email" | "expiry_passed" | "fresh_sign_in_needed">;

/** Each admits one account. */
export async function createInvites(
  core: Core,
  actor: Actor,
  request: InviteRequest,
): Promise<Success<{ invites: (Invite & { code: string; link: string })[] }> | InviteRefusal> {
  const addressed = (await requireAdmin(core, actor)) ?? (await address(core, actor, request));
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

  const { envelope, client } = addressed;
  const maker = signInOf(actor)?.account;
  const codes = Array.from({ length: count }, () => newInviteCode(request));
  return core.db.transaction(async (trx) => {
    const locked = await lockGroups(trx, request.groups ?? []);
    if (!locked.ok) {
      return locked;
    }
    const groups = [...new Map(locked.groups.map((group) => [group.id, group])).values()];
    const terms = {
      email: envelope?.to ?? null,
      permissions,
      groupIds: groups.map(({ id }) => id),
      clientID: request.clientID ?? null,
      expiresAt,
      createdAt,
      makerId: maker?.id ?? null,
      makerClientID: isBackend(actor) ? actor.client.clientID : null,
      makerCredentials: isBackend(actor) ? credentialsOf(actor.client) : null,
    };
    for (const code of codes) {
      await insertInvite(trx, { ...terms, ...(await toStoredCode(core, code)) });
    }
    const detail = `count ${count}${describeInvite(terms, groups)}`;
    await recordEvent(core, trx, "invites_created", actor, { detail });
    if (envelope) {
      await queueMail(core, trx, { ...envelope, kind: "invite", codes });
    }
    const invites = codes.map((code) => ({
      ...terms,
      code,
      link: inviteLink(core, client, code),
      groups,
      maker,
    }));
    return { ok: true as const, invites };
  });
}

async function address(
  core: Core,
  actor: Actor,
  { email: typedEmail, language, clientID }: InviteRequest,
): Promise<Success<{ client: Client; envelope: Envelope | undefined }> | InviteRefusal> {
  const email = typedEmail === undefined ? undefined : parseEmailAddress(typedEmail);
  if (typedEmail !== undefined && !email) {
    return refuse("invalid_email");
  }
  const named = clientID === undefined ? undefined : await findClient(core, clientID);
  if (named && !named.ok) {
    return named;
  }
  const client = clientToJoin(core, await appsToJoin(core), named?.client);
  const envelope = email && {
    to: email.text,
    language: language ?? signInOf(actor)?.account.language ?? LANGUAGES[0],
    client,
  };
  return { ok: true, client, envelope };
}
