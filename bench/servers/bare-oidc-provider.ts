import { generateKeyPairSync } from "node:crypto";
import Provider, { type Adapter, type AdapterPayload } from "oidc-provider";
import { APP, emailOf, SESSION_PREFIX } from "../scene.ts";

// The OpenID library by itself: no database, no log, and no rule about accounts.

const port = Number(process.env.PORT);
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
const HOUR = 3600;

/** The library's own holds only 1,000 entries. */
function inMemory(kind: string): Adapter {
  const stored = new Map<string, AdapterPayload>();
  const signedIn = (id: string): AdapterPayload | undefined =>
    kind === "Session"
      ? { kind, jti: id, uid: id, accountId: id.slice(SESSION_PREFIX.length) }
      : undefined;
  return {
    upsert: async (id, payload) => void stored.set(id, payload),
    find: async (id) => stored.get(id) ?? signedIn(id),
    consume: async (id) => void Object.assign(stored.get(id) ?? {}, { consumed: 1 }),
    destroy: async (id) => void stored.delete(id),
    findByUid: async () => undefined,
    findByUserCode: async () => undefined,
    revokeByGrantId: async () => undefined,
  };
}

new Provider(`http://127.0.0.1:${port}`, {
  adapter: inMemory,
  jwks: { keys: [key.export({ format: "jwk" })] },
  clients: [
    {
      client_id: APP.clientID,
      client_secret: APP.secret,
      redirect_uris: [APP.redirectURI],
      grant_types: ["authorization_code", "refresh_token", "client_credentials"],
    },
  ],
  claims: { openid: ["sub"], email: ["email"], profile: ["name"] },
  conformIdTokenClaims: false,
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: emailOf(+sub) }) }),
  async loadExistingGrant({ oidc: { provider, session } }) {
    const grant = new provider.Grant({ accountId: session?.accountId, clientId: APP.clientID });
    grant.addOIDCScope("openid email profile");
    await grant.save();
    return grant;
  },
  issueRefreshToken: () => true,
  rotateRefreshToken: true,
  expiresWithSession: () => false,
  ttl: {
    AccessToken: HOUR,
    ClientCredentials: HOUR,
    Grant: HOUR,
    IdToken: HOUR,
    RefreshToken: HOUR,
    Session: HOUR,
  },
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true, allowedPolicy: () => true },
    resourceIndicators: {
      getResourceServerInfo: () => ({ scope: APP.apiScope, accessTokenFormat: "jwt" }),
    },
  },
}).listen(port, "127.0.0.1");
