import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { editAccount } from "../../../core/features/account/edit-account.ts";
import {
  type AccountOverview,
  listAccounts,
  overviewOf,
  readAccount,
  readAheadForAccount,
} from "../../../core/features/account/read-account.ts";
import { createAccountFor } from "../../../core/features/administration/create-verified-account.ts";
import { issuerOf } from "../../../core/methods/upstream/issuer.ts";
import {
  ACCOUNT_STATES,
  type Account,
  isRecoveryLocked,
  isVerified,
} from "../../../core/model/account.ts";
import { type Actor, isBackend } from "../../../core/model/actor.ts";
import { bearerToken } from "../../../http/authorization.ts";
import type { Context, Middleware } from "../../../http/context.ts";
import { readBodyFields, readFields, text } from "../../../http/input/fields.ts";
import { withOfferedLanguage } from "../../../http/input/language.ts";
import { id, instant } from "../../../http/input/values.ts";
import { tokenInQuery } from "../../../http/presented-token.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { curies, type Link, link, type Resource, sendHal } from "../hal.ts";
import { RELATIONS } from "../relations.ts";
import { editableFields, namesIn, newAccountFields, readBackendEdit } from "./account-fields.ts";
import { isForOne, readListQuery, sendList } from "./lists.ts";
import { editedPermissions, toPermissionFields } from "./permission-fields.ts";
import { type ResourceOutcome, resourceRoute, sendCreated } from "./resource-route.ts";

export const SORTABLE = ["accountID", "created", "email", "name", "language", "state"] as const;

export const accountFilter = z.object({
  accountID: id.optional().describe("Returns this one account instead of a list"),
  importedID: text
    .max(255)
    .optional()
    .describe("The ID that the account had in the system it was imported from"),
  email: text.optional().describe("A whole email address"),
  "email~": text.max(300).optional().describe("Any part of an email address"),
  search: text
    .max(300)
    .optional()
    .describe(
      "The start of a word in the email address, username or name, as in the console's search",
    ),
  state: z.enum(ACCOUNT_STATES).optional().describe("Only accounts in this state"),
  groupID: id.optional().describe("Only members of this group"),
  language: text.optional().describe("Only accounts with this language"),
  createdFrom: instant("start")
    .optional()
    .describe("Only accounts created on or after this date or time"),
  createdTo: instant("end")
    .optional()
    .describe("Only accounts created on or before this date or time"),
});

/** Mostly, a token reads its own account. */
export function accountsRoute(core: Core): Middleware {
  return async (ctx, next) => {
    const token = bearerToken(ctx) ?? tokenInQuery(ctx);
    const reading = token ? await readAheadForAccount(core, token) : core;
    return resourceRoute(reading, getAccounts)(ctx, next);
  };
}

async function getAccounts(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, accountFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { accountID: uuid, "email~": emailPart, groupID: groupId, ...rest } = query.filter;
  if (isForOne(ctx, uuid)) {
    const read = await readAccount(core, actor, uuid);
    return read.ok ? sendHal(ctx, toResource(core, ctx, read.account)) : read;
  }
  const listed = await listAccounts(
    core,
    actor,
    { ...rest, uuid, emailPart, groupId },
    query.paging,
  );
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (account) => toResource(core, ctx, account));
  return sendList(ctx, "ec:account", { ...listed, items }, query.paging);
}

export async function postAccount(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readBodyFields(ctx, withOfferedLanguage(ctx, newAccountFields));
  if (!input.ok) {
    return input;
  }
  const { email, password, username, name, language, emailVerified = false } = input.fields;
  const request = {
    email,
    password,
    username,
    name: name || undefined,
    language,
    permissions: editedPermissions(input.fields) ?? [],
    groups: namesIn(input.fields.groups),
    attributes: input.fields.attributes,
  };
  const made = await createAccountFor(core, actor, request, { isVerified: emailVerified });
  return made.ok
    ? sendCreated(ctx, toResource(core, ctx, await overviewOf(core, made.account)))
    : made;
}

export async function putAccount(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, z.object({ accountID: id }), ["query"]);
  if (!target.ok) {
    return target;
  }
  const input = readBodyFields(ctx, withOfferedLanguage(ctx, editableFields));
  if (!input.ok) {
    return input;
  }
  const uuid = target.fields.accountID;
  const more = isBackend(actor) ? readBackendEdit(ctx, uuid) : undefined;
  if (more && !more.ok) {
    return more;
  }
  const { name, language, state, adminRole } = input.fields;
  const edited = await editAccount(core, actor, uuid, (account) => ({
    ...more?.edit,
    name: ctx.state.body.fields.has("name") ? name || null : undefined,
    language,
    state,
    adminRole: ctx.state.body.fields.has("adminRole") ? (adminRole ?? null) : undefined,
    removesTotp: input.fields.removeTOTP,
    attributes: input.fields.attributes,
    recoveryMisses: input.fields.recoveryLocked === false ? 0 : undefined,
    permissions: editedPermissions(input.fields, account.permissions),
  }));
  return edited.ok ? sendAccount(core, ctx, edited.account) : edited;
}

export async function sendAccount(core: Core, ctx: Context, account: Account): Promise<void> {
  sendHal(ctx, toResource(core, ctx, await overviewOf(core, account)));
}

export function accountLink(ctx: Context, account: Account): Link {
  return link(ctx, `/account?accountID=${account.uuid}`);
}

function toResource(core: Core, ctx: Context, account: AccountOverview): Resource {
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
    openID: account.identities.map((identity) => ({
      sub: identity.subject,
      iss: issuerOf(core.settings.providers, identity),
      email: identity.email,
      name: identity.name,
    })),
    hasTOTP: account.totpAddedAt !== null,
    recoveryLocked: isRecoveryLocked(account),
    groups: account.groups.map(({ id: groupID, name }) => ({ groupID, name })),
    attributes: account.attributes,
    ...toPermissionFields(account.permissions),
    ...(account.adminRole && { adminRole: account.adminRole }),
    _links: {
      self: link(ctx, `/account?accountID=${account.uuid}`, "account"),
      curies: curies(ctx),
      "ec:account/tokens": link(ctx, `/account/tokens?accountID=${account.uuid}`),
      "ec:account/tokens/options": link(ctx, RELATIONS["account/tokens/options"].template),
    },
  };
}
