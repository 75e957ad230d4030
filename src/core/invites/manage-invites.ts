import { parseEmailAddress } from "../accounts/email-address.ts";
import { recordEvent } from "../audit/record-event.ts";
import { type Client, takesRedirects } from "../clients/client.ts";
import { DEMO_CLIENT } from "../clients/clients-file.ts";
import { allClients, type ClientRefusal, findClient } from "../clients/find-client.ts";
import type { Core } from "../core.ts";
import type { NotFound, Page, PageRequest } from "../listing/listing.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import type { Caller } from "../permissions/actor.ts";
import { type Forbidden, requireAdmin } from "../permissions/permissions.ts";
import type { Language } from "../visitors/language.ts";
import { createInvites, hashInviteCode, type Invite, type NewInvites } from "./invites.ts";
import { deleteUnusedInvite, findOpenInvites, type InviteOrder } from "./store.ts";

export interface InviteRequest extends Omit<NewInvites, "mailTo"> {
  email?: string | undefined;
  language?: Language | undefined;
  clientID?: string | undefined;
}

export async function invitePeople(
  core: Core,
  caller: Caller,
  { email: typedEmail, language = caller.account.language, clientID, ...terms }: InviteRequest,
): Promise<Success<{ invites: Invite[] }> | Forbidden | ClientRefusal | Refusal<"invalid_email">> {
  const forbidden = await requireAdmin(core, caller);
  if (forbidden) {
    return forbidden;
  }
  const email = typedEmail === undefined ? undefined : parseEmailAddress(typedEmail);
  if (typedEmail !== undefined && !email) {
    return refuse("invalid_email");
  }
  const named = clientID === undefined ? undefined : await findClient(core, clientID);
  if (named && !named.ok) {
    return named;
  }
  const mailTo = email && { email, language, client: await clientToJoin(core, named?.client) };
  return { ok: true, invites: await createInvites(core, caller, { ...terms, mailTo }) };
}

/** Where only one app has a sign-up page, nobody needs to name it. */
async function clientToJoin(core: Core, named: Client | undefined): Promise<Client | undefined> {
  const all = (named ? [named] : await allClients(core)).filter(takesRedirects);
  const apps = all.length > 1 ? all.filter(({ clientID }) => clientID !== DEMO_CLIENT) : all;
  return apps.length === 1 ? apps[0] : undefined;
}

/** Used and expired invites are left out. */
export async function listInvites(
  core: Core,
  caller: Caller,
  code: string | undefined,
  request: PageRequest<InviteOrder>,
): Promise<Success<Page<Invite>> | Forbidden> {
  const forbidden = await requireAdmin(core, caller);
  if (forbidden) {
    return forbidden;
  }
  const page = await findOpenInvites(
    core.db,
    code && hashInviteCode(core, code),
    request,
    core.clock.now(),
  );
  const items = page.items.map(async ({ sealedCode, codeHash: _, ...terms }) => ({
    ...terms,
    code: await core.vault.mustOpen("invite", sealedCode),
  }));
  return { ok: true, total: page.total, items: await Promise.all(items) };
}

export async function withdrawInvite(
  core: Core,
  caller: Caller,
  code: string,
): Promise<Success | Forbidden | NotFound> {
  const forbidden = await requireAdmin(core, caller);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    if (!(await deleteUnusedInvite(trx, hashInviteCode(core, code)))) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "invite_withdrawn", caller, {});
    return { ok: true as const };
  });
}
