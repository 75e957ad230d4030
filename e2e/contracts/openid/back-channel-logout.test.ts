import { createLocalJWKSet, decodeJwt, jwtVerify } from "jose";
import * as client from "openid-client";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { editAccount } from "../../../src/core/features/account/edit-account.ts";
import {
  registerClient,
  removeClient,
  replaceClient,
} from "../../../src/core/features/administration/manage-clients.ts";
import {
  createGroup,
  removeGroup,
  setGroups,
} from "../../../src/core/features/administration/manage-groups.ts";
import { readOverview } from "../../../src/core/features/administration/overview.ts";
import {
  endDevice,
  endEveryonesDevices,
  endOtherDevices,
} from "../../../src/core/features/devices/end-devices.ts";
import { sendLogouts } from "../../../src/core/features/openid/back-channel/send-logouts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { rotateKey } from "../../../src/core/services/keys/manage-keys.ts";
import { DAY, HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { hashSecret } from "../../../src/platform/secrets.ts";
import { createWakeUp } from "../../../src/platform/wake-up.ts";
import { ROUTES } from "../../../src/protocols/oidc/paths.ts";
import { pathOf } from "../../support/api.ts";
import { signInWithConsent } from "../../support/apis.ts";
import { useFoyer } from "../../support/foyer.ts";
import { logoutsSent, startLogoutReceiver } from "../../support/logout-receiver.ts";
import { resetPassword } from "../../support/mail.ts";
import { relyingParty } from "../../support/openid.ts";
import {
  find,
  formOn,
  linkOn,
  newBrowser,
  OWN_SIGN_IN,
  signedInBrowser,
} from "../../support/session.ts";

const NEW_PASSWORD = "quite another passphrase 42";

const apps = await startLogoutReceiver();
afterAll(apps.stop);
const foyer = useFoyer({}, [
  apps.client("wiki"),
  apps.client("chat"),
  apps.client("deaf", { backchannelLogoutURI: undefined }),
  apps.client("hourly", { tokenLifetime: 3600 }),
  apps.client("tv", { secret: undefined, deviceFlow: true }),
]);

async function enter(browser, clientID = "wiki") {
  const app = await relyingParty(foyer, clientID);
  const tokens = await app.signIn(browser);
  const isLive = () => app.isActive(tokens.refresh_token);
  const revoke = () => client.tokenRevocation(app.config, tokens.refresh_token);
  return { app, tokens, sid: tokens.claims().sid, isLive, revoke };
}

async function secondBrowser(person) {
  const browser = newBrowser(foyer);
  await browser.signIn(person);
  return browser;
}

async function sidsTold({ id }) {
  await logoutsSent(foyer);
  return apps
    .about(id)
    .map(({ sid }) => sid)
    .sort();
}

const sidsOf = (...sessions) => sessions.map(({ sid }) => sid).sort();
const setState = ({ id }, state) => editAccount(foyer.core, OPERATOR, id, { state });
const join = ({ id }, ...groups) =>
  setGroups(foyer.core, OPERATOR, id, () => groups.map((group) => group.id));
const newGroup = async () => (await createGroup(foyer.core, OPERATOR, crypto.randomUUID())).group;

async function newClient(more) {
  const clientID = crypto.randomUUID();
  expect((await registerClient(foyer.core, OPERATOR, apps.client(clientID, more))).ok).toBe(true);
  const change = (keys) =>
    replaceClient(foyer.core, OPERATOR, clientID, apps.client(clientID, keys));
  return { clientID, change };
}

describe("the sid", () => {
  test("is one for a client in a browser, across sign-ins and refreshes, also without the key", async () => {
    const browser = await signedInBrowser(foyer);
    const first = await enter(browser, "deaf");
    const sessionKey = browser.cookies.get("foyer_session");
    await browser.signIn(browser, `${OWN_SIGN_IN}&prompt=login`);
    expect(browser.cookies.get("foyer_session")).not.toBe(sessionKey);

    expect(first.sid).toMatch(/^[\w-]{36}$/);
    expect((await enter(browser, "deaf")).sid).toBe(first.sid);
    expect((await first.app.refresh(first.tokens)).claims().sid).toBe(first.sid);
    const others = [await enter(browser), await enter(await secondBrowser(browser), "deaf")];
    expect(new Set(sidsOf(first, ...others)).size).toBe(3);
    expect(await foyer.db("tokens").where({ id: first.sid })).toEqual([]);
    expect(await sidsTold(browser)).toEqual([]);
  });

  test("is new after a logout, so that a late token cannot end the next session", async () => {
    const browser = await signedInBrowser(foyer);
    const before = await enter(browser);
    await browser.post("/account/sign-out");
    await browser.signIn(browser);
    expect((await enter(browser)).sid).not.toBe(before.sid);
    expect(await sidsTold(browser)).toEqual([before.sid]);
  });

  test("of a device is its own, and outlives the browser that confirmed it", async () => {
    const browser = await signedInBrowser(foyer);
    const inBrowser = await enter(browser, "tv");
    const { json } = await foyer.postForm(ROUTES.device_authorization, {
      client_id: "tv",
      scope: "openid",
    });
    const xsrf = find(await browser.get(ROUTES.code_verification), /name="xsrf" value="(\w+)/);
    const { user_code, device_code } = json;
    await browser.follow(
      browser.post(ROUTES.code_verification, { xsrf, user_code, confirm: "yes" }),
    );
    const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
    const polled = await foyer.postForm(ROUTES.token, { grant_type, client_id: "tv", device_code });
    const device = decodeJwt(polled.json.id_token);
    expect((await inBrowser.app.refresh(polled.json)).claims().sid).toBe(device.sid);

    await browser.post("/account/sign-out");
    expect(await sidsTold(browser)).toEqual([inBrowser.sid]);
    await setState(browser, "blocked");
    expect(await sidsTold(browser)).toEqual(sidsOf(inBrowser, device));
  });
});

test("discovery offers it, and the token is as the specification says", async () => {
  const browser = await signedInBrowser(foyer);
  const { app, sid } = await enter(browser);
  expect(app.config.serverMetadata()).toMatchObject({
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
    claims_supported: expect.arrayContaining(["sid"]),
  });
  await browser.post("/account/sign-out");
  await logoutsSent(foyer);

  const [{ token, headers }] = apps.about(browser.id);
  const keys = createLocalJWKSet((await foyer.get("/.well-known/jwks.json")).json);
  const { payload } = await jwtVerify(token, keys, { typ: "logout+jwt" });
  expect(headers["content-type"]).toBe("application/x-www-form-urlencoded");
  expect(payload).toEqual({
    iss: foyer.url,
    aud: "wiki",
    iat: Math.floor(foyer.clock.now() / 1000),
    exp: payload.iat + 120,
    jti: expect.any(String),
    events: { "http://schemas.openid.net/event/backchannel-logout": {} },
    sub: browser.id,
    sid,
  });
});

describe("each app of one browser is told once, and none of the other browser", () => {
  test.each(
    Object.entries({
      "the account page's sign-out": (browser) => browser.post("/account/sign-out"),
      "/oidc/logout": async (browser) => {
        const page = await browser.get(ROUTES.end_session);
        const xsrf = find(page, /name="xsrf" value="(\w+)/);
        await browser.post(pathOf(formOn(page)), { xsrf, logout: "yes" });
      },
      "/auth/logout": async (browser) => {
        const { token } = (await foyer.signIn(browser.email)).json;
        await browser.get(`/auth/logout?clientID=shop&token=${token}`);
      },
      "the logout of an app's backend": async (browser) => {
        const { location } = await browser.signIn(
          browser,
          "/auth/login?clientID=shop&prompt=login",
        );
        const token = new URL(location).searchParams.get("token");
        await foyer.get(`/auth/logout?clientID=shop&token=${token}`);
      },
      "signing that device out": async (browser) => {
        const hash = hashSecret(browser.cookies.get("foyer_session"));
        const { id } = await foyer.db("tokens").where({ hash }).first();
        await endDevice(foyer.core, OPERATOR, browser.id, id);
      },
      "signing the others out": (_, other) => other.post("/account/devices/sign-out"),
    }),
  )("after %s", async (_, end) => {
    const browser = await signedInBrowser(foyer);
    const other = await secondBrowser(browser);
    await enter(browser);
    const ended = [await enter(browser), await enter(browser, "chat")];
    const kept = await enter(other);
    await end(browser, other);
    expect(await sidsTold(browser)).toEqual(sidsOf(...ended));
    expect([await ended[0].isLive(), await kept.isLive()]).toEqual([false, true]);
  });
});

test("an app without the key outlives /auth/logout, as it always has", async () => {
  const browser = await signedInBrowser(foyer);
  const deaf = await enter(browser, "deaf");
  const { token } = (await foyer.signIn(browser.email)).json;
  await browser.get(`/auth/logout?clientID=shop&token=${token}`);
  expect([await browser.isSignedIn(), await deaf.isLive()]).toEqual([false, true]);
});

test.each(
  Object.entries({
    "a block": (person) => setState(person, "blocked"),
    "a deletion": (person) => setState(person, "deleted"),
    "a new password": (person) => person.post("/account/password", { password: NEW_PASSWORD }),
    "a reset": ({ email }) => resetPassword(foyer, email, NEW_PASSWORD),
    "the end of the account's tokens": ({ id }) => endOtherDevices(foyer.core, OPERATOR, id),
    "signing everyone out": () => endEveryonesDevices(foyer.core),
    "anything else that ends grants": () =>
      foyer.db("tokens").where({ purpose: "grant", ended_at: null }).update({ ended_at: 1 }),
  }),
)("every session is told of %s", async (_, end) => {
  const browser = await signedInBrowser(foyer);
  await enter(browser);
  await enter(browser, "deaf");
  const sessions = [await enter(browser), await enter(await secondBrowser(browser))];
  await end(browser);
  expect(await sidsTold(browser)).toEqual(sidsOf(...sessions));
});

test("a revocation or a replay tells the app only once the session has no other grant", async () => {
  const browser = await signedInBrowser(foyer);
  const [first, second] = [await enter(browser), await enter(browser)];
  await first.revoke();
  expect(await sidsTold(browser)).toEqual([]);

  await second.app.refresh(await second.app.refresh(second.tokens));
  await expect(second.app.refresh(second.tokens)).rejects.toMatchObject({ error: "invalid_grant" });
  expect(await sidsTold(browser)).toEqual([first.sid]);
  await browser.post("/account/sign-out");
  expect(await sidsTold(browser)).toEqual([first.sid]);
});

describe("whoever is no longer admitted", () => {
  test("is logged out on leaving the last allowed group, or with that group", async () => {
    const [one, two] = [await newGroup(), await newGroup()];
    const { clientID } = await newClient({ allowedGroups: [one.name, two.name] });
    const [leaver, stayer] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
    await join(leaver, one);
    await join(stayer, one);
    const [left, stayed] = [await enter(leaver, clientID), await enter(stayer, clientID)];
    await enter(leaver);

    await join(leaver);
    await join(stayer, two);
    expect([await sidsTold(leaver), await sidsTold(stayer)]).toEqual([[left.sid], []]);
    await join(leaver, one);
    expect([await left.isLive(), await stayed.isLive()]).toEqual([false, true]);

    const back = await enter(leaver, clientID);
    await removeGroup(foyer.core, OPERATOR, two.id);
    await expect.poll(() => sidsTold(stayer)).toEqual([stayed.sid]);
    expect([await sidsTold(leaver), await back.isLive()]).toEqual([[left.sid], true]);
  });

  test.each([
    { allowedGroups: ["nobody"] },
    { requireSecondFactor: true },
    { config: { disableStrategies: ["password"] } },
    { thirdParty: true },
  ])("is logged out of a client that gains the key and %j", async (keys) => {
    const { clientID, change } = await newClient({ backchannelLogoutURI: undefined });
    const browser = await signedInBrowser(foyer);
    const { sid } = await enter(browser, clientID);
    expect((await change(keys)).ok).toBe(true);
    await expect.poll(() => sidsTold(browser)).toEqual([sid]);
  });

  test("is told once for each of very many sessions, by two nodes", async () => {
    const { clientID, change } = await newClient();
    const browser = await signedInBrowser(foyer);
    const { sid } = await enter(browser, clientID);
    const grant = await foyer.db("tokens").where({ sid }).first();
    const sids = Array.from({ length: 40 }, () => crypto.randomUUID());
    const copies = Array.from({ length: 600 }, (_, index) => ({
      ...grant,
      id: crypto.randomUUID(),
      hash: crypto.randomUUID(),
      sid: sids[index % sids.length],
    }));
    await foyer.db.batchInsert("tokens", copies, 100);

    await change({ requireSecondFactor: true });
    const second = sendLogouts({ ...foyer.core, accessEnded: createWakeUp() });
    onTestFinished(() => second.stop());
    await expect.poll(() => apps.about(browser.id).length).toBeGreaterThan(sids.length);
    expect(await sidsTold(browser)).toEqual([sid, ...sids].sort());
  });
});

// These move the clock, so they come last.
describe("with time", () => {
  const outbox = async () => (await readOverview(foyer.core, OPERATOR)).outbox;

  async function endAt(clientID, answer) {
    apps.answers.set(clientID, answer);
    const browser = await signedInBrowser(foyer);
    await enter(browser, clientID);
    await browser.post("/account/sign-out");
    await expect.poll(() => apps.about(browser.id).length).toBe(1);
    return browser;
  }

  function pass(time) {
    foyer.clock.advance(time);
    foyer.core.accessEnded.call();
  }

  test("an app that hangs holds up no other", async () => {
    let answer;
    const hanging = new Promise((resolve) => {
      answer = resolve;
    });
    await endAt((await newClient()).clientID, () => hanging);
    await endAt("wiki", () => 200);
    await expect.poll(outbox).toEqual({ waiting: 1, failing: 0, abandoned: 0 });
    answer(204);
    await logoutsSent(foyer);
  });

  test("an expiry tells nobody, but a later sign-out still does", async () => {
    const browser = await signedInBrowser(foyer);
    const { sid } = await enter(browser, "hourly");
    pass(2 * HOUR);
    expect(await sidsTold(browser)).toEqual([]);
    await browser.post("/account/sign-out");
    expect(await sidsTold(browser)).toEqual([sid]);
    pass(-2 * HOUR);
  });

  test("a retry is signed anew, and goes to the address that the client has by then", async () => {
    const { clientID, change } = await newClient();
    const browser = await endAt(clientID, () => 400);
    await expect.poll(outbox).toMatchObject({ failing: 1 });
    await change({ backchannelLogoutURI: `${apps.url}/mended` });
    await rotateKey(foyer.core);
    pass(10 * MINUTE);
    await logoutsSent(foyer);

    const [first, retry] = apps.about(browser.id);
    expect(retry).toMatchObject({ path: "mended", sid: first.sid, exp: first.exp + 600 });
    expect(retry.jti).not.toBe(first.jti);
    expect(retry.token.split(".")[0]).not.toBe(first.token.split(".")[0]);
    pass(-10 * MINUTE);
  });

  test("what waits for a deleted client is dropped", async () => {
    const { clientID } = await newClient();
    const browser = await endAt(clientID, () => 500);
    await expect.poll(outbox).toMatchObject({ failing: 1 });
    await removeClient(foyer.core, OPERATOR, clientID);
    pass(MINUTE);
    await expect.poll(outbox).toEqual({ waiting: 0, failing: 0, abandoned: 0 });
    expect(apps.about(browser.id)).toHaveLength(1);
    pass(-MINUTE);
  });

  test("a redirect is not followed, and retries end after three days", async () => {
    const { clientID } = await newClient();
    await endAt(clientID, () => 307);
    await expect.poll(outbox).toMatchObject({ failing: 1 });
    pass(3 * DAY + MINUTE);
    await expect.poll(outbox).toEqual({ waiting: 0, failing: 0, abandoned: 1 });
    expect((await readOverview(foyer.core, OPERATOR)).outboxErrors).toEqual([
      `the client ${clientID} at ${new URL(apps.url).host} answered 307`,
    ]);
    expect(apps.received.map(({ path }) => path)).not.toContain("elsewhere");
  });
});

test("a third party is told when its consent is withdrawn", async () => {
  const { clientID } = await newClient({ thirdParty: true });
  const browser = await signedInBrowser(foyer);
  await enter(browser);
  const tokens = await signInWithConsent(await relyingParty(foyer, clientID), browser);
  await browser.post(linkOn(await browser.get("/account?section=apps"), "Withdraw"));
  expect(await sidsTold(browser)).toEqual([tokens.claims().sid]);
});
