import { describe, expect, test } from "vitest";
import { forTest, PREFLIGHT, seenByApp, testGuard, useGuardedApp } from "../proxies/guard-suite.ts";
import { recipeIn, startCaddy } from "../support/proxies.ts";

const { foyer, ports } = useGuardedApp();

describe.each(["Caddy", "Traefik"])("behind %s", (name) => testGuard(name, { foyer, ports }));

test("a Caddy that asks with the visitor's query takes no option from it", async () => {
  const recipe = recipeIn("guides/forward-auth.md", "caddyfile", ports.foyer)
    .replace("?clientID=wiki", "")
    .replace(":8080", `:${ports.app}`);
  const proxy = await forTest(startCaddy(recipe, "wiki.example"));
  expect(await seenByApp(proxy, PREFLIGHT, "/?clientID=wiki&preflight=allow", "OPTIONS")).toBe(401);
});
