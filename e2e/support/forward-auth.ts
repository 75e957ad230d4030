import { pathOf } from "./api.ts";

export const SITE = "https://docs.example";

export const PAGE = `${SITE}/a%20b?x=1+2&flag&y=%2F`;

/** What Caddy and Traefik do with a request to the guarded site, for one browser. */
export function proxyAt(node, clientID = "docs") {
  const proxy = {
    cookie: "",
    async ask(address, more = {}) {
      const [, scheme, host, uri] = /^(\w+):\/\/([^/]+)(.*)/.exec(address);
      const forwarded = {
        "x-forwarded-proto": scheme,
        "x-forwarded-host": host,
        "x-forwarded-uri": uri,
      };
      const answer = await node.get(`/auth/check?clientID=${clientID}`, {
        ...forwarded,
        cookie: proxy.cookie,
        ...more,
      });
      proxy.cookie = answer.cookies[0]?.split(";")[0] ?? proxy.cookie;
      return answer;
    },
    fetchCode: async (browser) =>
      browser.follow(browser.get(pathOf((await proxy.ask(PAGE)).location))),
    signIn: async (browser) => proxy.ask((await proxy.fetchCode(browser)).location),
  };
  return proxy;
}
