import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createSignIn } from "../../sdk/src/index.ts";
import { claimsOf, pathOf, times } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { FRAMEWORKS, listen } from "../support/library-apps.ts";
import { resetPassword } from "../support/mail.ts";
import { newBrowser } from "../support/session.ts";

// The app is reached over plain HTTP at another host, as it is behind a TLS proxy.
const APP = "https://store.example/shop";
const foyer = useFoyer({}, [
  { clientID: "store", callbackURL: `${APP}/callback` },
  { clientID: "silent", callbackURL: `${APP}/callback`, config: { tokenMethod: "cookie" } },
]);
const SESSION = "__Secure-store_session";
const optionsWith = (more) => ({ foyerURL: foyer.url, clientID: "store", appURL: APP, ...more });

afterEach(() => vi.useRealTimers());
const later = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);

/** A new account's browser, with one cookie jar for the app and one for Foyer. */
async function visit(framework, more = {}, mount = "/shop") {
  const api = { foyerURL: foyer.url, resource: "https://api.example" };
  const app = await listen(FRAMEWORKS[framework]({ signIn: optionsWith(more), api, mount }));
  onTestFinished(app.stop);
  const [browser, atFoyer, account] = [
    newBrowser(app),
    newBrowser(foyer),
    await foyer.newAccount(),
  ];
  const callbackOf = async ({ location }) =>
    pathOf((await atFoyer.signIn(account, pathOf(location))).location);
  const signIn = async (path = "/shop") => browser.get(await callbackOf(await browser.get(path)));
  return { app, browser, atFoyer, account, callbackOf, signIn };
}

/** Passes requests on to Foyer until it is told to fail. */
async function lineToFoyer() {
  const line = { isDown: false, paths: [] };
  const { url, stop } = await listen(async ({ url: path, method, headers }, response) => {
    line.paths.push(path.split("?")[0]);
    const init = {
      method,
      headers: { accept: headers.accept, authorization: headers.authorization },
    };
    const { status, text } = line.isDown ? { status: 502 } : await foyer.request(path, init);
    response.writeHead(status).end(text);
  });
  onTestFinished(stop);
  return Object.assign(line, { url });
}

describe.each(Object.keys(FRAMEWORKS))("in %s", (framework) => {
  test("a visitor signs in, gets the page asked for, and signs out of the app and Foyer", async () => {
    const { browser, atFoyer, account, callbackOf } = await visit(framework);
    expect((await browser.get("/shop/public")).json).toEqual({});

    const callback = await callbackOf(await browser.get("/shop/orders?page=2&q=a%20b"));
    const arrival = await browser.get(callback);
    expect(arrival.location).toBe(`${APP}/orders?page=2&q=a%20b`);
    expect(arrival.headers.get("cache-control")).toBe("no-store");
    expect(arrival.cookies.slice(0, 2)).toEqual([
      "theme=dark",
      expect.stringMatching(
        /^__Secure-store_session=eyJ.+; Max-Age=259\d{4}; Path=\/shop; HttpOnly; SameSite=Lax; Secure$/,
      ),
    ]);
    expect((await browser.get(callback)).location, "a reload").toBe(arrival.location);
    const { user, token } = (await browser.get("/shop/orders")).json;
    expect(user).toMatchObject({ sub: account.id, email: account.email });
    expect((await browser.get("/shop/public")).json.user).toEqual(user);

    // A newer session at Foyer, which the app's token does not lead to.
    await atFoyer.signIn(account, "/auth/login?clientID=shop&prompt=login");
    const leaving = await browser.post("/shop/sign-out?returnTo=/shop/public");
    expect((await foyer.readAccount({ id: account.id, token })).status).toBe(401);
    const back = await atFoyer.get(pathOf(leaving.location));
    expect((await browser.get(pathOf(back.location))).location).toBe(`${APP}/public`);
    expect(await atFoyer.isSignedIn()).toBe(false);

    expect((await browser.get(callback)).sent.clientID, "from the history").toBe("store");
    expect((await browser.get("/shop/public")).json).toEqual({});
    browser.cookies.set(SESSION, token);
    expect((await browser.get("/shop/public")).json, "a copy of the cookie").toEqual({});
  });

  test("only a browser that loads a page is sent to Foyer", async () => {
    const { app, browser } = await visit(framework);
    const script = { accept: "text/html", "sec-fetch-dest": "empty" };
    for (const answer of [await app.get("/shop/orders"), await app.get("/shop/orders", script)]) {
      expect([answer.status, answer.json.error]).toEqual([401, "not_signed_in"]);
      expect(answer.cookies).toEqual(["theme=dark"]);
    }
    const posted = await browser.post("/shop/orders");
    expect([posted.status, posted.type]).toEqual([401, "text/html"]);
    expect((await app.request("/shop/sign-out", { method: "POST" })).status).toBe(204);
  });

  test("onError may answer, or throw to the framework", async () => {
    const logged = vi.spyOn(console, "error").mockReturnValue();
    onTestFinished(() => logged.mockRestore());
    function onError(error, { method }) {
      if (method === "POST") {
        throw error;
      }
      return Response.redirect(`${APP}/oops/${error.code}`);
    }
    const { app } = await visit(framework, { onError });
    expect((await app.get("/shop/orders")).location).toBe(`${APP}/oops/not_signed_in`);
    const { status, json } = await app.request("/shop/orders", { method: "POST" });
    expect([status, json]).toEqual([401, undefined]);
  });
});

