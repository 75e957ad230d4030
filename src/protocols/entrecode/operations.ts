import * as z from "zod";
import { attributesField } from "../../http/input/attribute-fields.ts";
import { inviteField } from "../../http/input/sign-in-fields.ts";
import type { Credential, Operation, Response } from "../../http/json-api/operation.ts";
import { tokenFields } from "../../http/presented-token.ts";
import { type Providers, routedProviders } from "../../platform/settings/provider-settings.ts";
import { codeFields } from "../../web/code-form.ts";
import { flowFields } from "../../web/flow.ts";
import { emailField } from "../../web/mail-forms.ts";
import { signInFields, signUpFields } from "../../web/password-form.ts";
import { anonymousDetails } from "./anonymous-account.ts";
import { hal, json, noContent, operation } from "./operation.ts";
import { resourceOperations } from "./resource-operations.ts";
import { apiToken } from "./resources/api-token.ts";
import { links } from "./resources/schemas.ts";

// The protocol's routes, for the OpenAPI document.

const toCallback: Response = { description: "For a browser: to the callback, with token or error" };
const getAndPost = (path: string): string[] => [`GET ${path}`, `POST ${path}`];

const flow = flowFields.required({ clientID: true });
const credentialsRequired = { email: true, password: true } as const;
const signedIn = { 200: json("For a program", z.object({ token: z.string() })), 302: toCallback };
const mailed = {
  200: json("For a program; a browser gets a page", z.object({ email: z.string() })),
};
const byToken: Credential[] = ["token"];

const authOperations: Operation[] = [
  operation("GET /", "The entry point", {
    credentials: ["none", "token", "backend"],
    responses: { 200: hal("Links to all else", links) },
  }),
  operation("POST /auth/signup", "Make an account, or give the token's account a first password", {
    credentials: ["none", "token", "client"],
    query: flow.extend(inviteField.shape),
    body: signUpFields.extend(attributesField.shape).required(credentialsRequired),
    responses: signedIn,
  }),
  operation("POST /auth/login", "Sign in", {
    credentials: ["none", "client"],
    query: flow,
    body: signInFields.required(credentialsRequired),
    responses: signedIn,
  }),
  operation("POST /auth/code", "Mail a code, or sign in or up with it, under FOYER_EMAIL_CODE", {
    credentials: ["none", "client"],
    query: flow,
    body: codeFields,
    responses: {
      200: json("For a code", z.object({ token: z.string() })),
      202: json("For an address", z.object({ challenge: z.string() })),
      302: { description: "For a browser: to the page that takes the code" },
    },
  }),
  ...getAndPost("/auth/logout").map((route) =>
    operation(route, "End a token", {
      credentials: ["none", "token"],
      query: flow.extend(tokenFields.shape),
      responses: { 204: noContent, 302: toCallback },
    }),
  ),
  operation("POST /auth/account", "Make an anonymous account", {
    credentials: ["none", "token", "backend"],
    query: flowFields,
    body: anonymousDetails,
    responses: { 201: json("Its token", apiToken), 302: toCallback },
  }),
  operation("GET /auth/email", "Tell whether an address is free", {
    query: emailField.required(),
    responses: { 200: json("The answer", z.object({ email: z.string(), available: z.boolean() })) },
  }),
  operation("GET /auth/password-reset", "Mail a reset link", {
    query: flow.extend(emailField.required().shape),
    responses: mailed,
  }),
  operation("POST /auth/password-reset", "Mail a reset link", {
    query: flow,
    body: emailField.required(),
    responses: mailed,
  }),
  operation("POST /auth/verify-email", "Mail a new verification link", {
    query: flow,
    body: emailField.required(),
    responses: mailed,
  }),
  operation("POST /auth/change-email", "Begin a change of address", {
    credentials: byToken,
    body: emailField.required(),
    responses: mailed,
  }),
  operation("GET /auth/public-key.pem", "The public key as PEM", {
    responses: { 200: { ...json("The key", z.string()), type: "application/x-pem-file" } },
  }),
  operation("GET /.well-known/jwks.json", "The public keys as JWKS", {
    responses: {
      200: json("The keys", z.object({ keys: z.array(z.object({ kid: z.string() })) })),
    },
  }),
];

function providerOperation(route: string): Operation {
  return operation(route, "Sign in with a provider, or connect it", {
    credentials: ["none", "token"],
    query: flow.extend(inviteField.shape),
    responses: { 302: { description: "To the provider" } },
  });
}

export function entrecodeOperations(providers: Providers): Operation[] {
  const routes = routedProviders(providers).flatMap((provider) => getAndPost(`/auth/${provider}`));
  return [...authOperations, ...routes.map(providerOperation), ...resourceOperations];
}
