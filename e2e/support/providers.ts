import { createHash, createHmac, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { UnsecuredJWT } from "jose";
import { serveStandIn } from "./stand-in-server.ts";

const CLIENT_ID = "foyer-at-the-provider";
const CLIENT_SECRET = "the provider's secret";

const PATHS = {
  google: { dialog: "/o/oauth2/v2/auth", token: "/token", profile: "/v1/userinfo" },
  facebook: {
    dialog: "/v25.0/dialog/oauth",
    token: "/v25.0/oauth/access_token",
    profile: "/v25.0/me",
  },
};

const CANCELLED = {
  google: { error: "access_denied" },
  facebook: { error: "access_denied", error_code: "200", error_reason: "user_denied" },
};

/**
 * A stand-in for Google or Facebook. Its dialog is a form into which a test puts the profile.
 * `overrides.token` and `overrides.profile` replace an endpoint, to make it misbehave.
 */
export async function startProvider(name) {
  const paths = PATHS[name];
  const codes = new Map();
  const accessTokens = new Map();
  const provider = { name, redirectUris: new Set(), overrides: {} };

  function refuse(response, error) {
    const facebook = { error: { message: error, type: "OAuthException", code: 100 } };
    sendJson(response, name === "google" ? { error } : facebook, 400);
  }

  function dialog(response, query, form) {
    const isRegistered =
      query.client_id === CLIENT_ID && provider.redirectUris.has(query.redirect_uri);
    const hasScope = query.scope || name === "facebook";
    if (!isRegistered || query.response_type !== "code" || !hasScope) {
      return refuse(response, "invalid_request");
    }
    if (!form.profile && !form.cancel) {
      response.writeHead(200, { "content-type": "text/html" });
      return response.end(`<!doctype html><title>${name}</title><form method="post">
        <input name="profile"><button>Allow</button><button name="cancel" value="1">Cancel</button>`);
    }
    const code = randomUUID();
    codes.set(code, { ...query, profile: JSON.parse(form.profile || "{}") });
    const answer = new URLSearchParams({
      ...(form.cancel ? CANCELLED[name] : { code }),
      state: query.state,
    });
    const fragment = name === "facebook" ? "#_=_" : "";
    response.writeHead(302, { location: `${query.redirect_uri}?${answer}${fragment}` }).end();
  }

  function token(response, _query, form) {
    const grant = codes.get(form.code);
    codes.delete(form.code);
    if (form.client_id !== CLIENT_ID || form.client_secret !== CLIENT_SECRET) {
      return refuse(response, "invalid_client");
    }
    const challenge = createHash("sha256").update(`${form.code_verifier}`).digest("base64url");
    const isProved = grant?.code_challenge_method === "S256" && grant.code_challenge === challenge;
    const isGranted = form.grant_type === "authorization_code" && isProved;
    if (!isGranted || grant.redirect_uri !== form.redirect_uri) {
      return refuse(response, "invalid_grant");
    }
    const accessToken = randomUUID();
    accessTokens.set(accessToken, grant);
    const { sub, auth_time } = grant.profile;
    const id_token = name === "google" ? new UnsecuredJWT({ sub, auth_time }).encode() : undefined;
    sendJson(response, {
      access_token: accessToken,
      token_type: "bearer",
      expires_in: 3599,
      id_token,
    });
  }

  function profile(response, query) {
    const grant = accessTokens.get(query.access_token);
    const proof = createHmac("sha256", CLIENT_SECRET).update(`${query.access_token}`).digest("hex");
    if (!grant || (name === "facebook" && query.appsecret_proof !== proof)) {
      return refuse(response, "invalid_token");
    }
    const asked = (query.fields ?? "id,name").split(",");
    const isShown = ([field]) =>
      (name === "google" || asked.includes(field)) &&
      (!field.startsWith("email") || grant.scope?.split(/[ ,]/).includes("email"));
    sendJson(response, Object.fromEntries(Object.entries(grant.profile).filter(isShown)));
  }

  provider.handle = async (request, response) => {
    const url = new URL(request.url, "http://provider.test");
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const endpoint = Object.keys(paths).find((key) => paths[key] === url.pathname);
    const answer = provider.overrides[endpoint] ?? { dialog, token, profile }[endpoint];
    return answer
      ? answer(response, Object.fromEntries(url.searchParams), form)
      : response.writeHead(404).end();
  };

  const { url, stop } = await serveStandIn(provider.handle);
  const prefix = `FOYER_${name.toUpperCase()}`;
  return Object.assign(provider, {
    /** Registers a Foyer, and returns its settings. A browser may see the dialog on another site. */
    register(foyerUrl, dialogOrigin = url) {
      provider.redirectUris.add(`${foyerUrl}/auth/${name}/callback`);
      return {
        [`${prefix}_CLIENT_ID`]: CLIENT_ID,
        [`${prefix}_CLIENT_SECRET`]: CLIENT_SECRET,
        [`${prefix}_AUTHORIZATION_URL`]: dialogOrigin + paths.dialog,
        [`${prefix}_TOKEN_URL`]: url + paths.token,
        [`${prefix}_PROFILE_URL`]: url + paths.profile,
      };
    },
    stop,
  });
}

function sendJson(response, body, status = 200) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

export function googleUser(more = {}) {
  const sub = randomUUID();
  return { sub, email: `${sub}@gmail.com`, email_verified: true, name: "Ada", ...more };
}

export function facebookUser(more = {}) {
  const id = randomUUID();
  return { id, email: `${id}@example.com`, name: "Ada", ...more };
}
