import * as z from "zod";
import { readAccountDetails } from "../../core/features/account/account-details.ts";
import {
  nonMembersAmong,
  setMemberships,
} from "../../core/features/administration/group-members.ts";
import {
  lockOutsWithoutGroup,
  lockOutsWithoutMembership,
} from "../../core/features/administration/lock-outs.ts";
import {
  countGroupMembers,
  createGroup,
  editGroup,
  listGroups,
  MAX_MEMBERS_COUNTED,
  removeGroup,
  setGroups,
} from "../../core/features/administration/manage-groups.ts";
import { searchAccounts } from "../../core/features/administration/search-accounts.ts";
import { labelOf } from "../../core/model/account.ts";
import type { Group } from "../../core/model/group.ts";
import { refuse } from "../../core/model/refusals.ts";
import { text } from "../../http/input/fields.ts";
import { FIELDS, type Field, type Inset } from "../forms/fields.ts";
import { typedValue, withFields } from "../forms/form.ts";
import { type Page, type SignedInRequest, showNotFound } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { findAccounts, PAGE_SIZE } from "./accounts.ts";
import { toInset } from "./client-lock-outs.ts";
import { checked, PERMISSIONS_FIELD, permissionFields } from "./form-values.ts";

const NAME_FIELD: Field = { name: "name", label: "field.name" };

const nameField = z.object({ name: text.default("") });
const permissionsField = permissionFields.pick({ permissions: true });
const memberField = z.object({ email: text.default("") });
const pickedField = z.object({
  accounts: checked(text).pipe(z.array(z.string()).min(1).max(PAGE_SIZE)),
});

async function allGroups({ core, caller }: SignedInRequest): Promise<Group[]> {
  const listed = await listGroups(core, caller);
  return listed.ok ? listed.groups : [];
}

async function findGroup(request: SignedInRequest): Promise<Group | undefined> {
  return (await allGroups(request)).find(({ id }) => id === request.params.id);
}

export const groupsPage: Page = async (request) => {
  const groups = [];
  for (const group of await allGroups(request)) {
    groups.push({ ...group, size: await countGroupMembers(request.core, group) });
  }
  return renderSignedInPage(request, "console/groups", {
    groups,
    countedUpTo: MAX_MEMBERS_COUNTED,
  });
};

export const groupPage: Page = async (request) => {
  const group = await findGroup(request);
  if (!group) {
    return showNotFound(request.ctx, "/admin/groups");
  }
  const members = await findAccounts(request, { groupId: group.id });
  return renderSignedInPage(request, "console/group", { ...members, group });
};

type GroupForm = Omit<TaskForm, "back"> | undefined;

/** All are sensitive: groups decide who gets into an app, and what they may do there. */
function onGroup(
  name: string,
  form: (request: SignedInRequest, group: Group) => Promise<GroupForm> | GroupForm,
): Task {
  return {
    path: `/admin/groups/:id/${name}`,
    isSensitive: true,
    open: async (request) => {
      const group = await findGroup(request);
      const own = group && (await form(request, group));
      return (
        own && {
          ...own,
          back: `/admin/groups/${group.id}`,
          values: { group: group.name, ...own.values },
        }
      );
    },
  };
}

const create: Task = {
  path: "/admin/groups/new",
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "createGroup",
    fields: [NAME_FIELD, PERMISSIONS_FIELD],
    back: "/admin/groups",
    submit: () =>
      withFields(ctx, nameField.extend(permissionsField.shape), async ({ name, permissions }) => {
        const made = await createGroup(core, caller, name, { permissions });
        return made.ok ? { ok: true, next: `/admin/groups/${made.group.id}` } : made;
      }),
  }),
};

/** Who loses access to an app once no group has this name. */
async function lockOutsInset(
  { core, caller }: Pick<SignedInRequest, "core" | "caller">,
  group: Group,
  ending = "",
): Promise<Inset> {
  const found = await lockOutsWithoutGroup(core, caller, group);
  const lockOuts = found.ok
    ? found.lockOuts.map(({ sentence }) => ({ sentence: sentence + ending }))
    : [];
  return { partial: "lock-outs", lockOuts };
}

