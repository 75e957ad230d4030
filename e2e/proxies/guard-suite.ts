import { createServer } from "node:http";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { insertMemberships } from "../../src/core/services/groups/member-store.ts";
import { createFoyer } from "../../src/foyer.ts";
import { listen } from "../../src/http/server.ts";
import { pathOf } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { closeServer, freePort, listenOnLoopback } from "../support/machine.ts";
import { biggestRequest, GUARDS } from "../support/recipes.ts";
import { signedInBrowser } from "../support/session.ts";

/** A Foyer, and an app that answers with the identity that it was given, in every spelling. */
export function useGuardedApp() {
  const foyer = useFoyer({ FOYER_TRUST_PROXY: "1" }, [
    { clientID: "wiki", origins: ["https://wiki.example"], allowedGroups: ["staff"] },
  ]);
  const ports = {};

  beforeAll(async () => {
    const app = createServer({ maxHeaderSize: 2_000_000 }, ({ headers }, response) => {
      const given = Object.entries(headers).filter(
        ([name, value]) => /^remote/.test(name) && value,
      );
      response.end(Buffer.from(JSON.stringify(Object.fromEntries(given)), "latin1"));
    });
    app.maxHeadersCount = 0;
    ports.app = await listenOnLoopback(app);
    ports.foyer = await freePort();
    const listener = await listen(await createFoyer(foyer.core), "127.0.0.1", ports.foyer);
    return () => Promise.all([listener.stop(), closeServer(app)]);
  });

  return { foyer, ports };
}

export const groupsNamed = (count, length) =>
  Array.from({ length: count }, (_, index) => `team-${1000 + index}`.padEnd(length, "x"));

/** Goes through the sign-in, and returns the account with the site's cookie. */
export async function visitor(foyer, proxy, groups = [], person = {}) {
  const browser = await signedInBrowser(foyer, person);
  const { id } = await foyer.db("accounts").where({ uuid: browser.id }).first();
  const memberships = ["Staff", ...groups].map((name) => ({ groupID: null, name }));
  for (let at = 0; at < memberships.length; at += 250) {
    const some = [{ id, groups: memberships.slice(at, at + 250) }];
    await foyer.db.transaction((trx) => insertMemberships(trx, some, 0));
  }

  const cookieOf = ({ cookies }) => cookies[0].split(";")[0];
  const first = await proxy.ask("/page?a=b%26c");
  const { location } = await browser.get(pathOf(first.location));
  const back = await proxy.ask(pathOf(location), { headers: { cookie: cookieOf(first) } });
  expect(back.location).toBe("https://wiki.example/page?a=b%26c");
  return { ...browser, cookie: cookieOf(back) };
}

export async function seenByApp(proxy, headers, path = "/", method = "GET") {
  const answer = await proxy.ask(path, { headers, method });
  return answer.status === 200 ? JSON.parse(answer.text) : answer.status;
}

export async function forTest(starting) {
  const proxy = await starting;
  onTestFinished(proxy.stop);
  return proxy;
}

const FORGED = Object.fromEntries(
  ["User", "Username", "Email", "Name", "Groups"].flatMap((name) =>
    ["-", "_", "."].map((between) => [`Remote${between}${name}`, "forged"]),
  ),
);
export const PREFLIGHT = { origin: "https://app.example", "access-control-request-method": "PUT" };

/** What has to hold behind each recipe in `GUARDS`. */
export function testGuard(name, { foyer, ports }) {
  let proxy;
  let withOptions;
  beforeAll(async () => {
    proxy = await GUARDS[name](ports.foyer, ports.app);
    withOptions = await GUARDS[name](ports.foyer, ports.app, "&preflight=allow&groups=allowed");
  });
  afterAll(() => Promise.all([proxy?.stop(), withOptions?.stop()]));

  test("the app gets the identity in UTF-8", async () => {
    const person = { name: "Zoë {env.HOME} $host 李", username: `zoe${name}` };
    const { id, email, cookie } = await visitor(foyer, proxy, ['Büro "Süd"; 開発'], person);
    await foyer.db("accounts").where({ uuid: id }).update({ username: person.username });
    expect(await seenByApp(proxy, { cookie })).toEqual({
      "remote-user": id,
      "remote-username": person.username,
      "remote-email": email,
      "remote-name": person.name,
      "remote-groups": 'Büro "Süd"; 開発,Staff',
    });
  });

  test("a visitor can neither add a header nor hide one, even where Foyer's is empty", async () => {
    const { id, email, cookie } = await visitor(foyer, proxy);
    const identity = { "remote-user": id, "remote-email": email, "remote-groups": "Staff" };
    const connection = "close, Remote-Groups, remote-user";
    expect(await seenByApp(proxy, { cookie, ...FORGED })).toEqual(identity);
    expect(await seenByApp(proxy, { cookie, connection })).toEqual(identity);
    expect(await seenByApp(proxy, FORGED)).toBe(302);
  });

  test("an account in 1,000 groups gets through with all, or with the allowed ones", async () => {
    const groups = groupsNamed(999, 100);
    const { cookie } = await visitor(foyer, proxy, groups);
    expect((await seenByApp(proxy, { cookie }))["remote-groups"]).toBe(`Staff,${groups}`);
    expect((await seenByApp(withOptions, { cookie }))["remote-groups"]).toBe("Staff");
  });

  test("the biggest request that it passes on is checked like any other", async () => {
    const { id, cookie: own } = await visitor(foyer, proxy);
    const { query, cookie, headers } = biggestRequest(name);
    const ask = (cookie, first = "") =>
      seenByApp(proxy, { cookie, ...headers }, `/?${first}${query}`);
    expect((await ask(`${cookie}; ${own}`))["remote-user"]).toBe(id);
    expect(await ask(`${cookie}; ${own}`, "foyer_code=spent&")).toBe(302);
    expect(await ask(cookie)).toBe(302);
  });

  test("with the option, a preflight passes without an identity", async () => {
    const { cookie } = await visitor(foyer, withOptions);
    const headers = { ...PREFLIGHT, ...FORGED, cookie };
    expect(await seenByApp(withOptions, headers, "/api", "OPTIONS")).toEqual({});
  });

  test("nothing else passes for a preflight, and a visitor cannot set the option", async () => {
    const claims = {
      ...PREFLIGHT,
      "x-forwarded-method": "OPTIONS",
      "x-original-method": "OPTIONS",
    };
    const asNginx = { ...claims, "x-original-url": "https://wiki.example/" };
    const answers = [
      await seenByApp(withOptions, { origin: PREFLIGHT.origin }, "/", "OPTIONS"),
      await seenByApp(withOptions, { ...PREFLIGHT, origin: "" }, "/", "OPTIONS"),
      await seenByApp(withOptions, claims, "/", "GET"),
      await seenByApp(withOptions, claims, "/", "DELETE"),
      await seenByApp(withOptions, asNginx, "/", "DELETE"),
      await seenByApp(proxy, PREFLIGHT, "/", "OPTIONS"),
      await seenByApp(proxy, PREFLIGHT, "/?preflight=allow&clientID=wiki&x", "OPTIONS"),
    ];
    expect(answers.filter((answer) => answer !== 302 && answer !== 401)).toEqual([]);
  });
}
