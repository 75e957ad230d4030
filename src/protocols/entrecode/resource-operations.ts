import * as z from "zod";
import { clientDefinition } from "../../core/model/client-definition.ts";
import { eventSchema, formatField } from "../../http/audit-export.ts";
import { auditFilter } from "../../http/input/audit-fields.ts";
import { deliveryFilter } from "../../http/input/delivery-fields.ts";
import type { Credential, Operation, Response } from "../../http/json-api/operation.ts";
import { type Details, described, hal, json, noContent, operation } from "./operation.ts";
import { backendFields, editableFields, newAccountFields } from "./resources/account-fields.ts";
import {
  accountQuery,
  passkeyQuery,
  passkeyResource,
  profileFields,
} from "./resources/account-support.ts";
import { SORTABLE as ACCOUNT_ORDERS, accountFilter } from "./resources/accounts.ts";
import { apiToken } from "./resources/api-token.ts";
import { attributeFields, attributeFilter } from "./resources/attributes.ts";
import { CLIENT_REPORTS, lockOutFilter } from "./resources/client-reports.ts";
import { SORTABLE as CLIENT_ORDERS, clientFilter } from "./resources/clients.ts";
import { deliverySchema, mailFilter, mailSchema, retryResult } from "./resources/deliveries.ts";
import { explainFields, explanation } from "./resources/explanation.ts";
import {
  SORTABLE as GROUP_ORDERS,
  groupFields,
  groupFilter,
  membershipFields,
  newGroupFields,
} from "./resources/groups.ts";
import { SORTABLE as INVITE_ORDERS, inviteFilter, newInviteFields } from "./resources/invites.ts";
import { pagingFields } from "./resources/lists.ts";
import { mergeFields, mergePair, mergePlan } from "./resources/merge.ts";
import { listOf, RESOURCES } from "./resources/schemas.ts";
import { settingsFields, settingsResource, testMailFields } from "./resources/settings.ts";
import { newTokenFields, SORTABLE as TOKEN_ORDERS, tokenFilter } from "./resources/tokens.ts";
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

const listFields = pagingFields.extend({
  _list: z.boolean().optional().describe("`true` returns a list even if you filter by an ID"),
});

function sortedBy(fields: readonly string[]): z.ZodType {
  const names = fields.map((field) => `\`${field}\``).join(", ");
  return pagingFields.shape.sort.describe(
    `Sorts by ${names}. Put \`-\` before a name to reverse it`,
  );
}

/** `noun` is in the plural. */
function read(
  path: string,
  noun: string,
  relation: string,
  filter: z.ZodObject,
  item: z.ZodType,
  sortable?: readonly string[],
): Operation {
  const schema = z.union([listOf(relation, item), item]);
  return operation(`GET ${path}`, `List or get ${noun}`, {
    credentials: byTokenOrBackend,
    query: filter.extend(listFields.shape).extend(sortable ? { sort: sortedBy(sortable) } : {}),
    responses: { 200: hal(`A list under \`${relation}\`, or the one that you asked for`, schema) },
  });
}

