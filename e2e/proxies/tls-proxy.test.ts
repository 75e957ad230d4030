import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { beforeAll, describe, expect, test } from "vitest";
import { randomSecret } from "../../src/platform/secrets.ts";
import { pathOf } from "../support/api.ts";
import { startNginx } from "../support/proxies.ts";
import { find, NAVIGATION, newBrowser, signedInBrowser } from "../support/session.ts";
import { CALLBACK, testTlsProxy, useProxiedFoyer } from "./tls-suite.ts";

const { foyer, ports } = useProxiedFoyer();

testTlsProxy("nginx", { foyer, ports });

describe("an nginx with its default buffer", () => {
  let nginx;
  beforeAll(async () => {
    nginx = await startNginx(`location / { proxy_pass http://127.0.0.1:${ports.foyer}; }`);
    return nginx.stop;
  });

  /** Follows redirects, and pages that stand in for one, until a page is shown or Foyer is left. */
  async function navigate(cookies, path) {
    const cookie = [...cookies].map(([key, value]) => `${key.split(" ")[0]}=${value}`).join("; ");
    const answer = await nginx.ask(path, {
      headers: { ...NAVIGATION, accept: "text/html", cookie },
    });
    for (const line of answer.cookies) {
      cookies.set(...line.split(";")[0].split("="));
    }
    const next = answer.location ?? find(answer, /"refresh" content="0;url=([^"]+)"/);
    const isAtFoyer = /^(?:\/|https:\/\/id\.)/.test(next);
    return isAtFoyer ? navigate(cookies, pathOf(next)) : { status: answer.status, next };
  }

  test.each([
    [
      "a guarded page",
      `/auth/forward?clientID=app&browser=x&page=${encodeURIComponent(`https://app.example/?${"a=b&".repeat(245)}`)}`,
    ],
    ["a page of the account", `/account?${"a=b&".repeat(700)}`],
    ["one that is too long to come back to", `/account?${"&".repeat(4000)}`],
  ])("leads to the sign-in from the long address of %s", async (_, path) => {
    expect(await navigate(new Map(), path)).toEqual({ status: 200, next: undefined });
  });

  test("returns an OpenID app's state of any length", async () => {
    const { cookies } = await signedInBrowser(foyer);
    const request = `client_id=app&response_type=code&scope=openid&redirect_uri=${CALLBACK}`;
    for (let length = 900; length <= 1500; length += 100) {
      const state = "/".repeat(length);
      const { next } = await navigate(cookies, `/oidc/authorize?${request}&state=${state}`);
      const { code, state: returned } = Object.fromEntries(new URL(next).searchParams);
      expect([code?.length > 0, returned]).toEqual([true, state]);
    }
  });

  test("gives a program its redirect for as long as that can fit", async () => {
    const referer = `https://app.example/?${"x".repeat(3600)}`;
    const { status, location } = await nginx.ask("/auth/login?clientID=nobody", {
      headers: { referer },
    });
    expect([status, location]).toEqual([302, `${referer}&error=clientID_not_found`]);
  });

  test("answers a browser that has gathered a hundred of Foyer's cookies", async () => {
    const gathered = Array.from({ length: 100 }, (_, index) => [
      `foyer_csrf_${index}`,
      randomSecret(),
    ]);
    expect((await navigate(new Map(gathered), "/auth/login?clientID=app")).status).toBe(200);
  });

  test("answers a preflight that names many headers", async () => {
    const headers = {
      origin: "https://app.example",
      "access-control-request-method": "POST",
      "access-control-request-headers": "x-header,".repeat(600),
    };
    expect((await nginx.ask("/v1/login", { method: "OPTIONS", headers })).status).toBe(204);
  });
});

test.each([
  ["a URL", `/?${"x".repeat(65_536)}`, "", 414],
  ["the number of headers", "/", "a: 1\r\n".repeat(10_000), 431],
  ["their size", "/", `Cookie: ${"x".repeat(1088 * 1024)}\r\n`, 431],
])("past the limit of %s, a request is refused", async (_, path, headers, status) => {
  const socket = connect(ports.foyer, "127.0.0.1");
  socket.write(`GET ${path} HTTP/1.0\r\nHost: id.example.com\r\n${headers}\r\n`);
  expect((await text(socket)).slice(0, 12)).toBe(`HTTP/1.1 ${status}`);
});

test("another app's cookie is not taken for Foyer's by its name's end or its value", async () => {
  const { cookies } = await signedInBrowser(foyer);
  const own = `__Host-foyer_session=${cookies.get("__Host-foyer_session")}`;
  const statusWith = async (cookie) => (await newBrowser(foyer, { cookie }).get("/account")).status;
  const decoys = `x${own}; y=${own}`;
  expect([await statusWith(decoys), await statusWith(`${decoys};${own}; z=1`)]).toEqual([302, 200]);
});
