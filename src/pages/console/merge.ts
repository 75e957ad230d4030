import { mergeAccounts, previewMerge } from "../../core/features/support/merge/merge-accounts.ts";
import { notesOf } from "../../core/features/support/merge/plan-merge.ts";
import { labelOf } from "../../core/model/account.ts";
import { pathAt } from "../../http/addresses.ts";
import { id } from "../../http/input/values.ts";
import { type Page, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskOutcome } from "../signed-in/task.ts";
import { findAccounts } from "./accounts.ts";
import { accountInPath, onAccount } from "./on-account.ts";

export const MERGE_PATH = "/admin/accounts/:id/merge";

/** Finds the account that is to stay. */
export const mergeTargetPage: Page = async (request) => {
  const account = await accountInPath(request);
  return account
    ? renderSignedInPage(request, "console/merge-target", {
        ...(await findAccounts(request)),
        account,
      })
    : showNotFound(request.ctx, "/admin/accounts");
};

export const mergeTask: Task = onAccount(
  { name: "merge/:into", isSensitive: true },
  async ({ core, ctx, caller, params }, account) => {
    const into = id.safeParse(params.into).data;
    const previewed = into
      ? await previewMerge(core, caller, { from: account.uuid, into })
      : undefined;
    if (!into || !previewed?.ok) {
      return undefined;
    }
    const { plan } = previewed;
    return {
      name: "mergeAccounts",
      values: { from: labelOf(plan.from), into: labelOf(plan.into) },
      template: "console/merge",
      inset: {
        partial: "merge-plan",
        pair: { from: plan.from, into: plan.into },
        moves: notesOf(plan, "moves"),
        dropped: notesOf(plan, "dropped"),
        warnings: notesOf(plan, "warning"),
        obstacles: notesOf(plan, "obstacle"),
      },
      links: [
        {
          label: "console.mergeOtherWay",
          href: pathAt(ctx, `/admin/accounts/${into}/merge/${account.uuid}`),
        },
      ],
      // Only the plan that was shown is agreed to.
      replaces: plan.tag,
      isDestructive: true,
      async submit(): Promise<TaskOutcome> {
        const merged = await mergeAccounts(core, caller, {
          from: account.uuid,
          into,
          tag: plan.tag,
        });
        return merged.ok ? { ok: true, next: `/admin/accounts/${into}` } : merged;
      },
    };
  },
);
