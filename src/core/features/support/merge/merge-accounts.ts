import type { Queries, Transaction } from "../../../../platform/database/database.ts";
import { holdLock } from "../../../../platform/database/dialects.ts";
import type { Core } from "../../../core.ts";
import { type Account, summarizeAccount } from "../../../model/account.ts";
import type { Actor } from "../../../model/actor.ts";
import type { MergePair } from "../../../model/merge.ts";
import type { Forbidden, FreshSignInNeeded } from "../../../model/refusals.ts";
import { defineRefusals, type RefusalOf, type Success } from "../../../outcome.ts";
import { eraseMergedAccount } from "../../../services/accounts/erase-account.ts";
import { findAccountByUuid, lockAccount } from "../../../services/accounts/store.ts";
import { findGroupNames } from "../../../services/groups/member-store.ts";
import { requireFreshAdmin } from "../../../services/permissions/freshness.ts";
import { requireAdmin } from "../../../services/permissions/permissions.ts";
import { type MergePlan, notesOf, planMerge } from "./plan-merge.ts";
import { recordMerge, tellOwners } from "./tell-of-merge.ts";

const refuseMerge = defineRefusals({
  invalid: { merge_with_itself: "An account cannot be merged into itself" },
  not_found: {
    merge_account_missing: ({ uuid }: { uuid: string }) =>
      `The account ${uuid} does not exist, or was deleted or merged`,
  },
  conflict: {
    merge_refused: (plan: Pick<MergePlan, "notes">) =>
      notesOf(plan, "obstacle")
        .map(({ text }) => text)
        .join(". "),
    merge_outdated: "One of the accounts has changed since the preview. Check the preview again",
  },
});

export type MergeRefusal = RefusalOf<typeof refuseMerge> | Forbidden | FreshSignInNeeded;

/** The accounts' IDs. */
export interface MergeRequest {
  from: string;
  into: string;
  /** The tag of the preview that was agreed to. If the plan is another by now, nothing is merged. */
  tag?: string | undefined;
}

type Planned = Promise<Success<{ plan: MergePlan }> | MergeRefusal>;

/** Changes nothing. A plan with obstacles is a preview too. */
export async function previewMerge(core: Core, actor: Actor, request: MergeRequest): Planned {
  const found = (await requireAdmin(core, actor, "read")) ?? (await findPair(core.db, request));
  return found.ok
    ? { ok: true, plan: (await planMerge(core, core.db, actor, found.pair)).plan }
    : found;
}

/** In the plan that it returns, `into` is as it is afterwards. */
export async function mergeAccounts(core: Core, actor: Actor, request: MergeRequest): Planned {
  const refusal = await requireFreshAdmin(core, actor);
  if (refusal) {
    return refusal;
  }
  return core.db.transaction(async (trx) => {
    const locked = await lockPair(trx, request);
    if (!locked.ok) {
      return locked;
    }
    const { pair } = locked;
    const { plan, parts } = await planMerge(core, trx, actor, pair);
    if (notesOf(plan, "obstacle").length > 0) {
      return refuseMerge("merge_refused", { notes: plan.notes });
    }
    if ((request.tag ?? plan.tag) !== plan.tag) {
      return refuseMerge("merge_outdated");
    }

    const groupsBefore = await findGroupNames(trx, pair.into.id);
    for (const { apply } of parts) {
      await apply?.(trx);
    }
    const after = { from: await reread(trx, pair.from), into: await reread(trx, pair.into) };
    await tellOwners(core, trx, actor, pair, after);
    await recordMerge(core, trx, actor, pair, after.into, groupsBefore);
    await eraseMergedAccount(core, trx, after, actor);
    return { ok: true as const, plan: { ...plan, into: after.into } };
  });
}

/** As plain data, for the API and the command's `--json`. */
export function describeMerge(plan: MergePlan, merged: boolean): Record<string, unknown> {
  const list = (fate: Parameters<typeof notesOf>[1]): object[] =>
    notesOf(plan, fate).map(({ kind, text }) => ({ kind, text }));
  return {
    merged,
    from: summarizeAccount(plan.from),
    into: summarizeAccount(plan.into),
    moves: list("moves"),
    dropped: list("dropped"),
    warnings: list("warning"),
    obstacles: list("obstacle"),
    planTag: plan.tag,
  };
}

type FoundPair = Promise<Success<{ pair: MergePair }> | MergeRefusal>;

async function findPair(db: Queries, request: MergeRequest): FoundPair {
  const from = await findAccountByUuid(db, request.from);
  const into = await findAccountByUuid(db, request.into);
  if (!from || from.state === "deleted") {
    return refuseMerge("merge_account_missing", { uuid: request.from });
  }
  if (!into || into.state === "deleted") {
    return refuseMerge("merge_account_missing", { uuid: request.into });
  }
  return from.id === into.id
    ? refuseMerge("merge_with_itself")
    : { ok: true, pair: { from, into } };
}

/**
 * One merge at a time, and then the accounts by their IDs. So no merge waits for an account that an
 * earlier one has ended, which a sign-in may hold while it follows its passkey to the other.
 */
async function lockPair(trx: Transaction, request: MergeRequest): FoundPair {
  await holdLock(trx, "merge");
  const found = await findPair(trx, request);
  if (!found.ok) {
    return found;
  }
  for (const id of [found.pair.from.id, found.pair.into.id].sort((one, other) => one - other)) {
    await lockAccount(trx, id);
  }
  return findPair(trx, request);
}

async function reread(trx: Transaction, account: Account): Promise<Account> {
  return (await findAccountByUuid(trx, account.uuid)) ?? account;
}
