import type { Account, Client, Configuration, KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { findLiveGrant, findSubject } from "../../core/features/openid/openid.ts";
import { isVerified } from "../../core/model/account.ts";
import { isClientOrigin, isOpenIdClient } from "../../core/model/client.ts";
import { LANGUAGES } from "../../core/model/language.ts";
import { MAX_USER_AGENT_LENGTH } from "../../core/model/token.ts";
import { preferredUsername } from "../../core/model/username.ts";
import { adapterFor } from "./adapter.ts";
import { BACK_CHANNEL_DISCOVERY } from "./back-channel-logout.ts";
import { devicePages } from "./device-pages.ts";
import { renderError } from "./error-page.ts";
import { CLAIMS, foyerClientOf, SCOPES } from "./metadata.ts";
import { logoutPages } from "./pages.ts";
import { INTERACTION_PATH, ROUTES } from "./paths.ts";
import { settleScope, signInPolicy } from "./policy.ts";
import { requestMetaIn } from "./request.ts";
import { boundStoredRequest, interactionLifetime } from "./stored-request.ts";

// In seconds.
const MINUTE = 60;
const HOUR = 60 * MINUTE;

const CLIENT_AUTH_METHODS = ["client_secret_basic", "client_secret_post", "none"] as const;

export function configuration(core: Core, keys: object[]): Configuration {
  const { url } = core.settings;
  const { policy, loadExistingGrant } = signInPolicy(core);
  const atMostAnHour = (_: unknown, __: unknown, client: Client): number =>
    Math.min(HOUR, foyerClientOf(client).tokenLifetime);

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
    enabledJWA: { idTokenSigningAlgValues: ["RS256"] },
    extraClientMetadata: { properties: ["foyer"] },
    pkce: {
      required: (_, client) =>
        core.settings.isStrict ||
        client.clientAuthMethod === "none" ||
        foyerClientOf(client).requirePKCE,
    },
    clientBasedCORS: (_, origin, client) => isOriginOf(client, origin),

    scopes: SCOPES,
    extraParams: { scope: settleScope, state: boundStoredRequest },
    claims: CLAIMS,
    // Most apps read the claims from the ID token, and never ask for userinfo.
    conformIdTokenClaims: false,
    findAccount: (ctx, uuid) => findAccount(core, uuid, ctx.oidc.client),
    discovery: {
      ...BACK_CHANNEL_DISCOVERY,
      ui_locales_supported: [...LANGUAGES],
      // RFC 8414, 2: without these, a client has to assume that only Basic is taken.
      revocation_endpoint_auth_methods_supported: [...CLIENT_AUTH_METHODS],
      introspection_endpoint_auth_methods_supported: [...CLIENT_AUTH_METHODS],
    },

    interactions: { policy, url: (_, { uid }) => `${url.path}${INTERACTION_PATH}/${uid}` },
    loadExistingGrant,
    renderError: (ctx, out, error) => renderError(core, ctx, out, error),

    // Clients are first-party, so none has to ask for `offline_access`. The grant bounds all.
    issueRefreshToken: (_, client) => client.grantTypeAllowed("refresh_token"),
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    ttl: {
      AccessToken: atMostAnHour,
      IdToken: atMostAnHour,
      ClientCredentials: atMostAnHour,
      RefreshToken: (ctx) => Math.max(1, ctx.oidc.entities.Grant?.remainingTTL ?? 0),
      DeviceCode: 10 * MINUTE,
      Interaction: interactionLifetime,
      Session: HOUR,
    },

    features: {
      devInteractions: { enabled: false },
      dPoP: { enabled: false },
      pushedAuthorizationRequests: { enabled: false },
      resourceIndicators: { enabled: false },
      clientCredentials: { enabled: true },
      deviceFlow: { enabled: true, deviceInfo, ...devicePages },
      rpInitiatedLogout: { enabled: true, ...logoutPages },
      revocation: {
        enabled: true,
        allowedPolicy: (_, client, token) => token.clientId === client.clientId,
      },
      introspection: {
        enabled: true,
        allowedPolicy: (_, client, token) =>
          token.clientId === client.clientId
            ? isOpenIdClient(foyerClientOf(client))
            : mayAskAbout(core, client, token),
      },
    },
  };
}

/** An API with a secret may ask about any app's access tokens, for those whom it admits itself. */
async function mayAskAbout(
  core: Core,
  client: Client,
  token: { kind: string; grantId?: string },
): Promise<boolean> {
  if (client.clientAuthMethod === "none" || token.kind === "RefreshToken") {
    return false;
  }
  const asker = foyerClientOf(client);
  return !token.grantId || (await findLiveGrant(core, token.grantId, { asker })) !== undefined;
}

async function findAccount(
  core: Core,
  uuid: string,
  client?: Client,
): Promise<Account | undefined> {
  const account = await findSubject(core, uuid);
  return (
    account && {
      accountId: uuid,
      claims: () => ({
        sub: uuid,
        email: account.email ?? undefined,
        email_verified: account.email === null ? undefined : isVerified(account),
        name: account.name ?? undefined,
        preferred_username: preferredUsername(account, client && foyerClientOf(client)),
        locale: account.language,
        groups: account.groups,
      }),
    }
  );
}

function isOriginOf(client: Client, origin: string): boolean {
  const own = foyerClientOf(client);
  // A loopback client may be sent back to any port, and so may call from any.
  const mayReturnThere = (uri: string): boolean => {
    const registered = new URL(uri);
    const there = origin + uri.slice(registered.origin.length);
    return (
      registered.origin === origin ||
      (client.applicationType === "native" && client.redirectUriAllowed(there))
    );
  };
  return isClientOrigin(own, origin) || own.redirectURIs.some(mayReturnThere);
}

/** For the account's list of devices. */
function deviceInfo(ctx: KoaContextWithOIDC): Record<string, string> {
  const { ipAddress, userAgent } = requestMetaIn(ctx);
  return { ipAddress, userAgent: userAgent.slice(0, MAX_USER_AGENT_LENGTH) };
}
