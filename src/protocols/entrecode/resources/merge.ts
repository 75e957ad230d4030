import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  describeMerge,
  mergeAccounts,
  previewMerge,
} from "../../../core/features/support/merge/merge-accounts.ts";
import type { MergePlan } from "../../../core/features/support/merge/plan-merge.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { urlAt } from "../../../http/addresses.ts";
import type { Context } from "../../../http/context.ts";
import { readFields, readOptionalBodyFields, text } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import { curies, link, sendHal } from "../hal.ts";
import type { ResourceOutcome } from "./resource-route.ts";

export const mergePair = z.object({
  fromAccountID: id.describe("The account that is merged and then erased"),
  intoAccountID: id.describe("The account that stays"),
});

export const mergeFields = mergePair.extend({
  planTag: text
    .max(100)
    .optional()
    .describe(
      "The `planTag` of a preview. If the merge would now do anything else, it is refused with 409",
    ),
});

const notes = z.array(z.object({ kind: z.string(), text: z.string() }));
const summary = z.looseObject({ accountID: z.guid() });

export const mergePlan = z.object({
  merged: z.boolean(),
  from: summary,
  into: summary,
  moves: notes,
  dropped: notes,
  warnings: notes,
  obstacles: notes,
  planTag: z.string(),
});

export async function getMerge(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readFields(ctx, mergePair, ["query"]);
  if (!query.ok) {
    return query;
  }
  const { fromAccountID: from, intoAccountID: into } = query.fields;
  const previewed = await previewMerge(core, actor, { from, into });
  return previewed.ok ? sendPlan(ctx, previewed.plan, false) : previewed;
}

export async function postMerge(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readOptionalBodyFields(ctx, mergeFields, ["body", "query"]);
  if (!input.ok) {
    return input;
  }
  const { fromAccountID: from, intoAccountID: into, planTag: tag } = input.fields;
  const merged = await mergeAccounts(core, actor, { from, into, tag });
  return merged.ok ? sendPlan(ctx, merged.plan, true) : merged;
}

function sendPlan(ctx: Context, plan: MergePlan, isMerged: boolean): void {
  const pair = { fromAccountID: plan.from.uuid, intoAccountID: plan.into.uuid };
  sendHal(ctx, {
    ...describeMerge(plan, isMerged),
    _links: {
      self: { href: urlAt(ctx, ctx.path, pair) },
      "ec:account": link(ctx, `/account?accountID=${plan.into.uuid}`, "account"),
      curies: curies(ctx),
    },
  });
}
