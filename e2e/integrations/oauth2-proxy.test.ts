import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { randomSecret } from "../../src/platform/secrets.ts";
import { apiAt, times } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { closeServer, freePort, listenOnLoopback, makeTempFolder } from "../support/machine.ts";
import { OAUTH2_PROXY } from "../support/programs/oauth2-proxy.ts";
import { startProgram } from "../support/programs/start.ts";
import { appRecipe } from "../support/recipes.ts";
import { find, headingOf } from "../support/session.ts";
import { browserAt, newPerson } from "./visitor.ts";

const SECRET = randomSecret();
const HOST = `127.0.0.1:${await freePort()}`;
const SITE = `http://${HOST}`;
const OWN_ADDRESSES = { "https://reports.example.com": SITE, "127.0.0.1:4180": HOST };
const STAFF = ["Staff"];
const SLOWLY = { interval: 300 };

const { json } = appRecipe("oauth2-proxy", OWN_ADDRESSES);
const foyer = useFoyer({ REPORTS_SECRET: SECRET, FOYER_STRICT: "on" }, [JSON.parse(json)]);
let recipe;

/** The app answers with its address and the identity that it was given. */
beforeAll(async () => {
  const app = createServer(({ url, headers }, response) =>
    response.setHeader("content-type", "application/json").end(JSON.stringify({ url, ...headers })),
  );
  recipe = appRecipe("oauth2-proxy", {
    ...OWN_ADDRESSES,
    "https://id.example.com": foyer.url,
    "id.example.com": new URL(foyer.url).host,
    "127.0.0.1:8080": `127.0.0.1:${await listenOnLoopback(app)}`,
  });
  return () => closeServer(app);
});

function useProxy(moreEnv = {}) {
  beforeAll(async () => {
    const folder = makeTempFolder();
    writeFileSync(join(folder, "oauth2-proxy.cfg"), recipe.toml);
    const env = {
      OAUTH2_PROXY_CLIENT_SECRET: SECRET,
      OAUTH2_PROXY_COOKIE_SECRET: randomBytes(16).toString("hex"),
      ...moreEnv,
    };
    const isReady = async () => (await apiAt(SITE).get("/ping")).status === 200;
    const words = ["--config", "oauth2-proxy.cfg"];
    return (await startProgram(OAUTH2_PROXY, words, { folder, env, isReady })).stop;
  });
}

async function signedIn(person, path = "/") {
  const browser = browserAt(SITE, foyer.url);
  return { ...browser, page: await browser.signIn(SITE + path, person) };
}

const seenByApp = async ({ open }, header) => (await open(SITE)).json?.[`x-forwarded-${header}`];

describe("as printed", () => {
  useProxy();

  test("an account with only an address arrives at the page that it asked for", async () => {
    const person = await newPerson(foyer, { groups: ["Sales", "Staff"] });
    expect((await signedIn(person, "/q3?a=b%26c")).page.json).toMatchObject({
      url: "/q3?a=b%26c",
      "x-forwarded-user": person.id,
      "x-forwarded-email": person.email,
      "x-forwarded-preferred-username": person.id,
      "x-forwarded-groups": "Sales,Staff",
    });
  });

  test("the app gets a username", async () => {
    const browser = await signedIn(await newPerson(foyer, { groups: STAFF, username: "ada" }));
    expect(await seenByApp(browser, "preferred-username")).toBe("ada");
  });

  test("an account outside the group is refused at Foyer", async () => {
    const browser = await signedIn(await newPerson(foyer, { groups: [] }));
    expect([browser.page.status, headingOf(browser.page)]).toEqual([403, "No access to Reports"]);
    expect(await seenByApp(browser, "user")).toBeUndefined();
  });

  test.each([
    ["missing", { email: null }],
    ["unverified", { state: "inactive", emailProof: "none" }],
  ])("an account whose address is %s gets the proxy's error page", async (username, changes) => {
    await (await newPerson(foyer, { groups: STAFF, username })).change(changes);
    const { page } = await signedIn({ email: username });
    expect([page.origin, page.status]).toEqual([SITE, 500]);
  });

  test("the link signs out of the proxy and of Foyer", async () => {
    const browser = await signedIn(await newPerson(foyer, { groups: STAFF }));
    const link = find({ text: recipe.html }, /href="([^"]+)"/);
    await browser.confirmLogout(await browser.open(SITE + link));
    const page = await browser.open(SITE);
    expect([page.origin, headingOf(page)]).toEqual([foyer.url, "Sign in"]);
  });
});

describe("with a second in place of the minute between refreshes", () => {
  useProxy({ OAUTH2_PROXY_COOKIE_REFRESH: "1s" });

  test("each refresh brings the groups of the moment", async () => {
    const person = await newPerson(foyer, { groups: STAFF });
    const browser = await signedIn(person);
    for (const groups of [["Sales", "Staff"], STAFF]) {
      await person.setGroups(groups);
      await expect.poll(() => seenByApp(browser, "groups"), SLOWLY).toBe(`${groups}`);
    }
  });
});

describe("with seconds in place of both times", () => {
  useProxy({ OAUTH2_PROXY_COOKIE_REFRESH: "1s", OAUTH2_PROXY_COOKIE_EXPIRE: "3s" });

  test("whom Foyer no longer admits is shut out when the cookie expires", async () => {
    const people = await times(3, async () => {
      const person = await newPerson(foyer, { groups: STAFF });
      return { ...person, ...(await signedIn(person)) };
    });
    const [stays, blocked, leaves] = people;
    const users = () => Promise.all(people.map((one) => seenByApp(one, "user")));
    expect(await users()).toEqual([stays.id, blocked.id, leaves.id]);

    await blocked.setState("blocked");
    await leaves.setGroups([]);
    await expect.poll(users, SLOWLY).toEqual([stays.id, undefined, undefined]);
  });
});
