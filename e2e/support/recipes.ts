import { read } from "./docs.ts";
import { recipeIn, startCaddy, startNginx, startTraefik } from "./proxies.ts";

const GUARDED = "wiki.example";
const FOYER = "id.example.com";

const guardRecipe = (language, foyerPort, options) =>
  recipeIn("guides/forward-auth.md", language, foyerPort).replace("=wiki", `=wiki${options}`);

/** The recipes of docs/guides/forward-auth.md before an app. `options` are added to the check's URL. */
export const GUARDS = {
  nginx(foyerPort, appPort, options = "") {
    const method = options.includes("preflight") ? "proxy_method $request_method;" : "";
    const recipe = guardRecipe("nginx", foyerPort, options)
      .replace("root /srv/wiki", `proxy_pass http://127.0.0.1:${appPort}`)
      .replace("internal;", () => `internal; ${method}`);
    return startNginx(recipe, GUARDED);
  },
  Caddy: (foyerPort, appPort, options = "") =>
    startCaddy(
      guardRecipe("caddyfile", foyerPort, options).replace(":8080", `:${appPort}`),
      GUARDED,
    ),
  Traefik(foyerPort, appPort, options = "") {
    const router = {
      rule: `Host(\`${GUARDED}\`)`,
      service: "wiki",
      middlewares: ["foyer"],
      tls: {},
    };
    const service = { loadBalancer: { servers: [{ url: `http://127.0.0.1:${appPort}` }] } };
    const site = JSON.stringify({
      http: { routers: { wiki: router }, services: { wiki: service } },
    });
    return startTraefik([guardRecipe("yaml", foyerPort, options), site], GUARDED);
  },
};

/** The recipes of docs/guides/tls-proxy.md. */
export const TLS_PROXIES = {
  nginx: (port) => startNginx(recipeIn("guides/tls-proxy.md", "nginx", port), FOYER),
  Caddy: (port) => startCaddy(recipeIn("guides/tls-proxy.md", "caddyfile", port), FOYER),
  Traefik: (port) => startTraefik([recipeIn("guides/tls-proxy.md", "yaml", port)], FOYER),
};

/**
 * The code blocks under a heading of docs/guides/ready-made-apps.md, by language. Nothing is changed but the
 * addresses, for which `addresses` has the test's own.
 */
export function appRecipe(heading, addresses) {
  const page = read("docs/guides/ready-made-apps.md");
  let section = page.split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  for (const [printed, own] of Object.entries(addresses)) {
    section = section.replaceAll(printed, own);
  }
  const blocks = [...section.matchAll(/```(\w+)\n(.*?)```/gs)];
  return Object.fromEntries(blocks.map(([, language, code]) => [language, code]));
}

/** Other apps' cookies, of 4 KB each at most. */
function neighboursCookies(bytes) {
  const count = Math.ceil(bytes / 4000);
  const cookie = (_, index) => `app${index}=`.padEnd(bytes / count - 2, "x");
  return Array.from({ length: count }, cookie).join("; ");
}

/** Close to the most that each passes on by default, spread over the parts of a request. */
export function biggestRequest(proxy) {
  const isNginx = proxy === "nginx";
  const many = Array.from({ length: isNginx ? 900 : 5000 }, (_, index) => [`a${index}`, "1"]);
  return {
    query: `q=${"x".repeat(isNginx ? 7800 : 60_000)}`,
    cookie: neighboursCookies(isNginx ? 7800 : 900_000),
    headers: { "x-trace": "x".repeat(7800), ...Object.fromEntries(many) },
  };
}
