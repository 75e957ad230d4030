import * as z from "zod";
import { clientDefinition } from "../../../core/model/client-definition.ts";
import { urlAt } from "../../../http/addresses.ts";
import type { Context, Next } from "../../../http/context.ts";
import { editableFields } from "./account-fields.ts";
import { attributeResource } from "./attributes.ts";
import { deliverySchema } from "./deliveries.ts";
import { explanation } from "./explanation.ts";
import { groupFields } from "./groups.ts";
import { newInviteFields } from "./invites.ts";
import { mergePlan } from "./merge.ts";
import { settingsResource } from "./settings.ts";
import { webhookSchema } from "./webhooks.ts";

const time = z.iso.datetime();
const maybeText = z.string().nullable();

const account = editableFields.extend({
  accountID: z.guid(),
  created: time,
  email: maybeText,
  username: maybeText,
  importedID: z.string().nullable(),
  hasPassword: z.boolean(),
  emailVerified: z.boolean(),
  hasPendingEmail: z.boolean(),
  hasTOTP: z.boolean(),
  openID: z.array(
    z.object({ sub: z.string(), iss: z.string(), email: maybeText, name: maybeText }),
  ),
  groups: z.array(z.object({ groupID: z.string(), name: z.string() })),
});

const group = z.object({
  groupID: z.guid(),
  name: z.string(),
  permissions: z.array(z.string()),
  nativePermissions: z.array(z.string()),
  permissionsTag: z.string(),
  _embedded: z
    .object({ "ec:account": z.array(z.object({ accountID: z.guid(), email: maybeText })) })
    .optional(),
});

const token = z.object({
  accessTokenID: z.guid(),
  device: z.object({ name: maybeText, os: maybeText, browser: maybeText, platform: maybeText }),
  ipAddress: maybeText,
  isCurrent: z.boolean(),
  issued: time,
  validUntil: time.nullable(),
});

const invite = z.object({
  invite: maybeText.describe("Null for a token with only the scope read"),
  link: maybeText.describe("To the sign-up page, with the code. Null where that is"),
  groups: account.shape.groups,
  email: maybeText,
  permissions: z.array(z.string()),
  created: time,
  createdBy: z.guid().nullable(),
  expires: time.nullable(),
});

export const RESOURCES = {
  account,
  group,
  token,
  invite,
  attribute: attributeResource,
  client: clientDefinition.loose(),
};

export const links = z.object({ _links: z.record(z.string(), z.object({ href: z.string() })) });

export function listOf(relation: string, item: z.ZodType): z.ZodType {
  const embedded = z.object({ [relation]: z.array(item) });
  return links.extend({ count: z.int(), total: z.int(), _embedded: embedded });
}

/** entrecode's clients check a resource against its link's profile before they send it. */
const SCHEMAS = new Map<unknown, z.ZodType>([
  ...Object.entries(RESOURCES),
  ["webhook", webhookSchema],
  ["delivery", deliverySchema],
  ["settings", settingsResource],
  ["account-template", editableFields],
  ["account-explanation", explanation],
  ["account-merge", mergePlan],
  ["group-template", groupFields],
  ["invites", listOf("ec:invite", invite)],
  ["invites-template-post", newInviteFields],
]);

export function sendSchema(
  ctx: Context,
  name: string | undefined,
  next: Next,
): Promise<void> | void {
  const schema = SCHEMAS.get(name);
  if (!schema) {
    return next();
  }
  ctx.body = {
    ...z.toJSONSchema(schema, { target: "draft-04", io: "input" }),
    id: urlAt(ctx, `/schema/${name}`),
  };
}
