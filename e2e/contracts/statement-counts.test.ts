import { describe, expect, inject, test } from "vitest";
import { DAY } from "../../src/platform/clock.ts";
import { asClient, ORDERS } from "../support/apis.ts";
import {
  codeFlow,
  TOKEN_USES,
  useFullInstallation,
  usePlainInstallation,
} from "../support/busy-paths.ts";
import { newBrowser } from "../support/session.ts";
import { statementsOf } from "../support/statements.ts";

// A round trip is most of what a request costs the database. If a feature needs more on one of these
// paths, give it a ReadAheadPart. docs/reference/performance.md lists the same numbers.

/** A sign-in is one statement on PostgreSQL. SQLite, which has no round trips, takes a transaction. */
const onEach = (postgres, sqlite) => (inject("database") === "postgres" ? postgres : sqlite);

const FRONT = "/auth/login?clientID=front";

describe.each([
  ["no limits", usePlainInstallation, 0],
  ["stored clients, groups, attributes and a second factor", useFullInstallation, 1],
])("with %s", (_, useInstallation, more) => {
  const foyer = useInstallation();

  async function expectCount(count, work) {
    let result;
    const statements = await statementsOf(foyer, async () => {
      result = await work();
    });
    expect(result).toBeTruthy();
    expect(statements, statements.join("\n")).toHaveLength(count);
  }

  // The token check reads the groups only for a client that has `allowedGroups`.
  const COUNTS = { refresh: 3, "the token check": 1 + more };

  test.each(Object.keys(TOKEN_USES))("%s", async (name) => {
    const use = await TOKEN_USES[name](foyer, await foyer.newPerson());
    await expectCount(COUNTS[name] ?? 1, () => use(foyer));
  });

  test("a code flow in a signed-in browser, and a second one", async () => {
    await codeFlow(foyer, await foyer.newPerson());
    const person = await foyer.newPerson();
    const signIn = async () => (await codeFlow(foyer, person)).id_token;
    await expectCount(onEach(6, 10), signIn);
    await expectCount(onEach(6, 9), signIn);
  });

  test("client credentials, and their introspection", async () => {
    const client = asClient(foyer, "app");
    const ownToken = async (fields) => (await client.ownToken(fields)).access_token;
    const tokens = [await ownToken(), await ownToken({ resource: ORDERS })];
    await expectCount(2 + more, ownToken);
    await expectCount(1 + 2 * more, () => ownToken({ resource: ORDERS }));
    for (const token of tokens) {
      await expectCount(1, async () => (await client.introspect(token)).active);
    }
  });

  test("the sign-in page", async () => {
    await expectCount(more, async () => (await newBrowser(foyer).get(FRONT)).status === 200);
  });
});

describe("a login", () => {
  const foyer = usePlainInstallation();

  test("as JSON", async () => {
    const { email } = await foyer.newPerson();
    const signIn = async () => expect((await foyer.signIn(email)).status).toBe(200);
    expect(await statementsOf(foyer, signIn)).toHaveLength(onEach(2, 7));
  });

  test("as JSON, for an opaque token", async () => {
    const { email, password } = await foyer.newPerson();
    const signIn = async () =>
      expect((await foyer.postForm("/login", { email, password })).json.token).toBeTruthy();
    expect(await statementsOf(foyer, signIn)).toHaveLength(onEach(2, 7));
  });

  test("on the hosted page, a day after the last", async () => {
    const { email, password, cookies, post } = await foyer.newPerson();
    cookies.delete("foyer_session");
    foyer.clock.advance(DAY);
    const signIn = async () =>
      expect((await post(FRONT, { email, password })).sent).toHaveProperty("token");
    expect(await statementsOf(foyer, signIn)).toHaveLength(onEach(5, 12));
  });
});
