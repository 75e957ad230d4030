import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  describeExplanation,
  explainSignIn,
} from "../../../core/features/support/explain/explain-sign-in.ts";
import { VERDICTS } from "../../../core/features/support/explain/explanation.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { urlAt } from "../../../http/addresses.ts";
import type { Context } from "../../../http/context.ts";
import { readFields, text } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import { curies, link, sendHal } from "../hal.ts";
import type { ResourceOutcome } from "./resource-route.ts";

export const explainFields = z.object({
  accountID: id,
  clientID: text
    .max(2000)
    .optional()
    .describe("The app to sign in to. The default is Foyer's own account page"),
  method: text
    .max(100)
    .optional()
    .describe(
      "One sign-in method to check, such as `password`. By default all of the account's methods are checked",
    ),
});

const maybeText = z.string().nullable();

export const explanation = z.object({
  allowed: z.boolean(),
  summary: z.string(),
  account: z.looseObject({ accountID: z.guid() }),
  clientID: maybeText,
  method: maybeText,
  steps: z.array(
    z.object({
      name: z.string(),
      title: z.string(),
      verdict: z.enum(VERDICTS),
      reason: maybeText,
      text: z.string(),
      remedy: maybeText,
    }),
  ),
  methods: z.array(z.object({ method: z.string(), allowed: z.boolean(), reason: maybeText })),
  refusals: z.array(
    z.object({
      at: z.iso.datetime(),
      reason: z.string(),
      clientID: maybeText,
      ipAddress: maybeText,
      times: z.int(),
    }),
  ),
  mails: z.array(z.looseObject({ kind: z.string(), fate: z.string(), cause: maybeText })),
});

export async function getExplanation(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readFields(ctx, explainFields, ["query"]);
  if (!query.ok) {
    return query;
  }
  const explained = await explainSignIn(core, actor, query.fields);
  if (!explained.ok) {
    return explained;
  }
  sendHal(ctx, {
    ...describeExplanation(core, explained),
    _links: {
      self: { href: urlAt(ctx, ctx.path, query.fields) },
      "ec:account": link(ctx, `/account?accountID=${explained.account.uuid}`, "account"),
      curies: curies(ctx),
    },
  });
}
