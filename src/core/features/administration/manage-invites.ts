import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { hashInviteCode, type StoredCode } from "../../services/invites/code.ts";
import {
  deleteUnusedInvite,
  findOpenInvites,
  type InviteOrder,
  type StoredInvite,
} from "../../services/invites/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export type Invite = Omit<StoredInvite, keyof StoredCode> & { code: string };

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
