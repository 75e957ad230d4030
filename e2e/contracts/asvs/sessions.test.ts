import { expect, test } from "vitest";
import { setUpTotp } from "../../support/account-page.ts";
import { useFoyer } from "../../support/foyer.ts";
import { checkToken, newMember, PROTOCOLS } from "../../support/protocols.ts";
import { newBrowser, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({ FOYER_STRICT: "on" });

const bitsIn = (token) => Buffer.from(token, "base64url").length * 8;

test("each sign-in gets a token of its own, but at Swiftarr", async () => {
  const member = await newMember(foyer);
  const repeated = [];
  for (const [name, { signIn }] of Object.entries(PROTOCOLS)) {
    const [first, second] = [await signIn(foyer, member), await signIn(foyer, member)];
    repeated.push(...(first.token === second.token ? [name] : []));
  }
  expect(repeated).toEqual(["swiftarr"]);
});

test("an opaque token has at least 128 bits", async () => {
  const browser = await signedInBrowser(foyer);
  const bits = { session: bitsIn(browser.cookies.get("foyer_session")) };
  for (const name of ["auth1", "signal", "swiftarr"]) {
    bits[name] = bitsIn((await PROTOCOLS[name].signIn(foyer, browser)).token);
  }
  expect(bits).toEqual({ session: 256, auth1: 256, signal: 192, swiftarr: 128 });
});

test("signing in again to the same account replaces the cookie, and ends the old one", async () => {
  const [browser, copy] = [await signedInBrowser(foyer), newBrowser(foyer)];
  copy.cookies.set("foyer_session", browser.cookies.get("foyer_session"));
  expect(await copy.isSignedIn()).toBe(true);
  await browser.signIn(browser);
  expect([await browser.isSignedIn(), await copy.isSignedIn()]).toEqual([true, false]);
});

test("after a change of the second factor, the page offers to sign the others out", async () => {
  const browser = await signedInBrowser(foyer);
  const { token } = (await foyer.signIn(browser.email)).json;
  await setUpTotp(foyer, browser);

  const page = await browser.follow(browser.post("/account/totp/remove"));
  expect(page.text).toContain('href="/account/devices/sign-out"');
  await browser.post("/account/devices/sign-out");
  expect([(await checkToken(foyer, token)).valid, await browser.isSignedIn()]).toEqual([
    false,
    true,
  ]);
});