function list(relation: string, item: z.ZodType): Response {
  return hal(`A list under \`${relation}\``, listOf(relation, item));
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

const webhookWords = {
  url: "Where Foyer posts events",
  description: "Your note about the endpoint, up to 100 characters",
  types: "The event types to send. An empty list means all",
  enabled: "Whether the endpoint receives events",
};

const outboxFilter = described(deliveryFilter, {
  deliveryID: "Only this one message",
  channel: "Only messages of this sort",
  state: "Only messages in this state",
  webhookID: "Only events for this webhook endpoint",
});

const eventFilter = described(auditFilter, {
  account: "An account's ID or email address, or a search term as in the console",
  clientID: "Only events at, about or by this client",
  kind: "Only events of this kind, such as `account_blocked`",
  from: "The first day in UTC, or a time like `2030-01-31T12:00:00+01:00`",
  to: "The last day in UTC, or a time",
});

export const resourceOperations: Operation[] = [
  read("/account", "accounts", "ec:account", accountFilter, account, ACCOUNT_ORDERS),
  change("POST /account", "Create an account", null, {
    body: newAccountFields,
    responses: { 201: hal("The account", account) },
  }),
  change("PUT /account", "Update an account", "accountID", {
    body: editableFields.extend(backendFields.shape),
    responses: { 200: hal("The account", account) },
  }),
  change("PUT /account/profile", "Correct an email address, username or name", "accountID", {
    body: profileFields,
    responses: { 200: hal("The account", account) },
  }),
  change("POST /account/export", "Export one person's data", "accountID", {
    responses: {
      200: json(
        "The file that the person can download from their account page",
        z.looseObject({ accountID: z.guid() }),
      ),
    },
  }),
  change("GET /account/passkeys", "List an account's passkeys", null, {
    query: accountQuery,
    responses: { 200: list("ec:account/passkey", passkeyResource) },
  }),
  change("DELETE /account/passkeys", "Remove a passkey", null, { query: passkeyQuery, ...removed }),

  change("GET /account/explain", "Explain whether an account can sign in", null, {
    query: explainFields,
    responses: { 200: hal("The verdict, step by step", explanation) },
  }),
  change("GET /account/merge", "Preview a merge", null, {
    query: mergePair,
    responses: { 200: hal("What the merge would do", mergePlan) },
  }),
  change("POST /account/merge", "Merge two accounts", null, {
    body: mergeFields,
    responses: { 200: hal("What the merge did", mergePlan) },
  }),

  read("/account/tokens", "tokens", "ec:account/token", tokenFilter, token, TOKEN_ORDERS),
  change("POST /account/tokens", "Issue another API token", null, {
    query: newTokenFields,
    responses: { 201: json("The token", apiToken) },
  }),
  change("DELETE /account/tokens", "Revoke a token", "accessTokenID", removed),

  ...["/group", "/groups"].flatMap((path) => [
    read(path, "groups", "ec:acc/group", groupFilter, group, GROUP_ORDERS),
    change(`POST ${path}`, "Create a group", null, {
      body: newGroupFields,
      responses: { 201: hal("The group", group) },
    }),
  ]),
  change("PUT /group", "Update a group", "groupID", {
    body: groupFields,
    responses: { 200: hal("The group", group) },
  }),
  change("DELETE /group", "Delete a group", "groupID", removed),
  change("PUT /group/member", "Add a member", null, { query: membershipFields, ...removed }),
  change("DELETE /group/member", "Remove a member", null, { query: membershipFields, ...removed }),

  read(
    "/webhook",
    "webhook endpoints",
    "ec:webhook",
    described(webhookFilter, { webhookID: "Returns this one endpoint instead of a list" }),
    webhookSchema,
  ),
  change("POST /webhook", "Add a webhook endpoint", null, {
    body: described(newWebhookFields, webhookWords),
    responses: { 201: hal("The endpoint, with its secret", webhookSchema) },
  }),
  change("PUT /webhook", "Update a webhook endpoint", "webhookID", {
    body: described(webhookEditFields, webhookWords),
    responses: { 200: hal("The endpoint", webhookSchema) },
  }),
  change("DELETE /webhook", "Delete a webhook endpoint", "webhookID", removed),
  change("POST /webhook/secret", "Rotate an endpoint's secret", "webhookID", {
    body: rotationFields,
    responses: { 200: hal("The endpoint, with its new secret", webhookSchema) },
  }),
  change("POST /webhook/test", "Send a test event", "webhookID", {
    responses: {
      200: json("Whether the receiver accepted the event, and if not, why", testResult),
    },
  }),

  read("/delivery", "messages in the outbox", "ec:delivery", outboxFilter, deliverySchema, [
    "created",
  ]),
  change("DELETE /delivery", "Discard a message", "deliveryID", removed),
  change("POST /delivery/retry", "Retry messages", null, {
    query: outboxFilter,
    responses: { 202: json("How many messages Foyer is retrying", retryResult) },
  }),
  change("GET /account/mails", "List an account's mails", null, {
    query: mailFilter.extend(pagingFields.omit({ sort: true }).shape),
    responses: { 200: list("ec:account/mail", mailSchema) },
  }),

  change("GET /audit", "List events", null, {
    query: eventFilter.extend(pagingFields.shape).extend({ sort: sortedBy(["created"]) }),
    responses: { 200: list("ec:event", eventSchema) },
  }),
  change("GET /audit/export", "Export events", null, {
    query: eventFilter.extend(described(formatField, { format: "The file's format" }).shape),
    responses: { 200: { description: "An NDJSON or CSV file with one event per line" } },
  }),
  read("/attribute", "attributes", "ec:attribute", attributeFilter, RESOURCES.attribute, ["name"]),
  change("POST /attribute", "Define an attribute", null, {
    body: attributeFields,
    responses: { 201: hal("The attribute", RESOURCES.attribute) },
  }),
  change("PUT /attribute", "Update an attribute", "name", {
    body: attributeFields.partial(),
    responses: { 200: hal("The attribute", RESOURCES.attribute) },
  }),
  change("DELETE /attribute", "Delete an attribute and its values", "name", removed),

  read("/invite", "invites", "ec:invite", inviteFilter, invite, INVITE_ORDERS),
  change("POST /invite", "Create invites", null, {
    body: newInviteFields,
    responses: {
      201: hal("The new invites, as a list under `ec:invite`", listOf("ec:invite", invite)),
    },
  }),
  change("DELETE /invite", "Withdraw an invite", "invite", removed),

  read(
    "/client",
    "clients",
    "ec:acc/client",
    described(clientFilter, { clientID: "Returns this one client instead of a list" }),
    client,
    CLIENT_ORDERS,
  ),
  change("POST /client", "Register a client", null, {
    body: clientDefinition,
    responses: { 201: hal("The client", client) },
  }),
  change("PUT /client", "Replace a client", "clientID", {
    body: clientDefinition.partial(),
    responses: { 200: hal("The client", client) },
  }),
  change("DELETE /client", "Delete a client", "clientID", removed),

  change("GET /settings", "Get the settings", null, settings),
  change("PUT /settings", "Change settings", null, { body: settingsFields, ...settings }),
  change("PUT /settings/logo", "Upload a logo image", null, settings),
  change("DELETE /settings/logo", "Remove the uploaded logo", null, settings),
  change("POST /settings/test-mail", "Send a test mail", null, {
    body: testMailFields,
    responses: { 200: json("The mail server accepted the mail", z.object({ result: z.string() })) },
  }),
  change("GET /client/refused-requests", "List refused authorization requests", null, {
    query: described(clientFilter, { clientID: "Only requests for this client" }).extend(
      pagingFields.omit({ sort: true }).shape,
    ),
    responses: { 200: list("ec:acc/client/refused-requests", CLIENT_REPORTS["refused-request"]) },
  }),
  change("GET /client/lock-outs", "Count who would lose access by a deletion", null, {
    query: lockOutFilter,
    responses: { 200: hal("The counts for each client", CLIENT_REPORTS["lock-outs"]) },
  }),
  change("POST /client/lock-outs", "Count who would lose access by a change", "clientID", {
    body: clientDefinition.partial(),
    responses: { 200: hal("The counts. The client is not changed", CLIENT_REPORTS["lock-outs"]) },
  }),
  change("GET /client/file", "Check the clients file", null, {
    responses: {
      200: hal("The file's state on the node that answers", CLIENT_REPORTS["clients-file"]),
    },
  }),
  change("GET /client/export", "Export the clients", null, {
    responses: {
      200: hal(
        "The clients that are in the database, without their secrets",
        CLIENT_REPORTS["clients-export"],
      ),
    },
  }),
];
