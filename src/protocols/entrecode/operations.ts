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
import { described, hal, json, operation } from "./operation.ts";
import { resourceOperations } from "./resource-operations.ts";
import { apiToken } from "./resources/api-token.ts";
import { links } from "./resources/schemas.ts";

// The protocol's routes, for the OpenAPI document.

const toCallback: Response = { description: "For a browser, a redirect to the client's callback" };
const getAndPost = (path: string): string[] => [`GET ${path}`, `POST ${path}`];

const optionalFlow = described(flowFields, {
  clientID: "The app's client ID",
  state: "Up to 1,024 characters that Foyer passes back to the callback",
});
const flow = optionalFlow.required({ clientID: true });
const address = (email: string): z.ZodObject => described(emailField, { email }).required();
const accountAddress = address("The account's email address");
const credentialsRequired = { email: true, password: true } as const;
const signedIn = {
  200: json("For a JSON request, the new access token", z.object({ token: z.string() })),
  302: toCallback,
};
const mailed = {
  200: json(
    "For a JSON request, the email address. A browser gets a page",
    z.object({ email: z.string() }),
  ),
};
const byToken: Credential[] = ["token"];

const authOperations: Operation[] = [
  operation("GET /", "Get the entry point", {
    credentials: ["none", "token", "backend"],
    responses: { 200: hal("Links to the other routes", links) },
  }),
  operation("POST /auth/signup", "Sign up", {
    credentials: ["none", "token", "client"],
    query: flow.extend(inviteField.shape),
    body: described(signUpFields, { email: "The email address", password: "The new password" })
      .extend(attributesField.shape)
      .required(credentialsRequired),
    responses: signedIn,
  }),
  operation("POST /auth/login", "Sign in", {
    credentials: ["none", "client"],
    query: flow,
    body: described(signInFields, {
      email: "An email address or a username",
      password: "The account's password",
    }).required(credentialsRequired),
    responses: signedIn,
  }),
  operation("POST /auth/code", "Sign in with a mailed code", {
    credentials: ["none", "client"],
    query: flow,
    body: described(codeFields, {
      email: "In the first request, the email address to send a code to",
      challenge: "In the second request, the `challenge` from the first response",
      code: "In the second request, the code from the mail",
    }),
    responses: {
      200: json("The code was right", z.object({ token: z.string() })),
      202: json("The request for a code was accepted", z.object({ challenge: z.string() })),
      302: { description: "For a browser, a redirect to the page that asks for the code" },
    },
  }),
  ...getAndPost("/auth/logout").map((route) =>
    operation(route, "Sign out", {
      credentials: ["none", "token"],
      query: flow.extend(
        described(tokenFields, {
          token: "The token to revoke, unless it is in the `Authorization` header",
          _token: "Another name for `token`",
        }).shape,
      ),
      responses: {
        204: { description: "For a JSON request, the token was revoked" },
        302: toCallback,
      },
    }),
  ),
  operation("POST /auth/account", "Create an anonymous account", {
    credentials: ["none", "token", "backend"],
    query: optionalFlow,
    body: anonymousDetails,
    responses: { 201: json("The new account's token", apiToken), 302: toCallback },
  }),
  operation("GET /auth/email", "Check whether an email address is available", {
    query: address("The email address to check"),
    responses: {
      200: json(
        "Whether the address is free to sign up with",
        z.object({ email: z.string(), available: z.boolean() }),
      ),
    },
  }),
  operation("GET /auth/password-reset", "Mail a password reset link, by GET", {
    query: flow.extend(accountAddress.shape),
    responses: mailed,
  }),
  operation("POST /auth/password-reset", "Mail a password reset link", {
    query: flow,
    body: accountAddress,
    responses: mailed,
  }),
  operation("POST /auth/verify-email", "Mail a new verification link", {
    query: flow,
    body: accountAddress,
    responses: mailed,
  }),
  operation("POST /auth/change-email", "Start a change of email address", {
    credentials: byToken,
    body: address("The new email address"),
    responses: mailed,
  }),
  operation("GET /auth/public-key.pem", "Get the public key as PEM", {
    responses: {
      200: {
        ...json("The RSA key that verifies Foyer's tokens", z.string()),
        type: "application/x-pem-file",
      },
    },
  }),
  operation("GET /.well-known/jwks.json", "Get the public keys as JWKS", {
    responses: {
      200: json(
        "The keys that verify Foyer's tokens",
        z.object({ keys: z.array(z.object({ kid: z.string() })) }),
      ),
    },
  }),
];

function providerOperation(route: string): Operation {
  return operation(route, "Sign in with a provider", {
    credentials: ["none", "token"],
    query: flow.extend(inviteField.shape),
    responses: { 302: { description: "A redirect to the provider" } },
  });
}

export function entrecodeOperations(providers: Providers): Operation[] {
  const routes = routedProviders(providers).flatMap((provider) => getAndPost(`/auth/${provider}`));
  return [...authOperations, ...routes.map(providerOperation), ...resourceOperations];
}
