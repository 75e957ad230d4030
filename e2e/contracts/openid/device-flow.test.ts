import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { ROUTES } from "../../../src/protocols/oidc/paths.ts";
import { bearer } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { useFoyer } from "../../support/foyer.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { errorAt, find, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({}, openIdClients());

test("client credentials and the device flow are for clients that opt in", async () => {
  const [robot, wiki] = [await relyingParty(foyer, "robot"), await relyingParty(foyer, "wiki")];
  expect(
    await robot.isActive((await client.clientCredentialsGrant(robot.config)).access_token),
  ).toBe(true);
  await expect(client.clientCredentialsGrant(wiki.config)).rejects.toMatchObject({ status: 400 });
  await expect(client.initiateDeviceAuthorization(wiki.config, {})).rejects.toMatchObject({
    status: 400,
  });
});

describe("the device flow", () => {
  async function begin(browser, asked = { scope: "openid" }) {
    const { json } = await foyer.postForm(
      ROUTES.device_authorization,
      { client_id: "tv", ...asked },
      { "user-agent": "Telly/2" },
    );
    const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
    const poll = async () =>
      (
        await foyer.postForm(ROUTES.token, {
          grant_type,
          client_id: "tv",
          device_code: json.device_code,
        })
      ).json;
    const enter = async (fields) => {
      const xsrf = find(await browser.get(ROUTES.code_verification), /name="xsrf" value="(\w+)/);
      return browser.follow(
        browser.post(ROUTES.code_verification, {
          xsrf,
          user_code: json.user_code.toLowerCase(),
          ...fields,
        }),
      );
    };
    return { ...json, poll, enter };
  }

  test("signs in a device of its own, once it is confirmed", async () => {
    const browser = await signedInBrowser(foyer);
    const { poll, enter, device_code, user_code } = await begin(browser);
    expect(errorAt(await enter({ user_code: "BBBB-BBBB" }), "user_code")).toMatch(
      /do not recognise/,
    );
    expect((await enter()).text).toContain(`signed in as ${browser.email}`);
    expect((await enter()).text).toContain(
      "can see your account’s ID, and stays signed in for up to 30 days",
    );
    expect((await poll()).error).toBe("authorization_pending");
    expect(await dumpDatabase(foyer.db)).not.toMatch(
      new RegExp(`${device_code}|${user_code.replace("-", "-?")}`),
    );

    expect((await enter({ confirm: "yes" })).text).toContain("The device is signed in");
    const tokens = await poll();
    expect((await enter()).text).toContain("The device is signed in");
    const stranger = await begin(await signedInBrowser(foyer));
    expect(errorAt(await stranger.enter({ user_code }), "user_code")).toMatch(/used/);
    expect((await browser.get("/account?section=devices")).text).toMatch(
      /Telly\/2.*Living Room TV/s,
    );
    await browser.post("/account/sign-out");
    expect((await foyer.get(ROUTES.userinfo, bearer(tokens.access_token))).json.sub).toBe(
      browser.id,
    );
    expect((await poll()).error).toBe("invalid_grant");
  });

  test("has a form that comes back working after it was left open too long", async () => {
    const browser = await signedInBrowser(foyer);
    const { user_code } = await begin(browser);
    const expired = await browser.post(ROUTES.code_verification, { xsrf: "old", user_code });
    expect(expired.text).toMatch(new RegExp(`has expired.*value="${user_code}"`, "s"));
    const xsrf = find(expired, /name="xsrf" value="(\w+)/);
    expect((await browser.post(ROUTES.code_verification, { xsrf, user_code })).text).toContain(
      "Sign in the device",
    );
  });

  test("takes no scope for openid, and refuses an unknown one at the start", async () => {
    const browser = await signedInBrowser(foyer);
    const { poll, enter } = await begin(browser, {});
    await enter({ confirm: "yes" });
    expect((await poll()).scope).toBe("openid");
    expect((await begin(browser, { scope: "unknown" })).error).toBe("invalid_scope");
  });

  test("is cancelled", async () => {
    const { poll, enter } = await begin(await signedInBrowser(foyer));
    expect((await enter({ confirm: "yes", abort: "yes" })).text).toContain("was not signed in");
    expect((await poll()).error).toBe("access_denied");
  });
});
