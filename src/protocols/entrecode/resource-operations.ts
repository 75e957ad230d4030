import * as z from "zod";
import { clientDefinition } from "../../core/model/client-definition.ts";
import { eventSchema, formatField } from "../../http/audit-export.ts";
import { auditFilter } from "../../http/input/audit-fields.ts";
import { deliveryFilter } from "../../http/input/delivery-fields.ts";
import type { Credential, Operation } from "../../http/json-api/operation.ts";
import { type Details, hal, json, noContent, operation } from "./operation.ts";
import { backendFields, editableFields, newAccountFields } from "./resources/account-fields.ts";
import {
  accountQuery,
  passkeyQuery,
  passkeyResource,
  profileFields,
} from "./resources/account-support.ts";
import { accountFilter } from "./resources/accounts.ts";
import { apiToken } from "./resources/api-token.ts";
import { attributeFields, attributeFilter } from "./resources/attributes.ts";
import { CLIENT_REPORTS, lockOutFilter } from "./resources/client-reports.ts";
import { clientFilter } from "./resources/clients.ts";
import { deliverySchema, mailFilter, mailSchema, retryResult } from "./resources/deliveries.ts";
import { explainFields, explanation } from "./resources/explanation.ts";
import { groupFields, groupFilter, membershipFields, newGroupFields } from "./resources/groups.ts";
import { inviteFilter, newInviteFields } from "./resources/invites.ts";
import { pagingFields } from "./resources/lists.ts";
import { mergeFields, mergePair, mergePlan } from "./resources/merge.ts";
import { listOf, RESOURCES } from "./resources/schemas.ts";
import { settingsFields, settingsResource, testMailFields } from "./resources/settings.ts";
import { newTokenFields, tokenFilter } from "./resources/tokens.ts";
import {
  newWebhookFields,
  rotationFields,
  testResult,
  webhookEditFields,
  webhookFilter,
  webhookSchema,
} from "./resources/webhooks.ts";

// The resources, for the OpenAPI document.

const byTokenOrBackend: Credential[] = ["token", "backend"];

function read(path: string, relation: string, filter: z.ZodObject, item: z.ZodType): Operation {
  return operation(`GET ${path}`, `List ${relation} resources, or read one by its ID`, {
    credentials: byTokenOrBackend,
    query: filter.extend(pagingFields.shape).extend({ _list: z.boolean().optional() }),
    responses: { 200: hal("The list, or the one", z.union([listOf(relation, item), item])) },
  });
}

function change(
  route: string,
  summary: string,
  idField: string | null,
  details: Details,
): Operation {
  const query = idField === null ? undefined : z.object({ [idField]: z.string() });
  return operation(route, summary, { credentials: byTokenOrBackend, query, ...details });
}

const { account, group, token, invite, client } = RESOURCES;
const removed = { responses: { 204: noContent } };
const settings = { responses: { 200: hal("The settings, without secrets", settingsResource) } };

