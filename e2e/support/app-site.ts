import { createRemoteJWKSet, jwtVerify } from "jose";

const escapeHtml = (text) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** A web app on its own site, with its own forms and a callback that verifies what it gets. */
export function appSite({ clientID, foyerUrl, jwksUrl }) {
  const keys = createRemoteJWKSet(new URL(jwksUrl));

  const form = (path, label, query) => `
    <form method="post" action="${foyerUrl}${path}?${query}">
      <label>Email address <input name="email"></label>
      <label>Password <input name="password" type="password"></label>
      <button>${label}</button>
    </form>`;

  async function callback(url, cookies) {
    const token = url.searchParams.get("token") ?? /\btoken=([^;]+)/.exec(cookies)?.[1];
    const error = url.searchParams.get("error");
    if (error || !token) {
      return `<h1>${escapeHtml(error ?? "Signed out")}</h1>`;
    }
    const { payload } = await jwtVerify(token, keys, { issuer: "entrecode" });
    return `
      <h1>Hello ${escapeHtml(`${payload.email}`)}</h1>
      <p data-account="${payload.sub}" data-audience="${payload.aud}" data-token="${token}"></p>
      <a href="${foyerUrl}/auth/logout?clientID=${payload.aud}&token=${token}">Log out</a>`;
  }

  return async (request, response) => {
    const url = new URL(request.url, "https://app.test");
    const onward = url.searchParams.get("onward");
    if (onward) {
      url.searchParams.delete("onward");
      return response.writeHead(302, { location: `${onward}/callback${url.search}` }).end();
    }
    const query = url.search.slice(1) || `clientID=${clientID}`;
    const pages = {
      "/join": () => form("/auth/signup", "Join", query),
      "/enter": () => form("/auth/login", "Enter", query),
      "/callback": () => callback(url, request.headers.cookie ?? ""),
    };
    const body = (await pages[url.pathname]?.()) ?? "";
    response.writeHead(200, { "content-type": "text/html; charset=utf-8" });
    response.end(`<!doctype html><title>${clientID}</title>${body}`);
  };
}
