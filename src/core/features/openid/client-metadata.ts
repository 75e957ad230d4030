import * as z from "zod";
import type { DefinitionError, Path } from "../../model/client-definition.ts";
import {
  endpointUrl,
  flag,
  keySet,
  NO_LIST,
  NO_OBJECT,
  redirectUri,
  text,
} from "../../model/definition-values.ts";
import { isNativeUri } from "../../model/redirect-uri.ts";
import { defineRefusals, type RefusalOf, type Success } from "../../outcome.ts";
import type { SelfDescription } from "../../services/clients/self-registered-store.ts";

// What a client says of itself, in the terms of RFC 7591, 2. All other members are ignored, so no
// stranger's logo, link or logout address is ever shown or called.

const MAX_REDIRECT_URIS = 10;
/** As it is stored. */
const MAX_BYTES = 10_000;

export const refuse = defineRefusals({
  invalid: {
    bad_metadata: ({ path, cause }: DefinitionError) => `${path.join(".") || "It"} ${cause}`,
    bad_document: ({ cause }: { cause: string }) => `The client's metadata document ${cause}`,
  },
});

export type BadMetadata = RefusalOf<typeof refuse, "bad_metadata">;

const AUTH_METHODS = [
  "none",
  "client_secret_basic",
  "client_secret_post",
  "private_key_jwt",
] as const;

export type AuthMethod = (typeof AUTH_METHODS)[number];

const isHttps = (uri: string): boolean => uri.startsWith("https://");

/** Others in the list are passed over, and the answer says what was registered. */
const listWith = (needed: string): z.ZodType =>
  z
    .array(text, NO_LIST)
    .refine((list) => list.includes(needed), `must include ${needed}`)
    .nullish();

const metadata = z.object(
  {
    redirect_uris: z
      .array(
        redirectUri.refine(
          (uri) => isHttps(uri) || isNativeUri(uri),
          "must be https, unless it is at localhost, 127.0.0.1 or [::1], or has an app's own scheme",
        ),
        NO_LIST,
      )
      .min(1, "must contain at least one URI")
      .max(MAX_REDIRECT_URIS, `must contain at most ${MAX_REDIRECT_URIS} URIs`),
    // Characters that cannot be seen could turn the words around it on the consent page.
    client_name: text
      .max(100, "must have at most 100 characters")
      .transform((name) => name.replace(/\s+/g, " ").replace(/\p{C}/gu, "").trim())
      .nullish(),
    token_endpoint_auth_method: z
      .enum(AUTH_METHODS, `must be one of ${AUTH_METHODS.join(", ")}`)
      .nullish(),
    grant_types: listWith("authorization_code"),
    response_types: listWith("code"),
    scope: text.max(2000, "must have at most 2000 characters").nullish(),
    jwks: keySet.nullish(),
    jwks_uri: endpointUrl.refine(isHttps, "must be https").nullish(),
    dpop_bound_access_tokens: flag,
    require_pushed_authorization_requests: flag,
  },
  NO_OBJECT,
);

export interface ParsedMetadata {
  description: SelfDescription;
  authMethod: AuthMethod;
  /** It binds nothing: each request asks for its own scopes, and a person decides. */
  scope: string | undefined;
}

export function parseMetadata(
  input: unknown,
  { clientID, defaultMethod }: { clientID: string; defaultMethod: AuthMethod },
): Success<ParsedMetadata> | BadMetadata {
  const { data, error } = metadata.safeParse(input);
  if (!data) {
    const [{ path = [], message = "" } = {}] = error.issues;
    return refuse("bad_metadata", { path: path as Path, cause: message });
  }
  const authMethod = data.token_endpoint_auth_method ?? defaultMethod;
  const usesKey = authMethod === "private_key_jwt";
  if (usesKey && !data.jwks === !data.jwks_uri) {
    const cause = "or jwks_uri is required for private_key_jwt, but not both";
    return refuse("bad_metadata", { path: ["jwks"], cause });
  }
  const description: SelfDescription = {
    clientID,
    name: data.client_name || URL.parse(clientID)?.host || "Unnamed app",
    redirectURIs: data.redirect_uris,
    requireDPoP: data.dpop_bound_access_tokens,
    requirePAR: data.require_pushed_authorization_requests,
    ...(usesKey && { jwks: data.jwks, jwksURI: data.jwks_uri ?? undefined }),
  };
  if (Buffer.byteLength(JSON.stringify(description)) > MAX_BYTES) {
    const cause = `has more than ${MAX_BYTES} bytes of URIs and keys`;
    return refuse("bad_metadata", { path: [], cause });
  }
  return { ok: true, description, authMethod, scope: data.scope ?? undefined };
}

export function usesSecret(authMethod: AuthMethod): boolean {
  return authMethod.startsWith("client_secret");
}
