import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { gatherDataOf } from "../../../core/features/account/personal-data.ts";
import {
  editIdentifiers,
  listPasskeysOf,
  removePasskeyOf,
} from "../../../core/features/administration/account-support.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Context } from "../../../http/context.ts";
import { readBodyFields, readFields, text, textOrEmpty } from "../../../http/input/fields.ts";
import { accountName, id } from "../../../http/input/values.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { toLongJson } from "../../../platform/long-json.ts";
import { curies, link, sendHal } from "../hal.ts";
import { sendAccount } from "./accounts.ts";
import { type ResourceOutcome, sendNoContent } from "./resource-route.ts";

export const accountQuery = z.object({ accountID: id });

export const passkeyQuery = accountQuery.extend({ passkeyID: id });

export const profileFields = z.object({
  email: textOrEmpty.optional().describe("A new email address"),
  emailVerified: z
    .union([z.boolean(), z.stringbool()])
    .optional()
    .describe(
      "`true` marks the address that the account has after this request as verified. `false` does nothing",
    ),
  username: text.nullish().describe("A new username. An empty string or `null` removes it"),
  name: accountName.nullish().describe("A new display name. An empty string or `null` removes it"),
});

export const passkeyResource = z.object({
  passkeyID: z.guid(),
  name: z.string(),
  created: z.iso.datetime(),
  lastUsed: z.iso.datetime().nullable(),
});

/** Apart from `PUT /account`, to which programs send whole copies that may be old. */
export async function putProfile(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, accountQuery, ["query"]);
  if (!target.ok) {
    return target;
  }
  const input = readBodyFields(ctx, profileFields);
  if (!input.ok) {
    return input;
  }
  const { email, emailVerified, username, name } = input.fields;
  const sent = ctx.state.body.fields;
  const edited = await editIdentifiers(core, actor, target.fields.accountID, {
    email,
    isVerified: emailVerified,
    username: sent.has("username") ? (username ?? "") : undefined,
    name: sent.has("name") ? name || null : undefined,
  });
  return edited.ok ? sendAccount(core, ctx, edited.account) : edited;
}

/** A POST, as it is logged. */
export async function postExport(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, accountQuery, ["query"]);
  const gathered = target.ok ? await gatherDataOf(core, actor, target.fields.accountID) : target;
  if (gathered.ok) {
    ctx.body = await toLongJson(gathered.data);
    ctx.type = "json";
  }
  return gathered.ok ? undefined : gathered;
}

export async function getPasskeys(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, accountQuery, ["query"]);
  if (!target.ok) {
    return target;
  }
  const listed = await listPasskeysOf(core, actor, target.fields.accountID);
  if (!listed.ok) {
    return listed;
  }
  const path = `/account/passkeys?accountID=${target.fields.accountID}`;
  const items = listed.passkeys.map(({ id: passkeyID, name, createdAt, usedAt }) => ({
    passkeyID,
    name,
    created: toIsoTime(createdAt),
    lastUsed: toIsoTime(usedAt),
    _links: { "ec:account/passkey": link(ctx, `${path}&passkeyID=${passkeyID}`) },
  }));
  return sendHal(ctx, {
    count: items.length,
    total: items.length,
    _embedded: { "ec:account/passkey": items },
    _links: { self: link(ctx, path), curies: curies(ctx) },
  });
}

export async function deletePasskey(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, passkeyQuery, ["query"]);
  const outcome = target.ok
    ? await removePasskeyOf(core, actor, target.fields.accountID, target.fields.passkeyID)
    : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}
