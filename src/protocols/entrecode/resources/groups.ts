import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { listMembers, setMembership } from "../../../core/features/administration/group-members.ts";
import {
  createGroup,
  editGroup,
  removeGroup,
  searchGroups,
} from "../../../core/features/administration/manage-groups.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Group } from "../../../core/model/group.ts";
import type { Context } from "../../../http/context.ts";
import { readBodyFields, readFields, text, textOrEmpty } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { curies, link, type Resource, sendHal } from "../hal.ts";
import { accountLink } from "./accounts.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { editedPermissions, permissionFields, toPermissionFields } from "./permission-fields.ts";
import { type ResourceOutcome, sendCreated, sendNoContent } from "./resource-route.ts";

export const SORTABLE = ["groupID", "name"] as const;

const groupField = z.object({ groupID: id });

export const groupFilter = z.object({
  groupID: id.optional().describe("Returns this one group instead of a list"),
  name: text.max(300).optional().describe("Only the group with this name"),
});

export const membershipFields = groupField.extend({ accountID: id });

const identifier = text.min(1).max(800);

const member = z.union([
  z.object({ accountID: identifier }).transform(({ accountID }) => accountID),
  z.object({ email: identifier }).transform(({ email }) => email),
]);

export const groupFields = permissionFields.extend({
  name: textOrEmpty.optional().describe("A new name"),
  _embedded: z
    .object({ "ec:account": z.array(member).optional() })
    .optional()
    .describe(
      '`{"ec:account": […]}` replaces the members, each given as `{accountID}` or `{email}`. An empty list removes them all',
    ),
});

export const newGroupFields = groupFields.extend({ name: text.describe("The group's name") });

export async function getGroups(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, groupFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { groupID, name } = query.filter;
  const listed = await searchGroups(core, actor, { id: groupID, name }, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (group) => toResource(core, ctx, group));
  return isForOne(ctx, groupID)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:acc/group", { ...listed, items }, query.paging);
}

export async function postGroup(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readBodyFields(ctx, newGroupFields);
  if (!input.ok) {
    return input;
  }
  const made = await createGroup(core, actor, input.fields.name, {
    permissions: editedPermissions(input.fields),
    members: input.fields._embedded?.["ec:account"],
  });
  return made.ok ? sendCreated(ctx, await toResource(core, ctx, made.group)) : made;
}

export async function putGroup(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, groupField, ["query"]);
  if (!target.ok) {
    return target;
  }
  const input = readBodyFields(ctx, groupFields);
  if (!input.ok) {
    return input;
  }
  const { fields } = input;
  const edited = await editGroup(
    core,
    actor,
    target.fields.groupID,
    (group) => ({ name: fields.name, permissions: editedPermissions(fields, group.permissions) }),
    fields._embedded?.["ec:account"],
  );
  return edited.ok ? sendHal(ctx, await toResource(core, ctx, edited.group)) : edited;
}

export async function deleteGroup(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, groupField, ["query"]);
  const outcome = target.ok ? await removeGroup(core, actor, target.fields.groupID) : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

/** PUT adds the member, and DELETE removes them. */
export async function changeMember(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, membershipFields, ["query"]);
  if (!target.ok) {
    return target;
  }
  const { groupID: groupId, accountID: accountUuid } = target.fields;
  const outcome = await setMembership(core, actor, { groupId, accountUuid }, ctx.method === "PUT");
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

async function toResource(core: Core, ctx: Context, group: Group): Promise<Resource> {
  const members = (await listMembers(core, group))?.map((account) => ({
    accountID: account.uuid,
    email: account.email,
    _links: { self: accountLink(ctx, account) },
  }));
  return {
    groupID: group.id,
    name: group.name,
    ...toPermissionFields(group.permissions),
    _embedded: members && { "ec:account": members },
    _links: {
      self: link(ctx, `/group?groupID=${group.id}`, "group"),
      curies: curies(ctx),
      collection: link(ctx, "/group"),
      "ec:accounts": link(ctx, `/account?groupID=${group.id}`),
      "ec:acc/group/member": link(ctx, `/group/member?groupID=${group.id}{&accountID}`),
    },
  };
}
