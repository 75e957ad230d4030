import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createFoyer } from "../../src/foyer.ts";
import { listen } from "../../src/http/server.ts";
import { randomSecret } from "../../src/platform/secrets.ts";
import { FORM, PASSWORD } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";
import { biggestRequest, TLS_PROXIES } from "../support/recipes.ts";
import { find, formOn } from "../support/session.ts";

export const CALLBACK = "https://app.example/callback";

/** A Foyer that trusts one proxy, and listens with the limits of `foyer serve`. */
export function useProxiedFoyer() {
  const foyer = useFoyer({ FOYER_URL: "https://id.example.com", FOYER_TRUST_PROXY: "1" }, [
    {
      clientID: "app",
      callbackURL: CALLBACK,
      redirectURIs: [CALLBACK],
      secret: randomSecret(),
      requirePKCE: false,
    },
  ]);
  const ports = {};

  beforeAll(async () => {
    ports.foyer = await freePort();
    return (await listen(await createFoyer(foyer.core), "127.0.0.1", ports.foyer)).stop;
  });

  return { foyer, ports };
}

/** What has to hold behind each recipe in `TLS_PROXIES`. */
export function testTlsProxy(name, { foyer, ports }) {
  test(`behind ${name}, a sign-in works with the biggest request that it passes on`, async () => {
    const proxy = await TLS_PROXIES[name](ports.foyer);
    onTestFinished(proxy.stop);
    const { query, cookie, headers } = biggestRequest(name);
    const { email } = await foyer.newAccount();
    const page = await proxy.ask(`/auth/login?clientID=app&${query}`, {
      headers: { ...headers, cookie },
    });
    const csrf = find(page, /name="foyer_csrf" value="([^"]+)"/);

    const state = "ü".repeat(1024);
    const answer = await proxy.ask(`${formOn(page)}&state=${encodeURIComponent(state)}`, {
      method: "POST",
      body: `${new URLSearchParams({ foyer_csrf: csrf, email, password: PASSWORD })}`,
      headers: {
        ...headers,
        cookie: `${cookie}; foyer_csrf=${csrf}`,
        "content-type": FORM,
        "x-forwarded-for": `${"192.0.2.1, ".repeat(name === "nginx" ? 1 : 2000)}192.0.2.1`,
      },
    });
    expect(Object.fromEntries(new URL(answer.location).searchParams)).toEqual({
      state,
      token: expect.stringMatching(/^eyJ/),
    });
    expect(JSON.parse(foyer.logLines.findLast((line) => line.includes("POST"))).ip).toBe(
      "127.0.0.1",
    );
  });
}
