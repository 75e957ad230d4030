import { recordEvent } from "../audit/record-event.ts";
import type { Core } from "../core.ts";
import type { NotFound, Page, PageRequest } from "../listing/listing.ts";
import { refuse, type Success } from "../outcome.ts";
import type { Caller } from "../permissions/actor.ts";
import { type Forbidden, requireAdmin } from "../permissions/permissions.ts";
import { hashInviteCode } from "./code.ts";
import type { StoredCode, StoredInvite } from "./store.ts";
import { deleteUnusedInvite, findOpenInvites, type InviteOrder } from "./store.ts";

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
