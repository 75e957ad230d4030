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
  accountID: z.guid().describe("The account's ID, which is `sub` in its JWTs and ID tokens"),
  created: time.describe("When the account was created"),
  email: maybeText.describe("The email address"),
  username: maybeText.describe("The username"),
  importedID: z
    .string()
    .nullable()
    .describe("The ID that the account had in the system it was imported from"),
  hasPassword: z.boolean().describe("Whether it has a password"),
  emailVerified: z.boolean().describe("Whether the email address is verified"),
  hasPendingEmail: z
    .boolean()
    .describe("Whether a change of email address is waiting to be confirmed"),
  hasTOTP: z.boolean().describe("Whether it has an authenticator app"),
  openID: z
    .array(z.object({ sub: z.string(), iss: z.string(), email: maybeText, name: maybeText }))
    .describe("Its identities at providers such as Google"),
  groups: z
    .array(z.object({ groupID: z.string(), name: z.string() }))
    .describe("The groups that it belongs to"),
});

const group = z.object({
  groupID: z.guid().describe("The group's ID"),
  name: z.string().describe("The group's name"),
  permissions: z.array(z.string()).describe("The permissions that its members have through it"),
  nativePermissions: z.array(z.string()).describe("The same list as `permissions`"),
  permissionsTag: z.string().describe("A fingerprint of the permissions"),
  _embedded: z
    .object({ "ec:account": z.array(z.object({ accountID: z.guid(), email: maybeText })) })
    .optional()
    .describe("Its members, unless it has more than 100"),
});

const token = z.object({
  accessTokenID: z.guid().describe("The token's ID"),
  device: z
    .object({ name: maybeText, os: maybeText, browser: maybeText, platform: maybeText })
    .describe("The device that signed in"),
  ipAddress: maybeText.describe("The IP address that signed in"),
  isCurrent: z.boolean().describe("Whether this is the token that made the request"),
  issued: time.describe("When it was issued"),
  validUntil: time.nullable().describe("When it expires"),
});

const invite = z.object({
  invite: maybeText.describe("The invite code. `null` for a caller who may only read"),
  link: maybeText.describe(
    "A link to the sign-up page, with the code in it. `null` whenever the code is",
  ),
  groups: account.shape.groups.describe("Groups that the new account joins"),
  email: maybeText.describe("The address that the invite was mailed to"),
  permissions: z.array(z.string()).describe("Permissions that the new account gets"),
  created: time.describe("When it was created"),
  createdBy: z
    .guid()
    .nullable()
    .describe("The `accountID` of its creator. `null` if a command or a backend created it"),
  expires: time.nullable().describe("When it expires"),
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
