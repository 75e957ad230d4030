import { describe, expect, onTestFinished, test } from "vitest";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { setUpTotp } from "../../support/account-page.ts";
import { holderOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { freePort } from "../../support/machine.ts";
import {
  allMailTo,
  askForChange,
  linksIn,
  resetPassword,
  useLink,
  verifiedAccount,
} from "../../support/mail.ts";
import { openIdClients } from "../../support/openid.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  alertOf,
  errorAt,
  eventsOf,
  find,
  headingOf,
  linkOn,
  NAVIGATION,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { startSmtpServer } from "../../support/smtp-server.ts";
import { newGroup, sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer({}, [
  ...openIdClients(),
  { clientID: "vector", callbackURL: CALLBACK, logoURL: "https://cdn.example/Logo.SVG?v=2" },
]);

const signUpAt = async (clientID, email = newEmail()) => ({
  ...holderOf(
    (await foyer.postJson(`/auth/signup?clientID=${clientID}`, { email, password: PASSWORD })).json
      .token,
  ),
  email,
});

describe("a mail", () => {
  test("tells that Google has removed an unconfirmed account's password", async () => {
    const profile = googleUser();
    await signUpAt("shop", profile.email);
    await signInWith(foyer, profile);
    const { text } = await foyer.smtp.nextMail(profile.email, /connected/);
    expect(text).toMatch(/removed its password and other earlier sign-in methods/);
    expect(text).not.toContain("nothing to do");
  });

  test("about a new password names the app, also after a change on the account page", async () => {
    const [browser, { email }] = [newBrowser(foyer), await signUpAt("shop")];
    await resetPassword(foyer, email);
    await browser.signIn({ email });
    await browser.post("/account/password", { password: "eight candles by the door" });
    const subjects = (await allMailTo(foyer, email)).map(({ subject }) => subject);
    expect(subjects.filter((one) => one.startsWith("Password"))).toEqual(
      Array(2).fill("Password changed: your account at Shop"),
    );
  });

  test("tells of a deletion, and of who did it", async () => {
    const [admin, own, other] = [
      await adminBrowser(foyer),
      await signedInBrowser(foyer),
      await signUpAt("shop"),
    ];
    await own.post("/account/delete");
    await admin.post(`/admin/accounts/${other.id}/delete`);
    expect((await foyer.smtp.nextMail(own.email, /deleted/)).text).not.toContain("administrator");
    const { subject, text } = await foyer.smtp.nextMail(other.email, /deleted/);
    expect([subject, text]).toEqual([
      "Your account at Shop has been deleted",
      expect.stringContaining("An administrator"),
    ]);
  });

  test("leaves out a logo that is an SVG", async () => {
    const logoIn = async (clientID) =>
      /<img/.test((await foyer.smtp.nextMail((await signUpAt(clientID)).email)).html);
    expect([await logoIn("vector"), await logoIn("markup")]).toEqual([false, true]);
  });

  test("is not sent once its invite is withdrawn, or its address corrected", async () => {
    const port = await freePort();
    const node = await startFoyer({ SMTP_URL: `smtp://127.0.0.1:${port}` });
    const [admin, browser, account] = [
      await adminBrowser(node),
      newBrowser(node),
      await node.newAccount(),
    ];
    const [invited, corrected] = [newEmail(), newEmail()];
    const list = await admin.follow(
      admin.post("/admin/invites/new", { count: "1", email: invited }),
    );
    await admin.post(linkOn(list, "Withdraw"));
    await browser.signIn(account);
    await browser.post("/account/email/correct", { email: corrected });

    const smtp = await startSmtpServer({ port });
    onTestFinished(smtp.stop);
    await expect
      .poll(() => {
        node.clock.advance(MINUTE);
        return node.db("outbox").pluck("id");
      })
      .toEqual([]);
    expect(smtp.received.flatMap(({ recipients }) => recipients)).toEqual([corrected]);
  });
});

test("a welcome link is no reset, on its page or in the mail that follows", async () => {
  const email = newEmail();
  await (await adminBrowser(foyer)).post("/admin/accounts/new", { email });
  const link = pathOf((await foyer.smtp.nextMail(email)).links[0]);
  const page = await foyer.get(link);
  expect(headingOf(page)).toBe("Choose your password");
  expect(find(page, /<main(.*)<\/main>/s).replace(/<[^>]*>/g, "")).not.toMatch(
    /reset|new password|signs you out/i,
  );
  await useLink(foyer, link, { password: PASSWORD });
  expect((await foyer.smtp.nextMail(email)).subject).toMatch(/^Password set/);
});

test("the sign-up page and the account page tell of the mail, if there is one", async () => {
  const [browser, silent] = [
    newBrowser(foyer),
    await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" }),
  ];
  expect((await foyer.get("/auth/signup?clientID=shop")).text).toContain("We will send you a link");
  expect((await silent.get("/auth/signup?clientID=shop")).text).not.toContain("We will send");
  await browser.signIn({ email: newEmail() }, "/auth/signup?clientID=shop");
  expect((await browser.get("/account")).text).toContain("We have emailed you a link");
  foyer.clock.advance(4 * DAY);
  expect((await browser.get("/account")).text).toMatch(/^(?!.*We have sent).*Not confirmed/s);
});

test("no page says that it has removed or lifted what was not there", async () => {
  const [admin, { id }] = [await adminBrowser(foyer), await foyer.newAccount()];
  await admin.post("/admin/clients/new", { clientID: "plain", tokenMethod: "query" });
  const paths = [
    "/account/totp/remove",
    "/account/backup-codes",
    "/account/google/disconnect",
    "/account/email/cancel",
    "/account/devices/sign-out",
    ...["unblock", "unlock", "remove-totp"].map((task) => `/admin/accounts/${id}/${task}`),
    `/admin/groups/${await newGroup(admin, "Nobody")}/members/${id}/remove`,
    "/admin/client/remove-secret?id=plain",
    "/admin/invites/withdraw?invite=none",
  ];
  for (const path of paths) {
    const pages = [await admin.get(path), await admin.post(path)];
    expect(pages.map(headingOf), path).toEqual(Array(2).fill("There is nothing to do"));
  }
});

describe("the authenticator app", () => {
  test("is changed with the one code of the fresh sign-in", async () => {
    const browser = await signedInBrowser(foyer);
    const { code } = await setUpTotp(foyer, browser);
    foyer.clock.advance(11 * MINUTE);
    const signIn = await browser.follow(browser.get("/account/totp"));
    const step = await browser.follow(sendForm(browser, signIn, { password: PASSWORD }));
    const form = await browser.follow(sendForm(browser, step, { totpCode: code() }));
    expect(valuesOn(form)).not.toHaveProperty("totpCode");
    expect(headingOf(await browser.follow(sendForm(browser, form)))).toBe("Scan this code");
  });

  test("may still show a used code, which is refused and is no failed sign-in", async () => {
    const account = await foyer.newAccount();
    const [code, browser] = [await enrolTotp(foyer, account.token), newBrowser(foyer)];
    const { location } = await browser.signIn(account);
    for (const _ of Array(4)) {
      expect(errorAt(await browser.post(location, { totpCode: code(-1) }), "totpCode")).toMatch(
        /Wait for your app/,
      );
    }
    expect((await eventsOf(foyer, account.id)).map(({ kind }) => kind)).not.toContain(
      "sign_in_failed",
    );
    expect((await browser.post(location, { totpCode: code() })).status).toBe(302);
  });
});

describe("a message names the cause", () => {
  const open = (path) => newBrowser(foyer).get(path);
  const detailOf = (page) => find(page, /For developers: <code>([^<]+)/);

  test.each([
    ["/oidc/authorize?client_id=shop&response_type=code", /shop has no redirectURIs/],
    ["/auth/login?clientID=wiki", /wiki has no callbackURL/],
    ["/auth/login?clientID=by-body", /only body as its tokenMethod/],
    [
      "/auth/forward?clientID=shop&page=https://x.example/&browser=b",
      /x.example\/ is not at one of the origins/,
    ],
    [
      "/oidc/authorize?client_id=wiki&response_type=code&redirect_uri=https://wiki.example/callback/",
      /Received 'https:\/\/wiki.example\/callback\/'.*redirectURIs/,
    ],
    [
      "/oidc/logout?client_id=wiki&post_logout_redirect_uri=https://x.example",
      /Received 'https:\/\/x.example'.*postLogoutRedirectURIs/,
    ],
    [`/auth/login?clientID=shop&state=${"s".repeat(1025)}`, /at most 1024 characters/],
  ])("case %#", async (path, detail) => {
    const page = await open(path);
    expect(headingOf(page)).not.toMatch(/not registered/);
    expect(detailOf(page)).toMatch(detail);
  });

  test("also for a program, and while OpenID Connect is off", async () => {
    const { json } = await foyer.get(
      "/oidc/logout?client_id=wiki&post_logout_redirect_uri=https://x.example",
    );
    expect(json.error_description).toContain("Received 'https://x.example'");
    const page = await newBrowser(await startFoyer()).get("/oidc/authorize?client_id=shop");
    expect(detailOf(page)).toMatch(/shop has no redirectURIs/);
  });

  test("a browser gets a page at an API's address, and a program its JSON", async () => {
    const pages = [
      await open("/login"),
      await open("/auth/account"),
      await newBrowser(foyer, NAVIGATION).get("/invite"),
    ];
    expect(pages.map(({ status }) => status)).toEqual([405, 405, 401]);
    expect(pages.map(headingOf)).toEqual(Array(3).fill("This URL is part of an API"));
    expect([(await foyer.get("/login")).json, (await open("/invite")).json]).not.toContain(
      undefined,
    );
  });

  test("a group that does not exist is named once the client is saved", async () => {
    const admin = await adminBrowser(foyer);
    await newGroup(admin, "Staff");
    const fields = { clientID: "typo", tokenMethod: "query", allowedGroups: "staff\nStaf" };
    const { text } = await admin.follow(admin.post("/admin/clients/new", fields));
    expect(text.match(/allowedGroups has &quot;\w+/g)).toEqual(["allowedGroups has &quot;Staf"]);
  });

  test("for an address that is one's own, a session that has ended, and a link that is needless", async () => {
    const [browser, { id, email }] = [newBrowser(foyer), await foyer.newAccount()];
    await browser.signIn({ email });
    for (const path of ["/account/email", "/account/email/correct"]) {
      expect(errorAt(await browser.post(path, { email }), "email")).toMatch(
        /your account’s email address/,
      );
    }
    await browser.post("/account/sign-out");
    expect(alertOf(await browser.post("/auth/login?clientID=shop", { continueAs: id }))).toMatch(
      /signed out/,
    );

    const [link] = await linksIn(foyer, email, "verify");
    await useLink(foyer, link);
    expect((await open(link)).text).toMatch(/already confirmed, so you do not need a new link/);
  });

  test("what is too long or too large gets its limit", async () => {
    const admin = await adminBrowser(foyer);
    const errorFor = async (path, field, value) =>
      errorAt(await admin.post(path, { count: "1", [field]: value }), field);
    expect(await errorFor("/admin/invites/new", "count", "1001")).toBe(
      "Enter a number no higher than 1000.",
    );
    expect(await errorFor("/admin/invites/new", "permissions", "p".repeat(201))).toBe(
      "Use at most 200 characters.",
    );
    expect(await errorFor("/account/email", "email", `${"a".repeat(250)}@example.com`)).toMatch(
      /254/,
    );
    expect(alertOf(await admin.get(`/admin/accounts?q=${"q".repeat(301)}`))).toMatch(/300/);
    expect(alertOf(await admin.post("/account/profile", { name: "n".repeat(70_000) }))).toMatch(
      /64 KB/,
    );
  });

  test("an address that is reserved for an undo is called that, at sign-up and at sign-in", async () => {
    const account = await foyer.newAccount();
    await useLink(foyer, (await askForChange(foyer, account, newEmail())).confirm);
    for (const page of ["signup", "login"]) {
      const refused = await newBrowser(foyer).signIn(account, `/auth/${page}?clientID=shop`);
      expect(errorAt(refused, "email")).toMatch(/recently changed from this email address/);
    }
  });

  test("“Forgot password?” keeps the address, and sends nothing yet", async () => {
    const [browser, { email }] = [newBrowser(foyer), await verifiedAccount(foyer)];
    const refused = await browser.signIn({ email, password: "wrong" }, "/auth/login?clientID=shop");
    expect(valuesOn(await browser.get(linkOn(refused, "Forgot password"))).email).toBe(email);
    expect(await allMailTo(foyer, email)).toHaveLength(1);
  });
});
