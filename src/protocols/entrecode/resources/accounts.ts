import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { editAccount } from "../../../core/features/account/edit-account.ts";
import {
  type AccountOverview,
  listAccounts,
  overviewOf,
  readAccount,
} from "../../../core/features/account/read-account.ts";
import {
  ACCOUNT_STATES,
  type Account,
  isRecoveryLocked,
  isVerified,
} from "../../../core/model/account.ts";
import type { Caller } from "../../../core/model/actor.ts";
import { LANGUAGES } from "../../../core/model/language.ts";
import type { Context } from "../../../http/context.ts";
import { readBodyFields, readFields, text } from "../../../http/input/fields.ts";
import { accountName, id, instant } from "../../../http/input/values.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { curies, type Link, link, sendHal } from "../hal.ts";
import { RELATIONS } from "../relations.ts";
import { isForOne, readListQuery, sendList } from "./lists.ts";
import { editedPermissions, permissionFields } from "./permission-fields.ts";
import type { ResourceOutcome } from "./resource-route.ts";

const ISSUERS = { google: "https://accounts.google.com", facebook: "https://www.facebook.com" };

const SORTABLE = ["accountID", "created", "email", "name", "language", "state"] as const;

export const accountFilter = z.object({
  accountID: id.optional(),
  importedID: text.max(255).optional(),
  email: text.optional(),
  "email~": text.max(300).optional(),
  state: z.enum(ACCOUNT_STATES).optional(),
  groupID: id.optional(),
  language: text.optional(),
  createdFrom: instant("start").optional(),
  createdTo: instant("end").optional(),
});

export const editableFields = z.object({
  name: accountName.nullish(),
  language: z.enum(LANGUAGES).optional(),
  state: z.enum(ACCOUNT_STATES).optional(),
  ...permissionFields.shape,
  recoveryLocked: z.boolean().optional(),
  // Not `hasTOTP: false`, which an older copy of the resource would say too.
  removeTOTP: z.boolean().optional(),
});

export async function getAccounts(core: Core, ctx: Context, caller: Caller): ResourceOutcome {
  const query = readListQuery(ctx, accountFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { accountID: uuid, "email~": emailPart, groupID: groupId, ...rest } = query.filter;
  if (isForOne(ctx, uuid)) {
    const read = await readAccount(core, caller, uuid);
    return read.ok ? sendHal(ctx, toResource(ctx, read.account)) : read;
  }
  const listed = await listAccounts(
    core,
    caller,
    { ...rest, uuid, emailPart, groupId },
    query.paging,
  );
  if (!listed.ok) {
    return listed;
  }
  const items = listed.items.map((account) => toResource(ctx, account));
  return sendList(ctx, "ec:account", { ...listed, items }, query.paging);
}

export async function putAccount(core: Core, ctx: Context, caller: Caller): ResourceOutcome {
  const target = readFields(ctx, z.object({ accountID: id }), ["query"]);
  if (!target.ok) {
    return target;
  }
  const input = readBodyFields(ctx, editableFields);
  if (!input.ok) {
    return input;
  }
  const { name, language, state } = input.fields;
  const edited = await editAccount(core, caller, target.fields.accountID, (account) => ({
    name: ctx.state.body.fields.has("name") ? name || null : undefined,
    language,
    state,
    removesTotp: input.fields.removeTOTP,
    recoveryMisses: input.fields.recoveryLocked === false ? 0 : undefined,
    permissions: editedPermissions(input.fields, account.permissions),
  }));
  return edited.ok ? sendHal(ctx, toResource(ctx, await overviewOf(core, edited.account))) : edited;
}

export function accountLink(ctx: Context, account: Account): Link {
  return link(ctx, `/account?accountID=${account.uuid}`);
}

function toResource(ctx: Context, account: AccountOverview): object {
  return {
    accountID: account.uuid,
    importedID: account.importedID,
    created: toIsoTime(account.createdAt),
    email: account.email,
    username: account.username,
    name: account.name,
    language: account.language,
    state: account.state,
    hasPassword: account.passwordHash !== null,
    emailVerified: isVerified(account),
    hasPendingEmail: account.hasPendingEmail,
    openID: account.identities.map(({ provider, subject, email, name }) => ({
      sub: subject,
      iss: ISSUERS[provider],
      email,
      name,
    })),
    hasTOTP: account.totpAddedAt !== null,
    recoveryLocked: isRecoveryLocked(account),
    groups: account.groups.map(({ id: groupID, name }) => ({ groupID, name })),
    permissions: account.permissions,
    nativePermissions: account.permissions,
    _links: {
      self: link(ctx, `/account?accountID=${account.uuid}`, "account"),
      curies: curies(ctx),
      "ec:account/tokens": link(ctx, `/account/tokens?accountID=${account.uuid}`),
      "ec:account/tokens/options": link(ctx, RELATIONS["account/tokens/options"].template),
    },
  };
}