test("a proxy may strip the app's path, and the routes may have other paths", async () => {
  const paths = { signIn: "/enter" };
  const { browser, callbackOf } = await visit("Express", { paths }, "/");
  const departure = await browser.get("/enter?returnTo=cart&lang=de&clientID=other");
  expect(departure.sent).toEqual({ clientID: "store", lang: "de", state: expect.any(String) });
  const callback = (await callbackOf(departure)).replace("/shop", "");
  expect((await browser.get(callback)).location).toBe(`${APP}/cart`);
  expect((await browser.get("/sign-up")).location).toContain("/auth/signup?");
});

test("two tabs that set out at once each come back to their own page", async () => {
  const { browser, callbackOf } = await visit("Express");
  const departures = await times(2, (index) => browser.get(`/shop/tab-${index}`));
  const callbacks = [await callbackOf(departures[0]), await callbackOf(departures[1])];
  expect((await browser.get(callbacks[1])).location).toBe(`${APP}/tab-1`);
  expect((await browser.get(callbacks[0])).location).toBe(`${APP}/tab-0`);
});

test("sign-ins that are given up do not pile up in the cookies", async () => {
  const { browser, signIn } = await visit("Express");
  for (let count = 0; count < 12; count++) {
    await browser.get(`/shop/search?q=${"x".repeat(500)}`);
  }
  expect([...browser.cookies].join().length).toBeLessThan(2600);
  expect((await signIn(`/shop/search?q=${"x".repeat(5000)}`)).location).toBe(`${APP}/search`);
});

test("a stranger's callback signs nobody in, and replaces no session", async () => {
  const [stranger, { browser, account, signIn }] = [await visit("Koa"), await visit("Koa")];
  const link = await stranger.callbackOf(await stranger.browser.get("/shop"));
  for (const path of [link, link.replace(/&state=.*/, ""), link.replace(/state=.*/, "state=")]) {
    expect((await browser.get(path)).location).toContain(`${foyer.url}/auth/login?clientID=store`);
    expect(browser.cookies.has(SESSION)).toBe(false);
  }
  await signIn();
  await browser.get(link);
  expect((await browser.get("/shop/callback?error=Call+this+number")).location).toBe(APP);
  expect((await browser.get("/shop")).json.user.sub).toBe(account.id);

  const { state } = (await browser.post("/shop/sign-out")).sent;
  await browser.get(link.replace(/state=.*/, `state=${state}`));
  expect(browser.cookies.has(SESSION), "with the state of a sign-out").toBe(false);
});

test("the callback explains an error, a bad token and a missing one", async () => {
  const errors = [];
  const { browser, account } = await visit("Koa", { onError: (error) => void errors.push(error) });
  const { state } = (await browser.get("/shop")).sent;
  const refused = await browser.get(`/shop/callback?state=${state}&error=<b>blocked`);
  expect([refused.status, refused.text.includes("&#60;b&#62;blocked")]).toEqual([400, true]);
  expect((await browser.get(`/shop/callback?state=${state}&token=${account.token}`)).status).toBe(
    401,
  );
  expect(errors).toMatchObject([
    { code: "refused", reason: "<b>blocked" },
    { code: "invalid_token" },
  ]);

  const { signIn } = await visit("Koa", { clientID: "silent", onError: () => undefined });
  expect((await signIn()).text).toContain("config.tokenMethod has to include query");
});

test("no other site can sign a visitor out", async () => {
  const { browser, signIn } = await visit("Express");
  await signIn();
  for (const headers of [
    { origin: "https://other.example" },
    { origin: "null" },
    { "sec-fetch-site": "same-site" },
  ]) {
    expect((await browser.post("/shop/sign-out", {}, headers)).status).toBe(403);
  }
  expect((await browser.get("/shop/sign-out")).text).toContain('<form method="post">');
  expect((await browser.get("/shop")).status).toBe(200);
  const own = await browser.post("/shop/sign-out", {}, { origin: "https://store.example" });
  expect(own.location).toContain("/auth/logout");
});

test("Foyer is asked once a minute, and a new password then ends the session", async () => {
  const line = await lineToFoyer();
  const { browser, account, signIn } = await visit("Express", { internalURL: line.url });
  await signIn();
  later(61);
  await times(5, () => browser.get("/shop"));
  expect(line.paths.filter((path) => path === "/account")).toHaveLength(2);

  await resetPassword(foyer, account.email);
  expect((await browser.get("/shop")).status).toBe(200);
  later(61);
  expect((await browser.get("/shop")).location).toContain("/auth/login");
});

