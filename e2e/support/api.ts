import { randomUUID } from "node:crypto";

export const PASSWORD = "seven lanterns at the gate";
export const FORM = "application/x-www-form-urlencoded";

export function newEmail() {
  return `user-${randomUUID()}@example.com`;
}

export function bearer(token) {
  return { authorization: `Bearer ${token}` };
}

export function basic(user, password) {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` };
}

/** For a Foyer that trusts one proxy. */
export function from(address) {
  return { "x-forwarded-for": address };
}

export function pathOf(address) {
  return address.replace(/^https?:\/\/[^/]+/, "").replace(/#.*/, "");
}

export function claimsOf(token) {
  return JSON.parse(Buffer.from(token.split(".")[1], "base64url").toString());
}

export function holderOf(token) {
  const { sub, email } = claimsOf(token);
  return { id: sub, email, token };
}

export function times(count, action) {
  return Promise.all(Array.from({ length: count }, (_, index) => action(index)));
}

export function tally(values) {
  const counts = {};
  for (const value of values) {
    counts[value] = (counts[value] ?? 0) + 1;
  }
  return counts;
}

/** An HTTP client that follows no redirect and keeps no cookie. */
export function apiAt(url, checkAnswer = () => undefined) {
  async function request(path, init = {}) {
    const response = await fetch(url + path, { redirect: "manual", ...init });
    const text = await response.text();
    const type = response.headers.get("content-type")?.split(";")[0];
    const location = response.headers.get("location");
    const answer = {
      status: response.status,
      headers: response.headers,
      cookies: response.headers.getSetCookie(),
      type,
      text,
      json: /[/+]json$/.test(type) && text ? JSON.parse(text) : undefined,
      location,
      /** The query of the redirect's target. */
      sent: location
        ? Object.fromEntries(new URL(location, "http://any.test").searchParams)
        : undefined,
    };
    checkAnswer(init.method ?? "GET", path, answer);
    return answer;
  }

  const send = (method, path, type, body, headers) =>
    request(path, { method, body, headers: { "content-type": type, ...headers } });

  const api = {
    url,
    request,
    get: (path, headers) => request(path, { headers }),
    post: (path, type, body, headers) => send("POST", path, type, body, headers),
    postJson: (path, body, headers) =>
      api.post(path, "application/json", JSON.stringify(body), headers),
    postForm: (path, fields, headers) =>
      api.post(path, FORM, `${new URLSearchParams(fields)}`, headers),

    signIn: (email, password = PASSWORD, headers = {}) =>
      api.postJson("/auth/login?clientID=rest", { email, password }, headers),
    signUp: (email, password = PASSWORD, headers = {}) =>
      api.postJson("/auth/signup?clientID=rest", { email, password }, headers),

    async newAccount({ email = newEmail(), password = PASSWORD, headers } = {}) {
      const { json, text } = await api.signUp(email, password, headers);
      if (!json.token) {
        throw new Error(`Sign-up failed: ${text}`);
      }
      return { ...holderOf(json.token), email, password };
    },

    newGuest: async () => holderOf((await request("/auth/account", { method: "POST" })).json.jwt),

    readAccount: ({ id, token }) => api.get(`/account?accountID=${id}`, bearer(token)),

    /** Fetches a hosted page, and posts its form as a browser would. */
    async submitPage(path, fields, headers) {
      const page = await api.get(path, headers);
      const action = /<form[^>]* action="([^"]+)"/.exec(page.text)[1].replaceAll("&amp;", "&");
      const csrf = /name="foyer_csrf" value="([^"]+)"/.exec(page.text)[1];
      const form = { foyer_csrf: csrf, ...fields };
      return api.postForm(action, form, { cookie: `foyer_csrf=${csrf}`, ...headers });
    },
  };
  return api;
}
