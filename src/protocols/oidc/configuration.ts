import type {
  AccessToken,
  Client,
  ClientCredentials,
  Configuration,
  KoaContextWithOIDC,
} from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { CLIENT_ALGORITHMS, OPENID_SCOPES } from "../../core/model/client.ts";
import { MAX_USER_AGENT_LENGTH } from "../../core/model/token.ts";
import { offeredLanguages } from "../../core/services/accounts/offered-languages.ts";
import { adapterFor } from "./adapter.ts";
import { BACK_CHANNEL_DISCOVERY } from "./back-channel-logout.ts";
import { claimsByScope, findAccount } from "./claims.ts";
import { checkAssertion } from "./client-secret.ts";
import { isOriginOf } from "./clients.ts";
import { devicePages } from "./device-pages.ts";
import { renderError } from "./error-page.ts";
import { mayIntrospect } from "./introspection.ts";
import { foyerClientOf } from "./metadata.ts";
import { logoutPages } from "./pages.ts";
import { INTERACTION_PATH, ROUTES } from "./paths.ts";
import { settleScope, signInPolicy } from "./policy.ts";
import { coreIn, requestMetaIn } from "./request.ts";
import { addApiClaims, resourceIndicators } from "./resources.ts";
import { boundStoredRequest, interactionLifetime } from "./stored-request.ts";
import { countPushedRequest, fetchKeySet } from "./strangers.ts";

// In seconds.
const MINUTE = 60;
const HOUR = 60 * MINUTE;

const CLIENT_AUTH_METHODS = [
  "client_secret_basic",
  "client_secret_post",
  "private_key_jwt",
  "none",
] as const;

export function configuration(core: Core, keys: object[]): Configuration {
  const { url, isRegistrationOpen } = core.settings;
  const { policy, loadExistingGrant } = signInPolicy(core);

  return {
    adapter: (kind) => adapterFor(core, kind),
    jwks: { keys },
    routes: ROUTES,
    cookies: {
      names: { session: "foyer_oidc", interaction: "foyer_interaction", resume: "foyer_resume" },
      long: { httpOnly: true, sameSite: "lax", path: `${url.path}/oidc` },
    },

    responseTypes: ["code"],
    clientAuthMethods: CLIENT_AUTH_METHODS,
    enabledJWA: {
      idTokenSigningAlgValues: ["RS256"],
      clientAuthSigningAlgValues: CLIENT_ALGORITHMS,
      dPoPSigningAlgValues: CLIENT_ALGORITHMS,
    },
    assertJwtClientAuthClaimsAndHeader: (ctx, claims) => checkAssertion(core, ctx, claims),
    fetch: (address) => fetchKeySet(core, String(address)),
    extraClientMetadata: { properties: ["foyer"] },
    pkce: {
      required: (_, client) =>
        core.settings.isStrict ||
        client.clientAuthMethod === "none" ||
        foyerClientOf(client).requirePKCE,
    },
    clientBasedCORS: (_, origin, client) => isOriginOf(client, origin),

    scopes: OPENID_SCOPES,
    extraParams: {
      scope: settleScope,
      state: boundStoredRequest,
      client_id: (ctx) => countPushedRequest(core, ctx),
    },
    claims: claimsByScope(core),
    // Most apps read the claims from the ID token, and never ask for userinfo.
    conformIdTokenClaims: false,
    findAccount: (ctx, uuid) => findAccount(coreIn(ctx), ctx, uuid),
    formats: {
      customizers: { jwt: (ctx, token, jwt) => addApiClaims(coreIn(ctx), ctx, token, jwt.payload) },
    },
    discovery: {
      ...BACK_CHANNEL_DISCOVERY,
      ui_locales_supported: [...offeredLanguages(core.settings.brand)],
      // RFC 8414, 2: without these, a client has to assume that only Basic is taken.
      revocation_endpoint_auth_methods_supported: [...CLIENT_AUTH_METHODS],
      introspection_endpoint_auth_methods_supported: [...CLIENT_AUTH_METHODS],
      revocation_endpoint_auth_signing_alg_values_supported: [...CLIENT_ALGORITHMS],
      introspection_endpoint_auth_signing_alg_values_supported: [...CLIENT_ALGORITHMS],
      ...(isRegistrationOpen && {
        registration_endpoint: url.base + ROUTES.registration,
        client_id_metadata_document_supported: true,
      }),
    },

    interactions: { policy, url: (_, { uid }) => `${url.path}${INTERACTION_PATH}/${uid}` },
    loadExistingGrant,
    renderError: (ctx, out, error) => renderError(core, ctx, out, error),

    // No client has to ask for `offline_access`, as few do. The grant bounds all.
    issueRefreshToken: (_, client) => client.grantTypeAllowed("refresh_token"),
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    ttl: {
      AccessToken: accessTokenLifetime,
      IdToken: (_ctx, _token, client) => atMostAnHour(client),
      ClientCredentials: accessTokenLifetime,
      RefreshToken: (ctx) => Math.max(1, ctx.oidc.entities.Grant?.remainingTTL ?? 0),
      DeviceCode: 10 * MINUTE,
      Interaction: interactionLifetime,
      Session: HOUR,
    },

    features: {
      devInteractions: { enabled: false },
      dPoP: { enabled: true },
      pushedAuthorizationRequests: { enabled: true },
      resourceIndicators: resourceIndicators(),
      clientCredentials: { enabled: true },
      deviceFlow: { enabled: true, deviceInfo, ...devicePages(core) },
      rpInitiatedLogout: { enabled: true, ...logoutPages },
      revocation: {
        enabled: true,
        allowedPolicy: (_, client, token) => token.clientId === client.clientId,
      },
      introspection: {
        enabled: true,
        allowedPolicy: (ctx, client, token) => mayIntrospect(coreIn(ctx), client, token),
      },
    },
  };
}

/** In seconds. No token outlasts its grant, as an API that only verifies it could not tell. */
function accessTokenLifetime(
  { oidc }: KoaContextWithOIDC,
  { resourceServer }: AccessToken | ClientCredentials,
  client: Client,
): number {
  const left = Math.max(1, oidc.entities.Grant?.remainingTTL ?? Infinity);
  const ofApi = resourceServer?.accessTokenTTL;
  return ofApi ? Math.min(ofApi, left) : atMostAnHour(client);
}

function atMostAnHour(client: Client): number {
  return Math.min(HOUR, foyerClientOf(client).tokenLifetime);
}

/** For the account's list of devices. */
function deviceInfo(ctx: KoaContextWithOIDC): Record<string, string> {
  const { ipAddress, userAgent } = requestMetaIn(ctx);
  return { ipAddress, userAgent: userAgent.slice(0, MAX_USER_AGENT_LENGTH) };
}