test("while Foyer is down a session is kept, public pages work, and a sign-out says so", async () => {
  const line = await lineToFoyer();
  const errors = [];
  const options = {
    internalURL: line.url,
    recheckAfter: 0,
    onError: (one) => void errors.push(one),
  };
  const { browser, signIn } = await visit("Koa", options);
  await signIn();

  line.isDown = true;
  const { status, text } = await browser.get("/shop");
  expect([status, text.includes(line.url)]).toEqual([503, false]);
  expect(errors[0].cause.message).toContain(`GET ${line.url}/account`);
  expect((await browser.get("/shop/public")).json).toEqual({});
  line.isDown = false;
  expect((await browser.get("/shop")).status).toBe(200);

  line.isDown = true;
  expect((await browser.post("/shop/sign-out")).text).toContain("signed out of this app, but not");
  expect(browser.cookies.has(SESSION)).toBe(false);
});

describe("the core", () => {
  const requestWith = (lines = [], path = "/") =>
    new Request(`http://internal${path}`, {
      headers: { accept: "text/html", cookie: lines.map((line) => line.split(";")[0]).join("; ") },
    });

  async function signed(claims) {
    const { sign } = await foyer.core.keyring.signer(foyer.db);
    return sign({ ...claimsOf((await foyer.newGuest()).token), aud: "store", ...claims });
  }

  test.each([
    ["https://other.example/shop/", APP],
    ["//other.example/shop/", APP],
    ["/\\other.example/shop/", APP],
    ["/\t/other.example/shop/", APP],
    ["https://store.example@other.example/shop/", APP],
    ["http://store.example/shop/", APP],
    ["javascript:alert(1)", APP],
    ["blob:https://store.example/shop/a", APP],
    ["https://[", APP],
    ["/shop/../admin", APP],
    ["/shopping", APP],
    ["/shop/callback?token=x", APP],
    ["/shop/a;b c\r\nü?x=1#top", `${APP}/a;b%20c%C3%BC?x=1#top`],
  ])("returnTo=%j leads to %s", async (returnTo, expected) => {
    const signIn = createSignIn(optionsWith({ recheckAfter: Infinity }));
    const { headers } = signIn.start(requestWith(), { returnTo });
    const state = new URL(headers.get("location")).searchParams.get("state");
    const callback = `/shop/callback?state=${state}&token=${await signed()}`;
    const arrival = await signIn.handle(requestWith(headers.getSetCookie(), callback));
    expect(arrival.headers.get("location")).toBe(expected);
  });

  test("at the root of a site, a path with two slashes stays at that site", async () => {
    const appURL = "https://store.example/";
    const signIn = createSignIn(optionsWith({ appURL, recheckAfter: Infinity }));
    const { headers } = await signIn.guard(requestWith([], "//other.example/"));
    expect(headers.getSetCookie()[0]).toMatch(/^__Host-store_state_.*; Path=\/;.*Secure$/);
    const state = new URL(headers.get("location")).searchParams.get("state");
    const callback = `/callback?state=${state}&token=${await signed()}`;
    const arrival = await signIn.guard(requestWith(headers.getSetCookie(), callback));
    expect(arrival.headers.get("location")).toBe("https://store.example//other.example/");
  });

  test("a long token is split over cookies, and one that is too long is an error", async () => {
    const signIn = createSignIn(optionsWith({ recheckAfter: Infinity }));
    const sessionWith = async (bytes) => signIn.verify(await signed({ name: "x".repeat(bytes) }));
    const long = await sessionWith(4500);
    const lines = signIn.startSession(long).headers.getSetCookie();
    expect(lines.map((line) => line.length > 2000 && line.length < 4096)).toEqual([true, true]);
    expect(await signIn.session(requestWith(lines))).toEqual(long);

    const tooLong = await sessionWith(6000);
    expect(() => signIn.startSession(tooLong)).toThrow("from the client's claims");
  });

  test.each([
    [{ foyerURL: undefined }, "foyerURL must be an http or https URL"],
    [{ foyerURL: "localhost:3000" }, 'but is "localhost:3000"'],
    [{ appURL: "https://store.example/?a" }, "appURL must be"],
    [{ clientID: undefined }, "clientID must be a clientID"],
    [{ issuer: "" }, "issuer must be"],
    [{ recheckAfter: "60" }, "recheckAfter must be a number"],
    [{ paths: { callback: "back" } }, "paths.callback must be"],
    [{ paths: { login: "/login" } }, "each key of paths must be"],
    [{ paths: { signIn: "/callback" } }, "paths must be four different"],
  ])("the options %j are refused at the start", (wrong, message) => {
    expect(() => createSignIn(optionsWith(wrong))).toThrow(message);
  });
});
