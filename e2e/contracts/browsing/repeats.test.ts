import { describe, expect, test } from "vitest";
import { registerClient } from "../../../src/core/features/administration/manage-clients.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { HOUR, MINUTE } from "../../../src/platform/clock.ts";
import { setUpTotp } from "../../support/account-page.ts";
import { claimsOf, newEmail, PASSWORD, pathOf, tally, times } from "../../support/api.ts";
import { dumpDatabase } from "../../support/dump.ts";
import { PAGE, proxyAt, SITE } from "../../support/forward-auth.ts";
import { parallelNodes, startFoyer, useFoyer } from "../../support/foyer.ts";
import { allMailTo, askForReset, verifiedAccount } from "../../support/mail.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  errorAt,
  eventsOf,
  find,
  formOn,
  headingOf,
  linkOn,
  NAVIGATION,
  newBrowser,
  OWN_SIGN_IN,
  secretsOf,
  signedInBrowser,
} from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { codeAt } from "../../support/totp.ts";
import { visitProvider } from "../../support/upstream.ts";

const foyer = useFoyer({}, openIdClients());

const SIGN_UP = "/auth/signup?clientID=shop&state=s";
const NEW_PASSWORD = "eight candles by the door";

/** The same browser, which never saw the answers that the first one got. */
function copyOf(browser, node = foyer, headers = {}) {
  const copy = newBrowser(node, headers);
  for (const [name, value] of browser.cookies) {
    copy.cookies.set(name, value);
  }
  return copy;
}

describe("the same form, sent again", () => {
  test("acts once when its copies reach two nodes at the same moment", async () => {
    const [browser, nodes, email] = [newBrowser(foyer), await parallelNodes(foyer), newEmail()];
    const page = await browser.get(SIGN_UP);
    const clicks = [0, 1, 0, 1].map((index) => copyOf(browser, nodes[index]));
    const answers = await times(4, (index) =>
      sendForm(clicks[index], page, { email, password: PASSWORD }),
    );

    expect(new Set(answers.map(({ location }) => location)).size).toBe(1);
    expect(claimsOf(answers[0].sent.token).email).toBe(email);
    expect(await times(4, (index) => clicks[index].isSignedIn())).toEqual([true, true, true, true]);
    expect(await allMailTo(foyer, email)).toHaveLength(1);
  });

  test("counts a wrong password once", async () => {
    const [browser, { id, email }] = [newBrowser(foyer, NAVIGATION), await foyer.newAccount()];
    const page = await browser.get("/auth/login?clientID=shop");
    const send = () => browser.follow(sendForm(browser, page, { email, password: "wrong" }));
    for (const answer of [await send(), await send()]) {
      expect([answer.status, errorAt(answer, "password")]).toEqual([
        400,
        "That password is not right.",
      ]);
    }
    const failures = (await eventsOf(foyer, id)).filter(({ kind }) => kind === "sign_in_failed");
    expect(failures).toHaveLength(1);
  });

  test("acts again from a page that was opened anew, or says why it cannot", async () => {
    const admin = await adminBrowser(foyer);
    const send = async (path, fields) => {
      foyer.clock.advance(1000);
      return sendForm(admin, await admin.get(path), fields);
    };
    await send("/admin/invites/new");
    await send("/admin/invites/new");
    expect(await foyer.db("invites").pluck("code_hash")).toHaveLength(2);

    await send("/admin/groups/new", { name: "Twice" });
    expect(errorAt(await send("/admin/groups/new", { name: "Twice" }), "name")).toMatch(/already/);
  });

  test("gives no token once the sign-in that it led to is over", async () => {
    const [browser, email] = [newBrowser(foyer), newEmail()];
    const page = await browser.get(SIGN_UP);
    const unaware = copyOf(browser);
    await sendForm(browser, page, { email, password: PASSWORD });
    await browser.post("/account/sign-out");
    for (const sender of [browser, unaware]) {
      const again = await sendForm(sender, page, { email, password: PASSWORD });
      expect(errorAt(again, "email")).toMatch(/already has an account/);
    }
  });
});

