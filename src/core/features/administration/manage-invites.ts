import { toIsoTime } from "../../../platform/clock.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Group } from "../../model/group.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { accountsAmong } from "../../services/accounts/list-store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { allClients } from "../../services/clients/find-client.ts";
import { findGroups } from "../../services/groups/store.ts";
import { hashInviteCode, type StoredCode } from "../../services/invites/code.ts";
import {
  deleteUnusedInvite,
  describeInvite,
  findOpenInvites,
  findUsedInvites,
  type InviteOrder,
  type StoredInvite,
  type UsedInvite,
} from "../../services/invites/store.ts";
import { isAdministrator, requireAdmin } from "../../services/permissions/permissions.ts";
import { appsToJoin, clientToJoin, inviteLink } from "./invite-links.ts";

export type Invite = Omit<StoredInvite, keyof StoredCode> & {
  /** Undefined for whoever may only read, as a code lets its holder in. */
  code: string | undefined;
  /** To the sign-up page, with the code in it. */
  link: string | undefined;
  groups: Group[];
  maker: Account | undefined;
};

/** As plain data, for the API and the commands' `--json`. */
export function summarizeInvite(invite: Invite): object {
  return {
    invite: invite.code ?? null,
    link: invite.link ?? null,
    email: invite.email,
    permissions: invite.permissions,
    groups: invite.groups.map(({ id: groupID, name }) => ({ groupID, name })),
    created: toIsoTime(invite.createdAt),
    createdBy: invite.maker?.uuid ?? null,
    expires: toIsoTime(invite.expiresAt),
  };
}

/** Picks an invite's groups, as far as they are still there. */
async function groupsOfInvites(core: Core): Promise<(ids: string[]) => Group[]> {
  const groups = await findGroups(core.reader);
  return (ids) => groups.filter(({ id }) => ids.includes(id));
}

/** Used and expired invites are left out. */
export async function listInvites(
  core: Core,
  actor: Actor,
  code: string | undefined,
  request: PageRequest<InviteOrder>,
): Promise<Success<Page<Invite>> | Forbidden> {
  // Asking for one by its code would tell whether a guess is right.
  const forbidden = await requireAdmin(core, actor, code ? "write" : "read");
  if (forbidden) {
    return forbidden;
  }
  const page = await findOpenInvites(
    core.reader,
    code && hashInviteCode(core, code),
    request,
    core.clock.now(),
  );
  const makers = await accountsAmong(
    core.reader,
    page.items.map(({ makerId }) => makerId),
  );
  const showsCodes = await isAdministrator(core, actor, "write");
  const groupsOf = await groupsOfInvites(core);
  const [apps, clients] = [await appsToJoin(core), await allClients(core)];
  const items = await mapInTurns(page.items, async ({ sealedCode, codeHash: _, ...terms }) => {
    const code = showsCodes ? await core.vault.mustOpen("invite", sealedCode) : undefined;
    const named = clients.find(({ clientID }) => clientID === terms.clientID);
    return {
      ...terms,
      code,
      link: code && inviteLink(core, clientToJoin(core, apps, named), code),
      groups: groupsOf(terms.groupIds),
      maker: makers.get(terms.makerId),
    };
  });
  return { ok: true, total: page.total, items };
}

/** Newest first. Their codes stay secret, as one may still recover its account. */
export async function listUsedInvites(
  core: Core,
  actor: Actor,
  limit: number,
): Promise<
  | Success<{ invites: (UsedInvite & { groups: Group[]; maker?: Account; user?: Account })[] }>
  | Forbidden
> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const used = await findUsedInvites(core.reader, limit);
  const accounts = await accountsAmong(
    core.reader,
    used.flatMap(({ makerId, userId }) => [makerId, userId]),
  );
  const groupsOf = await groupsOfInvites(core);
  const invites = used.map((invite) => ({
    ...invite,
    groups: groupsOf(invite.groupIds),
    maker: accounts.get(invite.makerId),
    user: accounts.get(invite.userId),
  }));
  return { ok: true, invites };
}

export async function withdrawInvite(
  core: Core,
  actor: Actor,
  code: string,
): Promise<Success | Forbidden | NotFound> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    const invite = await deleteUnusedInvite(trx, hashInviteCode(core, code));
    if (!invite) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "invite_withdrawn", actor, {
      detail: `count 1${describeInvite(invite)}`,
    });
    return { ok: true as const };
  });
}
