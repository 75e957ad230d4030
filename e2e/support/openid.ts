import * as client from "openid-client";

export const REDIRECT_URI = "https://wiki.example/callback";
export const OPENID_SECRET = "a secret: with + and % in it";

/** Clients whose visitors return to `redirectUri`. */
export function openIdClients(redirectUri = REDIRECT_URI) {
  const confidential = { secret: OPENID_SECRET, redirectURIs: [redirectUri] };
  return [
    { clientID: "wiki", name: "Wiki", ...confidential },
    { clientID: "spa", redirectURIs: [redirectUri] },
    { clientID: "wary", ...confidential, requirePKCE: true },
    { clientID: "desktop", redirectURIs: ["http://127.0.0.1/callback"] },
    { clientID: "robot", secret: OPENID_SECRET, clientCredentials: true },
    { clientID: "tv", name: "Living Room TV", deviceFlow: true },
    {
      clientID: "staff",
      name: "Staff Area",
      ...confidential,
      callbackURL: redirectUri,
      allowedGroups: ["staff"],
    },
    {
      clientID: "vault",
      name: "Vault",
      ...confidential,
      callbackURL: redirectUri,
      requireSecondFactor: true,
    },
  ];
}

/** openid-client as an app. It checks every answer, the ID token's signature included. */
export async function relyingParty(
  foyer,
  clientID,
  { authentication, redirectUri = REDIRECT_URI } = {},
) {
  const issuer = new URL(foyer.address ?? foyer.url);
  const isPublic = ["spa", "tv", "desktop", "phone"].includes(clientID);
  const config = await client.discovery(
    issuer,
    clientID,
    undefined,
    authentication ?? (isPublic ? client.None() : client.ClientSecretBasic(OPENID_SECRET)),
    {
      execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
      // Only the browser can resolve the public name.
      [client.customFetch]: (url, options) => fetch(url.replace(issuer.origin, foyer.url), options),
    },
  );

  async function begin(more = {}) {
    const checks = {
      pkceCodeVerifier: client.randomPKCECodeVerifier(),
      expectedState: client.randomState(),
      expectedNonce: client.randomNonce(),
    };
    const parameters = {
      redirect_uri: redirectUri,
      scope: "openid email profile",
      state: checks.expectedState,
      nonce: checks.expectedNonce,
      code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
      code_challenge_method: "S256",
      ...more,
    };
    const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
    const { href, pathname, search } = client.buildAuthorizationUrl(
      config,
      Object.fromEntries(given),
    );
    const finish = (address, via = config, ...atToken) => {
      const expectedNonce = parameters.nonce && checks.expectedNonce;
      const expected = { ...checks, expectedNonce };
      return client.authorizationCodeGrant(via, new URL(address), expected, ...atToken);
    };
    return { href, path: pathname + search, parameters: Object.fromEntries(given), finish };
  }

  return {
    config,
    begin,
    /** For an HTTP browser that is signed in. */
    async signIn(browser, more) {
      const { path, finish } = await begin(more);
      return finish((await browser.follow(browser.get(path))).location);
    },
    refresh: (tokens) => client.refreshTokenGrant(config, tokens.refresh_token),
    userInfo: (tokens) => client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub),
    isActive: async (token) => (await client.tokenIntrospection(config, token)).active,
  };
}