describe("a spent reset link", () => {
  async function spendLink() {
    const [browser, { email }] = [newBrowser(foyer), await foyer.newAccount()];
    const { reset } = await askForReset(foyer, email);
    const page = await browser.get(reset);
    const unaware = copyOf(browser);
    const first = await sendForm(browser, page, { password: NEW_PASSWORD });
    return { browser, unaware, reset, page, first };
  }

  test("repeats its answer for the same password in the same browser", async () => {
    const { unaware, page, first } = await spendLink();
    expect((await sendForm(unaware, page, { password: NEW_PASSWORD })).location).toBe(
      first.location,
    );
    expect(await unaware.isSignedIn()).toBe(true);
  });

  test("grants nothing to another browser, another password or a later hour", async () => {
    const { unaware, reset, page } = await spendLink();
    const other = newBrowser(foyer);
    await other.get(OWN_SIGN_IN);
    const answers = [
      await other.get(reset),
      await other.post(reset, { password: NEW_PASSWORD }),
      await sendForm(other, page, { password: NEW_PASSWORD }),
      await sendForm(unaware, page, { password: "another one altogether" }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([410, 410, 410, 410]);
    foyer.clock.advance(11 * MINUTE);
    expect(headingOf(await sendForm(unaware, page, { password: NEW_PASSWORD }))).toBe(
      "That is done already",
    );
    expect([await other.isSignedIn(), await unaware.isSignedIn()]).toEqual([false, false]);
  });

  test("says that it is done when it is opened again, and gives out no token", async () => {
    const { unaware, reset } = await spendLink();
    const page = await unaware.get(reset);
    expect([page.status, headingOf(page), page.cookies]).toEqual([200, "That is done already", []]);
    expect(linkOn(page, "Continue to Shop")).toBe("https://shop.example/");
  });
});

describe("a page with secrets", () => {
  async function showKey() {
    const browser = await signedInBrowser(foyer, { headers: NAVIGATION });
    const { status, location } = await sendForm(
      browser,
      await browser.get("/account/recovery-key"),
    );
    expect(status).toBe(303);
    return { browser, location, key: secretsOf(await browser.get(location))[0] };
  }

  test("can be reloaded for ten minutes, and is unreadable in the database", async () => {
    const { browser, location, key } = await showKey();
    expect((await browser.get(location)).text).toContain(key);
    expect(await dumpDatabase(foyer.db)).not.toContain(key);
    foyer.clock.advance(10 * MINUTE);
    expect((await browser.follow(browser.get(location))).text).not.toContain(key);
  });

  test("is not shown to the next person at the browser, nor without the session", async () => {
    const { browser, location, key } = await showKey();
    const withoutSession = copyOf(browser);
    withoutSession.cookies.delete("foyer_session");
    expect((await withoutSession.follow(withoutSession.get(location))).text).not.toContain(key);
    await browser.post("/account/sign-out");
    expect((await browser.follow(browser.get(location))).text).not.toContain(key);
  });

  test("is not shown again once a later form may have voided them", async () => {
    const browser = await signedInBrowser(foyer);
    await setUpTotp(foyer, browser);
    const { location } = await browser.post("/account/backup-codes", {}, NAVIGATION);
    const [code] = secretsOf(await browser.get(location));
    await browser.post("/account/totp/remove");
    expect((await browser.follow(browser.get(location))).text).not.toContain(code);
  });

  test("still says that the authenticator app is on, when the codes are gone", async () => {
    const browser = await signedInBrowser(foyer);
    const page = await browser.follow(browser.post("/account/totp"));
    const totpCode = codeAt(
      find(page, /data-secret>([^<]+)/).replaceAll(" ", ""),
      foyer.clock.now(),
    );
    const { location } = await browser.post(formOn(page), { totpCode }, NAVIGATION);
    foyer.clock.advance(HOUR);
    for (const later of [await browser.get(location), await browser.get(formOn(page))]) {
      expect([later.status, later.text]).toEqual([
        200,
        expect.stringMatching(/app is on. If you have not saved/),
      ]);
    }
  });
});

test("a second tab's sign-up goes on with its own state, if it has the same password", async () => {
  const [browser, email] = [newBrowser(foyer), newEmail()];
  const pages = await times(3, (index) => browser.get(`/auth/signup?clientID=shop&state=${index}`));
  const send = (index, password = PASSWORD) => sendForm(browser, pages[index], { email, password });
  await send(0);
  expect((await send(1)).sent).toEqual({ state: "1", token: expect.any(String) });
  expect(errorAt(await send(2, NEW_PASSWORD), "email")).toMatch(/already has an account/);
});

test("a change from the account page names one app, and its link shows the same success again", async () => {
  const [browser, email] = [newBrowser(foyer), newEmail()];
  await browser.signIn({ email: newEmail() }, SIGN_UP);
  await browser.post("/account/email", { email });
  const { subject, links } = await foyer.smtp.nextMail(email);
  await sendForm(browser, await browser.get(pathOf(links[0])));
  const again = await browser.get(pathOf(links[0]));
  expect([subject, headingOf(again), linkOn(again, "Continue to Shop")]).toEqual([
    "Confirm your new email address for Shop",
    "Email address changed",
    "https://shop.example/",
  ]);
});

describe("an answer in a chain of redirects, which a second click has dropped,", () => {
  test("still takes the app's request to its callback, but not once it has arrived", async () => {
    const [browser, request] = [
      newBrowser(foyer, NAVIGATION),
      await (await relyingParty(foyer, "wiki")).begin(),
    ];
    const page = await browser.follow(browser.get(request.path));
    const fields = { email: (await foyer.newAccount()).email, password: PASSWORD };
    let answer = await sendForm(browser, page, fields);
    while (!answer.location.includes("/oidc/authorize/")) {
      answer = await browser.get(pathOf(answer.location));
    }
    await copyOf(browser, foyer, NAVIGATION).get(pathOf(answer.location));

    const { location } = await browser.follow(sendForm(browser, page, fields));
    expect((await request.finish(location)).claims().email).toBe(fields.email);
    expect(headingOf(await browser.follow(sendForm(browser, page, fields)))).toBe(
      "You are signed in",
    );
  });

  test("still signs in after a provider, in that browser alone", async () => {
    const { callback, cookie } = await visitProvider(
      foyer,
      "/auth/google?clientID=shop&state=s",
      googleUser(),
    );
    const answers = await times(2, () => foyer.get(callback, { cookie, ...NAVIGATION }));
    expect(answers[0].sent).toEqual({ state: "s", token: expect.any(String) });
    expect([answers[1].location, answers[1].cookies]).toEqual([
      answers[0].location,
      answers[0].cookies,
    ]);

    const guessed = cookie.replace(/=.*/, `=${"x".repeat(43)}`);
    const others = [
      await foyer.get(callback, NAVIGATION),
      await foyer.get(callback, { cookie: guessed, ...NAVIGATION }),
    ];
    foyer.clock.advance(MINUTE);
    others.push(await foyer.get(callback, { cookie, ...NAVIGATION }));
    expect(others.map(({ sent }) => sent.error)).toEqual(Array(3).fill("session_not_found"));
  });
});

test("each of three tabs that were opened at once, with no cookie, signs in", async () => {
  const [browser, { email }] = [newBrowser(foyer), await foyer.newAccount()];
  const pages = await times(3, (index) => browser.get(`/auth/login?clientID=shop&state=${index}`));
  expect(new Set(pages.map((page) => valuesOn(page).foyer_csrf)).size).toBe(3);
  for (const [index, page] of pages.entries()) {
    const { sent } = await sendForm(browser, page, { email, password: PASSWORD });
    expect(sent).toEqual({ state: `${index}`, token: expect.any(String) });
  }
});

test("a tab that waits for a sign-in goes on once another has signed in, unless that is not enough", async () => {
  const [browser, app] = [newBrowser(foyer), await relyingParty(foyer, "wiki")];
  const signInPageFor = async (path) =>
    (await browser.get((await browser.get(path)).location)).location;
  const waiting = [
    (await browser.get("/account")).location,
    await signInPageFor((await app.begin()).path),
  ];
  await browser.signIn(await foyer.newAccount());
  expect(headingOf(await browser.follow(browser.get(waiting[0])))).toBe("Your account");
  expect((await browser.follow(browser.get(waiting[1]))).sent.code).toBeDefined();

  const { path } = await app.begin({ prompt: "select_account" });
  expect(headingOf(await browser.follow(browser.get(path)))).toBe("Sign in");
});

test("a second tab takes the code only from a sign-in that came after its own password", async () => {
  const browser = await signedInBrowser(foyer);
  const { code } = await setUpTotp(foyer, browser);
  const askForCode = async () =>
    (await browser.signIn(browser, "/auth/login?clientID=shop")).location;
  const [one, other] = [await askForCode(), await askForCode()];
  expect((await browser.post(other)).status).toBe(400);
  await browser.post(one, { totpCode: code() });
  expect(headingOf(await browser.get(other))).toBe("You have entered your code");
  expect((await browser.post(other)).sent.token).toBeDefined();
});

test("an OpenID logout works from the earlier of two tabs, hours later, and only in its browser", async () => {
  const [browser, other] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
  const open = (state) =>
    browser.get(
      `/oidc/logout?client_id=wiki&post_logout_redirect_uri=https://wiki.example/&state=${state}`,
    );
  const pages = [await open("one"), await open("two")];
  foyer.clock.advance(5 * HOUR);
  await foyer.db("openid_records").delete();
  expect((await sendForm(other, pages[0], { logout: "yes" })).status).toBe(400);
  expect((await sendForm(browser, pages[0], { logout: "yes" })).location).toBe(
    "https://wiki.example/?state=one",
  );
  expect([await browser.isSignedIn(), await other.isSignedIn()]).toEqual([false, true]);
  expect((await sendForm(browser, pages[1], { logout: "yes" })).location).toBe(
    "https://wiki.example/?state=two",
  );
});

test("a device that was confirmed before a sign-in can be confirmed again, and its last page reloaded", async () => {
  const { user_code } = (await foyer.postForm("/oidc/device-authorization", { client_id: "tv" }))
    .json;
  const [browser, account] = [newBrowser(foyer), await foyer.newAccount()];
  const confirm = async () =>
    browser.follow(
      sendForm(browser, await browser.get("/oidc/device"), { user_code, confirm: "yes" }),
    );
  await confirm();
  let answer = await sendForm(browser, await confirm(), {
    email: account.email,
    password: PASSWORD,
  });
  let last;
  while (answer.location) {
    last = pathOf(answer.location);
    answer = await browser.get(last);
  }
  expect([answer, await browser.get(last)].map(headingOf)).toEqual(
    Array(2).fill("The device is signed in"),
  );
});

test("reloading after an app's link for a reset sends no second mail", async () => {
  const [browser, { email }] = [newBrowser(foyer, NAVIGATION), await verifiedAccount(foyer)];
  const { location } = await browser.get(`/auth/password-reset?clientID=shop&email=${email}`);
  for (const page of [await browser.get(location), await browser.get(location)]) {
    expect(page.text).toContain(`If ${email} has an account`);
  }
  expect(await allMailTo(foyer, email)).toHaveLength(2);
});

describe("a forgotten tab that polls", () => {
  const start = () =>
    startFoyer({ FOYER_RATE_LIMIT: "on" }).then(async (node) => {
      await registerClient(node.core, OPERATOR, {
        clientID: "docs",
        origins: [SITE],
        redirectURIs: [REDIRECT_URI],
      });
      return { node, browser: newBrowser(node), account: await node.newAccount() };
    });

  test("does not hold up the sign-in to a guarded site", async () => {
    const { node, browser, account } = await start();
    const proxy = proxyAt(node);
    const forward = pathOf((await proxy.ask(PAGE)).location);
    await times(230, () => browser.get(forward));
    await browser.signIn(account);
    expect((await proxy.signIn(browser)).location).toBe(PAGE);
  });

  test("nor that to an OpenID app", async () => {
    const { node, browser, account } = await start();
    const path = `/oidc/authorize?client_id=docs&response_type=code&scope=openid&code_challenge_method=S256&code_challenge=${"c".repeat(43)}`;
    const polls = await times(230, () => node.get(path, { "sec-fetch-dest": "image" }));
    expect(tally(polls.map(({ status }) => status))).toEqual({ 303: 200, 429: 30 });
    await browser.signIn(account);
    expect((await browser.follow(browser.get(path))).sent.code).toBeDefined();
  });
});