const rename = onGroup("rename", async ({ core, ctx, caller }, group) => ({
  name: "renameGroup",
  inset: await lockOutsInset(
    { core, caller },
    group,
    ", unless you first allow the new name there",
  ),
  fields: [NAME_FIELD],
  typed: { name: group.name },
  submit: () =>
    withFields(ctx, nameField, ({ name }) =>
      editGroup(core, caller, group.id, () => ({ name, basedOn: { name: group.name } })),
    ),
}));

const setPermissions = onGroup("permissions", ({ core, ctx, caller }, group) => ({
  name: "groupPermissions",
  fields: [PERMISSIONS_FIELD],
  typed: { permissions: group.permissions.join("\n") },
  submit: () =>
    withFields(ctx, permissionsField, ({ permissions }) =>
      editGroup(core, caller, group.id, () => ({
        permissions,
        basedOn: { permissions: group.permissions },
      })),
    ),
}));

const addMember = onGroup("add", ({ core, ctx, caller }, group) => ({
  name: "addMember",
  fields: [{ ...FIELDS.identifier, autocomplete: "off" }],
  submit: () =>
    withFields(ctx, memberField, async ({ email }) => {
      const read = await readAccountDetails(core, caller, email);
      if (!read.ok) {
        return refuse("account_not_found");
      }
      return read.account.groups.some(({ id }) => id === group.id)
        ? refuse("member_already")
        : setGroups(core, caller, read.account.uuid, (ids) => [...ids, group.id]);
    }),
}));

/** So many are looked at, to have a page of others left beside the members. */
const CANDIDATES = 10 * PAGE_SIZE;

const pickMembers = onGroup("members", async ({ core, ctx, caller }, group) => {
  const q = typedValue(ctx, "q")?.slice(0, 300);
  const found = await searchAccounts(core, caller, { text: q }, CANDIDATES);
  if (!found.ok) {
    return undefined;
  }
  const others = await nonMembersAmong(core, group, found.accounts);
  const options = others.slice(0, PAGE_SIZE).map((account) => ({
    value: account.uuid,
    label: labelOf(account),
    hint: account.name ?? undefined,
  }));
  const hasMore = others.length > PAGE_SIZE || found.next !== undefined;
  return {
    name: "pickMembers",
    inset: { partial: "member-search", q, hasMore, isEmpty: options.length === 0 },
    fields: [
      { name: "accounts", label: "group.accounts", type: "checkboxes", isStacked: true, options },
    ],
    submit: () =>
      withFields(ctx, pickedField, ({ accounts }) =>
        setMemberships(core, caller, group.id, accounts, true),
      ),
  };
});

const removeMember = onGroup("members/:member/remove", async ({ core, caller, params }, group) => {
  const read = await readAccountDetails(core, caller, params.member ?? "");
  if (!read.ok) {
    return undefined;
  }
  const others = (ids: string[]): string[] => ids.filter((id) => id !== group.id);
  return {
    name: "removeMember",
    needless: !read.account.groups.some(({ id }) => id === group.id) && "needless.removeMember",
    values: { account: labelOf(read.account) },
    inset: toInset(await lockOutsWithoutMembership(core, caller, read.account, group)),
    isDestructive: true,
    submit: () => setGroups(core, caller, read.account.uuid, others),
  };
});

const remove = onGroup("delete", async ({ core, caller }, group) => ({
  name: "deleteGroup",
  inset: await lockOutsInset({ core, caller }, group),
  isDestructive: true,
  submit: async () => {
    const removed = await removeGroup(core, caller, group.id);
    return removed.ok ? { ok: true, next: "/admin/groups" } : removed;
  },
}));

export const groupTasks: Task[] = [
  create,
  rename,
  setPermissions,
  addMember,
  pickMembers,
  removeMember,
  remove,
];
