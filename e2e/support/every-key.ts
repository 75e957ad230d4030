import { generateKeyPairSync } from "node:crypto";

export const ORDERS = "https://api.shop.example/orders";

export function newJwk(type = "ec", options = { namedCurve: "P-256" }, half = "publicKey") {
  return generateKeyPairSync(type, options)[half].export({ format: "jwk" });
}

/** Between them they set every key. Their IDs and resources end in `suffix`. */
export function clientsWithEveryKey(suffix = "") {
  const resource = ORDERS + suffix;
  const clients = [
    {
      clientID: "orders",
      name: "Orders API",
      resource,
      scopes: {
        "orders:read": "See your orders",
        "orders:refund": { label: "Refund orders", permission: "refunds" },
        "a=b": { label: ' = <b>"odd"</b>  & spaced ', permission: "may = do" },
      },
      accessTokenLifetime: 120,
      thirdPartyAccess: true,
    },
    {
      clientID: "web",
      name: " Web ",
      callbackURL: "https://web.example/in",
      homeURL: "https://web.example/home",
      logoURL: "https://web.example/logo.png",
      origins: ["https://www.web.example"],
      config: { tokenMethod: ["cookie", "query"], disableStrategies: ["passkey", "google"] },
      tokenLifetime: 300,
      cookieName: "sid",
      cookieDomain: "web.example",
      manageAccount: false,
      allowedGroups: ["Staff"],
      requireSecondFactor: true,
      claims: ["groups", "locale"],
      singleSignOn: true,
    },
    {
      clientID: "phone",
      redirectURIs: ["com.shop.app:/back", "http://127.0.0.1/back"],
      postLogoutRedirectURIs: ["com.shop.app:/bye"],
      allowedScopes: [],
      deviceFlow: true,
      resources: [resource],
    },
    {
      clientID: "partner",
      thirdParty: true,
      redirectURIs: ["https://partner.example/back"],
      backchannelLogoutURI: "https://partner.example/logout",
      requirePKCE: true,
      requireDPoP: true,
      requirePAR: true,
      jwks: { keys: [{ ...newJwk(), kid: "one", key_ops: ["verify"] }] },
      resources: { [resource]: [], "urn:example:later": true },
    },
    {
      clientID: "nightly",
      secret: "a secret of more than thirty-two characters",
      admin: true,
      clientCredentials: true,
      resources: { [resource]: ["orders:read", "orders:refund"] },
    },
  ];
  return clients.map((client) => ({ ...client, clientID: client.clientID + suffix }));
}