export const resourceOperations: Operation[] = [
  read("/account", "ec:account", accountFilter, account),
  change("POST /account", "Make an account", null, {
    body: newAccountFields,
    responses: { 201: hal("The account", account) },
  }),
  change("PUT /account", "Edit an account", "accountID", {
    body: editableFields.extend(backendFields.shape),
    responses: { 200: hal("The account", account) },
  }),
  change(
    "PUT /account/profile",
    "Change an address, username or name, or mark as verified",
    "accountID",
    {
      body: profileFields,
      responses: { 200: hal("The account", account) },
    },
  ),
  change("POST /account/export", "Export one person's data", "accountID", {
    responses: { 200: json("What they can download", z.looseObject({ accountID: z.guid() })) },
  }),
  change("GET /account/passkeys", "List an account's passkeys", null, {
    query: accountQuery,
    responses: { 200: hal("The list", listOf("ec:account/passkey", passkeyResource)) },
  }),
  change("DELETE /account/passkeys", "Remove a passkey", null, { query: passkeyQuery, ...removed }),

  change("GET /account/explain", "Tell whether an account can sign in, and why", null, {
    query: explainFields,
    responses: { 200: hal("The verdict, step by step", explanation) },
  }),
  change("GET /account/merge", "Preview a merge of two accounts", null, {
    query: mergePair,
    responses: { 200: hal("What would happen", mergePlan) },
  }),
  change("POST /account/merge", "Merge an account into another", null, {
    body: mergeFields,
    responses: { 200: hal("What has happened", mergePlan) },
  }),

  read("/account/tokens", "ec:account/token", tokenFilter, token),
  change("POST /account/tokens", "Make another token for an API account", null, {
    query: newTokenFields,
    responses: { 201: json("The token", apiToken) },
  }),
  change("DELETE /account/tokens", "End a token", "accessTokenID", removed),

  ...["/group", "/groups"].flatMap((path) => [
    read(path, "ec:acc/group", groupFilter, group),
    change(`POST ${path}`, "Make a group", null, {
      body: newGroupFields,
      responses: { 201: hal("The group", group) },
    }),
  ]),
  change("PUT /group", "Rename a group, or set its permissions or members", "groupID", {
    body: groupFields,
    responses: { 200: hal("The group", group) },
  }),
  change("DELETE /group", "Delete a group", "groupID", removed),
  change("PUT /group/member", "Add a member", null, { query: membershipFields, ...removed }),
  change("DELETE /group/member", "Remove a member", null, { query: membershipFields, ...removed }),

  read("/webhook", "ec:webhook", webhookFilter, webhookSchema),
  change("POST /webhook", "Add a webhook endpoint", null, {
    body: newWebhookFields,
    responses: { 201: hal("The endpoint, with its secret", webhookSchema) },
  }),
  change("PUT /webhook", "Edit, enable or disable a webhook endpoint", "webhookID", {
    body: webhookEditFields,
    responses: { 200: hal("The endpoint", webhookSchema) },
  }),
  change("DELETE /webhook", "Delete a webhook endpoint", "webhookID", removed),
  change("POST /webhook/secret", "Rotate an endpoint's secret", "webhookID", {
    body: rotationFields,
    responses: { 200: hal("The endpoint, with its new secret", webhookSchema) },
  }),
  change("POST /webhook/test", "Post a test event to an endpoint", "webhookID", {
    responses: { 200: json("What became of it", testResult) },
  }),

  read("/delivery", "ec:delivery", deliveryFilter, deliverySchema),
  change("DELETE /delivery", "Discard a message", "deliveryID", removed),
  change("POST /delivery/retry", "Retry one message, or all that have failed", null, {
    query: deliveryFilter,
    responses: { 202: json("How many are tried again", retryResult) },
  }),
  change("GET /account/mails", "List an account's mails, with their fate", null, {
    query: mailFilter.extend(pagingFields.omit({ sort: true }).shape),
    responses: { 200: hal("The list", listOf("ec:account/mail", mailSchema)) },
  }),

  change("GET /audit", "List the events of the audit log", null, {
    query: auditFilter.extend(pagingFields.shape),
    responses: { 200: hal("The list", listOf("ec:event", eventSchema)) },
  }),
  change("GET /audit/export", "Export the audit log", null, {
    query: auditFilter.extend(formatField.shape),
    responses: { 200: { description: "A file of NDJSON or CSV, an event to a line" } },
  }),
  read("/attribute", "ec:attribute", attributeFilter, RESOURCES.attribute),
  change("POST /attribute", "Define a custom attribute", null, {
    body: attributeFields,
    responses: { 201: hal("The attribute", RESOURCES.attribute) },
  }),
  change("PUT /attribute", "Change a custom attribute", "name", {
    body: attributeFields.partial(),
    responses: { 200: hal("The attribute", RESOURCES.attribute) },
  }),
  change("DELETE /attribute", "Delete a custom attribute with its values", "name", removed),

  read("/invite", "ec:invite", inviteFilter, invite),
  change("POST /invite", "Make invites", null, {
    body: newInviteFields,
    responses: { 201: hal("The new invites", listOf("ec:invite", invite)) },
  }),
  change("DELETE /invite", "Withdraw an invite", "invite", removed),

  read("/client", "ec:acc/client", clientFilter, client),
  change("POST /client", "Register a client", null, {
    body: clientDefinition,
    responses: { 201: hal("The client", client) },
  }),
  change("PUT /client", "Replace a client", "clientID", {
    body: clientDefinition.partial(),
    responses: { 200: hal("The client", client) },
  }),
  change("DELETE /client", "Remove a client", "clientID", removed),

  change("GET /settings", "Read the settings that the console can change", null, settings),
  change("PUT /settings", "Change some settings", null, { body: settingsFields, ...settings }),
  change(
    "PUT /settings/logo",
    "Upload the logo: the body is a PNG, JPEG, GIF or WebP",
    null,
    settings,
  ),
  change("DELETE /settings/logo", "Remove the uploaded logo", null, settings),
  change("POST /settings/test-mail", "Send a test mail, and wait for the server's answer", null, {
    body: testMailFields,
    responses: { 200: json("The server has taken it", z.object({ result: z.string() })) },
  }),
  read(
    "/client/refused-requests",
    "ec:acc/client/refused-requests",
    clientFilter,
    CLIENT_REPORTS["refused-request"],
  ),
  change(
    "GET /client/lock-outs",
    "Count who loses access if a client or a group is deleted",
    null,
    {
      query: lockOutFilter,
      responses: { 200: hal("The counts", CLIENT_REPORTS["lock-outs"]) },
    },
  ),
  change(
    "POST /client/lock-outs",
    "Count who loses access if a client is replaced so",
    "clientID",
    {
      body: clientDefinition.partial(),
      responses: { 200: hal("The counts. Nothing is changed", CLIENT_REPORTS["lock-outs"]) },
    },
  ),
  change("GET /client/file", "Tell whether the clients file is in use as it was last saved", null, {
    responses: { 200: hal("Its state on this node", CLIENT_REPORTS["clients-file"]) },
  }),
  change("GET /client/export", "Export the clients of the database, without secrets", null, {
    responses: { 200: hal("The entries of a clients file", CLIENT_REPORTS["clients-export"]) },
  }),
];
