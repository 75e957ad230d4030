import * as z from "zod";
import { type ClientDefinition, clientDefinition } from "./client-definition.ts";

// The JSON Schema of the clients file, for editors. It is made from the parser's own schema.

export const CLIENTS_SCHEMA_PATH = "/clients.schema.json";

/** By key, so that a new key does not compile without its words. */
const DESCRIPTIONS: Record<keyof ClientDefinition, string> = {
  clientID: "Its ID: up to 128 letters, digits or . _ ~ -",
  name: "Stands on its sign-in pages and in its mails.",
  callbackURL: "For the redirect flow: where visitors return to with their token.",
  homeURL: "Where a link back to the app leads.",
  logoURL: "An image for its pages and mails.",
  origins: "Further sites whose forms may post to Foyer, or that a proxy guards with it.",
  config: "How its token travels, and which ways to sign in are turned off.",
  tokenLifetime: "Seconds that a sign-in lasts. By default 30 days.",
  cookieName: "For the token method cookie.",
  cookieDomain: "For the token method cookie: one that covers both Foyer and the app.",
  admin: "Gives admin powers to an administrator's tokens, and to its own.",
  manageAccount: "With false, its tokens can only read their account.",
  secret: "Authenticates its backend. Best taken from a variable.",
  allowedGroups: "Admits only the members of these groups.",
  requireSecondFactor: "Admits only sign-ins that had a second factor.",
  redirectURIs: "Makes it an OpenID client: where a sign-in may return to.",
  postLogoutRedirectURIs: "Where an OpenID logout may lead.",
  allowedScopes: "Which of email, profile and groups it gets. By default all.",
  requirePKCE: "Demands PKCE even though it has a secret.",
  clientCredentials: "Lets it get tokens of its own.",
  deviceFlow: "Lets a device sign in with a code.",
  claims: "What its tokens tell beside the usual.",
  singleSignOn: "Its own form also signs the browser in to Foyer.",
  thirdParty: "It is somebody else's, so each person is asked for their consent.",
  backchannelLogoutURI: "Where it is told that a session has ended.",
  requireDPoP: "Binds all its tokens to a key.",
  requirePAR: "Takes only pushed authorization requests.",
  jwks: "Its public keys, for private_key_jwt.",
  resources: "The APIs that it may get access tokens for.",
  resource: "Makes it an API, with this audience.",
  scopes: "The scopes of its API, each with its words for the consent page.",
  accessTokenLifetime: "Seconds that an access token for its API lasts. By default 600.",
  thirdPartyAccess: "Lets third parties ask for its API's scopes.",
};

const VARIABLE = { type: "string", pattern: "\\$\\{\\w+\\}" };

export function clientsSchema(): object {
  const { $schema, ...client } = z.toJSONSchema(clientDefinition, {
    target: "draft-07",
    io: "input",
  });
  const keys = Object.entries(DESCRIPTIONS).map(([key, description]) => [
    key,
    { description, ...Object(allowingVariables(client.properties?.[key])) },
  ]);
  const keepSecret = {
    description: "While the variable in secret is not set, it keeps its secret of the database.",
    type: "boolean",
  };
  const list = { $ref: "#/definitions/clients" };
  return {
    $schema,
    title: "Foyer's clients file",
    anyOf: [
      list,
      {
        type: "object",
        properties: { $schema: { type: "string" }, clients: list },
        required: ["clients"],
        additionalProperties: false,
      },
    ],
    definitions: {
      clients: {
        type: "array",
        items: { ...client, properties: { ...Object.fromEntries(keys), keepSecret } },
      },
    },
  };
}

/** What a text with `${NAME}` in it will be is not known until the file is loaded. */
function allowingVariables(schema: unknown): unknown {
  if (Array.isArray(schema)) {
    return schema.map(allowingVariables);
  }
  if (typeof schema !== "object" || schema === null) {
    return schema;
  }
  if ("type" in schema && schema.type === "string" && ("pattern" in schema || "enum" in schema)) {
    return { anyOf: [schema, VARIABLE] };
  }
  return Object.fromEntries(
    Object.entries(schema).map(([key, part]) => [key, allowingVariables(part)]),
  );
}
