import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { accountsAmong } from "../../services/accounts/list-store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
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

export type Invite = Omit<StoredInvite, keyof StoredCode> & {
  /** Undefined for whoever may only read, as a code lets its holder in. */
  code: string | undefined;
  maker: Account | undefined;
};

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
    core.db,
    code && hashInviteCode(core, code),
    request,
    core.clock.now(),
  );
  const makers = await accountsAmong(
    core.db,
    page.items.map(({ makerId }) => makerId),
  );
  const showsCodes = await isAdministrator(core, actor, "write");
  const items = page.items.map(async ({ sealedCode, codeHash: _, ...terms }) => ({
    ...terms,
    maker: makers.get(terms.makerId),
    code: showsCodes ? await core.vault.mustOpen("invite", sealedCode) : undefined,
  }));
  return { ok: true, total: page.total, items: await Promise.all(items) };
}

/** Newest first. Their codes stay secret, as one may still recover its account. */
export async function listUsedInvites(
  core: Core,
  actor: Actor,
  limit: number,
): Promise<Success<{ invites: (UsedInvite & { maker?: Account; user?: Account })[] }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const used = await findUsedInvites(core.db, limit);
  const accounts = await accountsAmong(
    core.db,
    used.flatMap(({ makerId, userId }) => [makerId, userId]),
  );
  const invites = used.map((invite) => ({
    ...invite,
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
