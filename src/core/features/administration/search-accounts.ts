import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Forbidden } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { type AccountScope, findNewestAccounts } from "../../services/accounts/list-store.ts";
import { matchAccounts } from "../../services/accounts/match-accounts.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export interface AccountSearch extends Omit<AccountScope, "among"> {
  text?: string | undefined;
}

export interface FoundAccounts {
  /** Newest first. */
  accounts: Account[];
  /** The `before` of the next page, if there is one. */
  next: number | undefined;
  isPartial: boolean;
}

/** Counts nothing and skips nothing, so that a page costs the same among a million accounts. */
export async function searchAccounts(
  core: Core,
  actor: Actor,
  { text = "", ...scope }: AccountSearch,
  size: number,
): Promise<Success<FoundAccounts> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const matches = text.trim() ? await matchAccounts(core.reader, text) : undefined;
  const found = await findNewestAccounts(
    core.reader,
    { ...scope, among: matches?.accountIds },
    size + 1,
  );
  const accounts = found.slice(0, size);
  const next = found.length > size ? accounts.at(-1)?.id : undefined;
  return { ok: true, accounts, next, isPartial: matches?.isPartial ?? false };
}
