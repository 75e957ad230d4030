import { describe, expect, test } from "vitest";
import { times } from "../../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { checkToken, newMember, newPerson } from "../../support/protocols.ts";

const foyer = useFoyer();
const REGISTER = "/auth/register.json";
const LOGIN = "/auth/login.json";

const credentials = (more) => ({
  username: newPerson().username,
  password: newPerson().password,
  ...more,
});

function expectError({ status, json }, error) {
  expect({ status, json }).toEqual({ status: error === 0 ? 500 : 400, json: { error } });
}

describe("register.json", () => {
  test("answers {}, and 3 for a name that is taken in any case", async () => {
    const fields = credentials({ username: "Alice-1_", password: "nine long" });
    expect(await foyer.postJson(REGISTER, fields)).toMatchObject({ status: 200, text: "{}" });
    expectError(await foyer.postJson(REGISTER, { ...fields, username: "alice-1_" }), 3);
  });

  test.each([
    [{ username: undefined }, 2],
    [{ password: 123456789 }, 2],
    [{ username: "nul\0" }, 2],
    [{ password: "eight ch" }, 4],
    [{ password: "" }, 4],
    [{ password: "x y".repeat(43) }, 4],
    [{ username: "" }, 5],
    [{ username: "a".repeat(33) }, 5],
    [{ username: " padded" }, 5],
    [{ username: "dotted.name" }, 5],
    [{ username: "no good", password: "short" }, 4],
  ])("%j is %i", async (fields, error) => {
    expectError(await foyer.postJson(REGISTER, credentials(fields)), error);
  });

  test("judges the captcha first", async () => {
    const guarded = await addNode(foyer, foyer.recaptcha.env);
    expectError(await guarded.postJson(REGISTER, {}), 1);
    expectError(await guarded.postJson(REGISTER, foyer.recaptcha.solve()), 2);
  });

  test("gives a reason with a refusal that has no code", async () => {
    const closed = await addNode(foyer, { FOYER_SIGNUP: "closed" });
    expect((await closed.postJson(REGISTER, credentials())).json).toEqual({
      error: 2,
      reason: "signup_closed",
    });
  });
});

describe("login.json", () => {
  test("leaves one live Signal token, also of parallel logins, and spares other protocols", async () => {
    const member = await newMember(foyer);
    const logins = await times(5, () => foyer.postJson(LOGIN, member));
    foyer.clock.advance(86_400_000);
    const checks = await Promise.all(logins.map(({ json }) => checkToken(foyer, json.token)));

    expect(logins[0].json).toEqual({ token: expect.stringMatching(/^[A-Za-z0-9_-]{32}$/) });
    expect(checks.filter(({ valid }) => valid)).toHaveLength(1);
    expect((await checkToken(foyer, member.token)).valid).toBe(true);
  });

  test("is 2 for a bad body, 3 for an unknown user and 4 for a wrong password", async () => {
    const { username } = await newMember(foyer);
    expectError(await foyer.postJson(LOGIN, { username }), 2);
    expectError(await foyer.postJson(LOGIN, credentials()), 3);
    expectError(await foyer.postJson(LOGIN, { username, password: "wrong" }), 4);
  });
});

test.each([REGISTER, LOGIN])("%s is 2 for invalid JSON, and 0 for a fault", async (path) => {
  for (const body of ['{"username":', "[]", "", `"${"a".repeat(70_000)}"`]) {
    expectError(await foyer.post(path, "application/json", body), 2);
  }
  expect(await foyer.get(path)).toMatchObject({ status: 405, json: { error: 2 } });

  const broken = await startFoyer();
  await broken.db.schema.renameTable("accounts", "gone");
  expectError(await broken.postJson(path, credentials()), 0);
});

test.each(["/auth/recaptcha.json", "/auth/captcha.json"])(
  "%s has the site key, or is 404",
  async (path) => {
    const guarded = await addNode(foyer, foyer.recaptcha.env);
    expect(await guarded.get(path)).toMatchObject({
      status: 200,
      json: { site_key: "the-site-key" },
    });
    expect(await foyer.get(path)).toMatchObject({ status: 404, text: "{}" });
  },
);
