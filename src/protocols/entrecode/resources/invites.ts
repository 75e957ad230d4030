import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  createInvites,
  MAX_INVITES_AT_ONCE,
} from "../../../core/features/administration/create-invites.ts";
import type { Invite } from "../../../core/features/administration/manage-invites.ts";
import {
  listInvites,
  summarizeInvite,
  withdrawInvite,
} from "../../../core/features/administration/manage-invites.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Context } from "../../../http/context.ts";
import {
  invalidField,
  readFields,
  readOptionalBodyFields,
  text,
} from "../../../http/input/fields.ts";
import { languageTag, withOfferedLanguage } from "../../../http/input/language.ts";
import { instant, permissionList, wholeNumber } from "../../../http/input/values.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { link } from "../hal.ts";
import { groupList, namesIn } from "./account-fields.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type ResourceOutcome, sendNoContent } from "./resource-route.ts";

export const SORTABLE = ["created", "expires", "email"] as const;

export const inviteFilter = z.object({
  invite: text.optional().describe("An invite code. Returns this one invite instead of a list"),
});

export const newInviteFields = z.object({
  count: wholeNumber(1, MAX_INVITES_AT_ONCE)
    .optional()
    .describe("How many invites to create, up to 1,000. The default is one"),
  short: z
    .union([z.boolean(), z.stringbool()])
    .optional()
    .describe("`true` creates ten-character codes that are easy to type, instead of UUIDs"),
  email: text
    .optional()
    .describe(
      "An email address to mail the invites to. An invite also works for any other address",
    ),
  permissions: permissionList.optional().describe("Permissions that the new account gets"),
  groups: groupList.optional().describe("Groups that the new account joins, by ID or name"),
  expires: instant("end")
    .optional()
    .describe(
      "When the invites expire. A date means the end of that day in UTC. By default they never expire",
    ),
  language: languageTag.optional().describe("The language of the mail"),
  clientID: text.optional().describe("The app whose sign-up page the link leads to"),
});

export async function getInvites(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, inviteFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const listed = await listInvites(core, actor, query.filter.invite, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (invite) => toResource(ctx, invite));
  return isForOne(ctx, query.filter.invite)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:invite", { ...listed, items }, query.paging);
}

export async function postInvites(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readOptionalBodyFields(ctx, withOfferedLanguage(ctx, newInviteFields));
  if (!input.ok) {
    return input;
  }
  const { count = 1, expires: expiresAt, groups, ...rest } = input.fields;
  const created = await createInvites(core, actor, {
    ...rest,
    count,
    expiresAt,
    groups: namesIn(groups),
  });
  if (!created.ok) {
    return created.reason === "expiry_passed" ? invalidField("body", "expires") : created;
  }
  const items = created.invites.map((invite) => toResource(ctx, invite));
  ctx.status = 201;
  return sendList(ctx, "ec:invite", { items, total: count }, { page: 1, size: count });
}

export async function deleteInvite(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, inviteFilter.required(), ["query"]);
  const outcome = target.ok ? await withdrawInvite(core, actor, target.fields.invite) : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

function toResource(ctx: Context, invite: Invite): object {
  return {
    ...summarizeInvite(invite),
    _links: invite.code ? { self: link(ctx, `/invite?invite=${invite.code}`, "invite") } : {},
  };
}
