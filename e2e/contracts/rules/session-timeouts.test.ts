import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { loadSettings } from "../../../src/platform/settings/settings.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { checkToken } from "../../support/protocols.ts";
import { newBrowser, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer();

async function isSignedInAfter(browser, time) {
  foyer.clock.advance(time);
  return browser.isSignedIn();
}

test.each([
  [{ FOYER_SESSION_IDLE: "20m" }, 20 * MINUTE],
  [{ FOYER_STRICT: "on" }, HOUR],
])("a session ends when idle, with %o", async (env, idle) => {
  const browser = await signedInBrowser(await addNode(foyer, env));
  const { token } = (await browser.post("/auth/login?clientID=shop", { continueAs: browser.id }))
    .sent;
  for (let visit = 0; visit < 3; visit++) {
    expect(await isSignedInAfter(browser, idle - MINUTE)).toBe(true);
  }
  expect(await isSignedInAfter(browser, idle)).toBe(false);
  expect(
    (await browser.post("/auth/login?clientID=shop", { continueAs: browser.id })).location,
  ).toBeNull();
  expect((await checkToken(foyer, token)).valid).toBe(true);
});

test("a session ends after its lifetime, however much it is used", async () => {
  const browser = await signedInBrowser(
    await addNode(foyer, { FOYER_SESSION_LIFETIME: "7200", FOYER_SESSION_IDLE: "1h" }),
  );
  const visits = [];
  for (let visit = 0; visit < 4; visit++) {
    visits.push(await isSignedInAfter(browser, 30 * MINUTE));
  }
  expect(visits).toEqual([true, true, true, false]);
});

test("by default it lasts 30 days without being used", async () => {
  const browser = await signedInBrowser(foyer);
  expect([await isSignedInAfter(browser, 29 * DAY), await isSignedInAfter(browser, DAY)]).toEqual([
    true,
    false,
  ]);
});

test("a new setting holds for the sessions that exist, and takes them off the list", async () => {
  const earlier = await signedInBrowser(foyer, { headers: { "user-agent": "Laptop/1" } });
  foyer.clock.advance(2 * HOUR);
  for (const env of [{ FOYER_SESSION_IDLE: "1h" }, { FOYER_SESSION_LIFETIME: "1h" }]) {
    const browser = newBrowser(await addNode(foyer, env));
    browser.cookies.set("foyer_session", earlier.cookies.get("foyer_session"));
    expect(await browser.isSignedIn()).toBe(false);
    browser.cookies.clear();
    await browser.signIn(earlier);
    expect((await browser.get("/account?section=devices")).text).not.toContain("Laptop/1");
  }
});

test.each(["0", "-5", "1.5h", "soon", "401d", "30 minutes"])("%s is refused as a time", (value) => {
  expect(() => loadSettings({ FOYER_SESSION_IDLE: value }, foyer.installation.folder)).toThrow(
    /FOYER_SESSION_IDLE must be a duration/,
  );
});
