import { decodeJwt, SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, test } from "vitest";
import { newEmail, PASSWORD } from "../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../support/foyer.ts";
import { linksIn, resetPassword, useLink } from "../support/mail.ts";
import { find, newBrowser } from "../support/session.ts";
import { sendForm } from "../support/tasks.ts";

const foyer = useFoyer();

async function tokenFor(clientID, node = foyer) {
  const { email, password } = await node.newAccount();
  return (await node.postJson(`/auth/login?clientID=${clientID}`, { email, password })).json.token;
}

async function comeBackWith(token, changeState = (state) => state) {
  const { sent, cookies } = await foyer.get("/demo/sign-in");
  const query = new URLSearchParams({ token, state: changeState(sent.state) });
  return foyer.get(`/demo/callback?${query}`, { cookie: cookies[0].split(";")[0] });
}

const startsSession = ({ cookies }) =>
  cookies.some((cookie) => cookie.startsWith("demo_session=eyJ"));

test("the demo app accepts its own token with its own state", async () => {
  expect(startsSession(await comeBackWith(await tokenFor("demo")))).toBe(true);
});

test("the demo app refuses a state that it gave to another browser", async () => {
  const { state } = (await foyer.get("/demo/sign-in")).sent;
  const response = await comeBackWith(await tokenFor("demo"), () => state);
  expect(response.text).toContain("Continue if this account is yours");
  expect(startsSession(response)).toBe(false);
});

test.each(
  Object.entries({
    "another app's": () => tokenFor("shop"),
    "another Foyer's": async () => tokenFor("demo", await startFoyer()),
    "an unsigned": async () => new UnsecuredJWT(decodeJwt(await tokenFor("demo"))).encode(),
    "an HMAC-signed": async () =>
      new SignJWT(decodeJwt(await tokenFor("demo")))
        .setProtectedHeader({ alg: "HS256" })
        .sign(Buffer.from((await foyer.get("/auth/public-key.pem")).text)),
    "an expired": async () => tokenFor("demo", await addNode(foyer, {}, -31 * 86_400_000)),
  }),
)("the demo app refuses %s token", async (_, makeToken) => {
  const response = await comeBackWith(await makeToken());
  expect(response.text).toContain("could not be verified");
  expect(startsSession(response)).toBe(false);
});

test("the demo app keeps the chosen language on the way to Foyer and back", async () => {
  const browser = newBrowser(foyer);
  await browser.get("/demo?lang=de");
  expect((await browser.get("/demo/sign-in")).sent.lang).toBe("de");
  expect((await browser.get("/demo")).text).toContain('<html lang="de">');
  expect((await browser.get("/demo?lang=en")).text).toContain('<html lang="en">');
});

describe("the demo app agrees with the page before it", () => {
  async function signUp() {
    const [browser, email] = [newBrowser(foyer), newEmail()];
    const form = await browser.follow(browser.get("/demo/sign-up"));
    const home = await browser.follow(sendForm(browser, form, { email, password: PASSWORD }));
    return { browser, email, home };
  }
  const confirmedOn = (page) => find(page, /data-claim="email_verified">(\w+)/);

  test("it tells of the mail, and of the confirmation", async () => {
    const { browser, email, home } = await signUp();
    expect([confirmedOn(home), home.text.includes("We have sent")]).toEqual(["false", true]);
    await useLink(foyer, (await linksIn(foyer, email, "verify"))[0]);
    const later = await browser.get("/demo");
    expect([confirmedOn(later), later.text.includes("We have sent")]).toEqual(["true", false]);
  });

  const endings = Object.entries({
    "a reset": ({ email }) => resetPassword(foyer, email),
    "a deletion": ({ browser }) => browser.post("/account/delete"),
    "a sign-out at Foyer": ({ browser }) => browser.post("/account/sign-out"),
  });

  test.each(endings)("it is signed out after %s", async (_, end) => {
    const visitor = await signUp();
    await end(visitor);
    expect((await visitor.browser.get("/demo")).text).toContain("Your session has ended");
  });

  test.each(endings)("its own sign-out is no error after %s", async (_, end) => {
    const visitor = await signUp();
    await end(visitor);
    const page = await visitor.browser.follow(visitor.browser.post("/demo/sign-out"));
    expect([page.status, page.text.includes("You are signed out")]).toEqual([200, true]);
  });
});
