import { expect, test } from "vitest";
import { newInvite } from "../../support/admin.ts";
import { bearer, claimsOf, from, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { askForCode, askForCodeIn, codeMailedTo, otherThan } from "../../support/email-code.ts";
import { addNode, parallelNodes, useFoyer } from "../../support/foyer.ts";
import { allMailTo, askForChange, linksIn, useLink, verifiedAccount } from "../../support/mail.ts";
import {
  adminBrowser,
  errorAt,
  eventsOf,
  headingOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const MINUTE = 60_000;
const foyer = useFoyer({ FOYER_EMAIL_CODE: "on", FOYER_TRUST_PROXY: "1" }, [
  { clientID: "no-code", callbackURL: CALLBACK, config: { disableStrategies: ["code"] } },
]);

const redeem = ({ path, challenge, code }, more = {}, node = foyer, headers = {}) =>
  node.postJson(path, { challenge, code, ...more }, headers);

test("a program signs up and in with a code, which works once", async () => {
  const email = newEmail();
  const asked = await foyer.postJson("/auth/code?clientID=shop", { email });
  expect([asked.status, Object.keys(asked.json)]).toEqual([202, ["challenge"]]);
  expect(await foyer.db("accounts").where({ email })).toEqual([]);

  const { code, link } = await codeMailedTo(foyer, email);
  const first = { path: "/auth/code?clientID=shop", ...asked.json, code };
  const made = claimsOf((await redeem(first)).json.token);
  expect(made).toMatchObject({ email, email_verified: true, aud: "shop" });
  expect((await redeem(first)).json.error).toBe("code_expired");
  expect((await useLink(foyer, link)).status).toBe(410);

  const again = await askForCode(foyer, email);
  const spaced = ` ${again.code.slice(0, 3)} ${again.code.slice(3)} `;
  expect(claimsOf((await redeem(again, { code: spaced })).json.token).sub).toBe(made.sub);
});

test("the code works only in the browser that asked, and each tab returns to its own flow", async () => {
  const { email } = await verifiedAccount(foyer);
  const [browser, other] = [newBrowser(foyer), newBrowser(foyer)];
  const first = await askForCodeIn(browser, foyer, email, "clientID=shop&state=one");
  const second = await askForCodeIn(browser, foyer, email, "clientID=brief&state=two");

  await other.get("/auth/login?clientID=shop");
  const elsewhere = await other.post(first.page, { code: first.code });
  expect([elsewhere.status, linkOn(elsewhere, "Get a new code")]).toEqual([
    410,
    expect.any(String),
  ]);
  expect(elsewhere.text).not.toContain(email);
  const challenge = new URL(first.page, foyer.url).searchParams.get("challenge");
  const byProgram = await redeem({ path: "/auth/code?clientID=shop", challenge, code: first.code });
  expect(byProgram.json.error).toBe("code_expired");

  expect((await browser.post(second.page, { code: second.code })).sent.state).toBe("two");
  expect((await browser.post(first.page, { code: first.code })).sent.state).toBe("one");
});

test("a program's challenge signs no browser in, and holds for one client", async () => {
  const asked = await askForCode(foyer, newEmail());
  const page = await newBrowser(foyer).get(`${asked.path}&challenge=${asked.challenge}`);
  expect(page.status).toBe(410);
  const elsewhere = await redeem({ ...asked, path: "/auth/code?clientID=brief" });
  expect(elsewhere.json.error).toBe("code_expired");
  expect((await redeem(asked)).status).toBe(200);
});

test("the link survives a scanner, works in another browser, and uses up the code", async () => {
  const browser = newBrowser(foyer);
  const { page, code, link } = await askForCodeIn(
    browser,
    foyer,
    newEmail(),
    "clientID=shop&state=s",
  );
  for (const method of ["HEAD", "GET"]) {
    expect((await foyer.request(link, { method })).status).toBe(200);
  }
  // Whoever asked knows the challenge, which is half of the link's key.
  expect((await useLink(foyer, link.replace(/\.[\w-]+$/, ""))).status).toBe(410);
  const posted = await foyer.postForm(
    link,
    { foyer_csrf: "" },
    { origin: "https://other.example" },
  );
  expect(posted.status).toBe(403);

  expect((await useLink(foyer, link)).sent).toEqual({ token: expect.any(String), state: "s" });
  expect((await browser.post(page, { code })).status).toBe(410);
});

test("code and link end after ten minutes", async () => {
  const [early, late] = [await askForCode(foyer, newEmail()), await askForCode(foyer, newEmail())];
  expect(early.mail.text).toContain("10 minutes");
  foyer.clock.advance(10 * MINUTE - 1);
  expect((await redeem(early)).status).toBe(200);
  foyer.clock.advance(1);
  expect((await redeem(late)).json.error).toBe("code_expired");
  expect(headingOf(await foyer.get(late.link))).toBe("This code no longer works");
});

test("wrong codes count as guesses at the account", async () => {
  const { email, id } = await verifiedAccount(foyer);
  const asked = await askForCode(foyer, email);
  for (let guess = 0; guess < 3; guess++) {
    expect((await redeem(asked, { code: otherThan(asked.code) })).json.error).toBe("wrong_code");
  }
  expect([(await redeem(asked)).status, (await foyer.signIn(email)).status]).toEqual([429, 429]);
  const failed = (await eventsOf(foyer, id)).filter(({ kind }) => kind === "sign_in_failed");
  expect(failed.map(({ detail }) => detail)).toEqual(["code", "code", "code"]);
  foyer.clock.advance(1000);
  expect((await redeem(asked)).status).toBe(200);
});

test("five wrong codes end a challenge, also at once, and twenty all codes of that day", async () => {
  const email = newEmail();
  const nodes = await parallelNodes(foyer);
  for (let round = 0; round < 4; round++) {
    const asked = await askForCode(foyer, email);
    const wrong = { code: otherThan(asked.code) };
    const answers = await times(8, (n) => redeem(asked, wrong, nodes[n % 2], from(`192.0.2.${n}`)));
    expect(tally(answers.map(({ json }) => json.error))).toEqual({
      wrong_code: 4,
      code_expired: 4,
    });
    expect((await redeem(asked)).json.error).toBe("code_expired");
  }
  const last = await askForCode(foyer, email);
  expect((await redeem(last)).status).toBe(429);
  expect((await useLink(foyer, last.link)).sent.token).toBeDefined();
  expect((await foyer.postJson(last.path, { email })).status).toBe(429);
});

test("of a code and its link at the same moment, one signs in", async () => {
  const asked = await askForCode(foyer, newEmail());
  const [one, other] = await parallelNodes(foyer);
  const answers = await Promise.all([
    redeem(asked, {}, one),
    redeem(asked, {}, other),
    useLink(other, asked.link),
  ]);
  expect(answers.filter(({ json, sent }) => (json ?? sent)?.token)).toHaveLength(1);
});

test("a program that lacks the second factor sends the same code again with it", async () => {
  const { email, token } = await verifiedAccount(foyer);
  const totp = await enrolTotp(foyer, token);
  const asked = await askForCode(foyer, email);
  expect((await redeem(asked)).json.error).toBe("totp_required");
  expect((await redeem(asked, { totpCode: totp() })).status).toBe(200);
});

test("the mailbox's owner gets an unverified account without its maker's password and tokens", async () => {
  const stranger = await foyer.newAccount();
  const asked = await askForCode(foyer, stranger.email);
  expect(asked.mail.text).toContain("removes the account’s password");
  const { json } = await redeem(asked);
  expect(claimsOf(json.token)).toMatchObject({ sub: stranger.id, email_verified: true });
  expect((await foyer.signIn(stranger.email)).json.error).toBe("wrong_password");
  expect((await foyer.readAccount(stranger)).status).toBe(401);
  const told = await foyer.smtp.nextMail(stranger.email, /^Email address confirmed/);
  expect(told.text).toContain("removed its password");
});

test.each(["send", "required"])(
  "a browser that has given the password keeps it, with verification on %s",
  async (mode) => {
    const node = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: mode });
    const [account, browser] = [await foyer.newAccount(), newBrowser(node)];
    await browser.signIn(account);
    const { page, code } = await askForCodeIn(browser, foyer, account.email);
    expect(claimsOf((await browser.post(page, { code })).sent.token).email_verified).toBe(true);
    expect((await foyer.signIn(account.email)).status).toBe(200);
  },
);

test("to confirm who is at a signed-in browser, it makes no account, and says when it is late", async () => {
  const owner = await signedInBrowser(foyer);
  const path = "/auth/code?clientID=foyer:self";
  expect(valuesOn(await owner.get(path)).email).toBe(owner.email);
  expect(errorAt(await owner.post(path, { email: newEmail() }), "email")).toMatch(/no account/);
  const { page, code } = await askForCodeIn(owner, foyer, owner.email, "clientID=foyer:self");
  foyer.clock.advance(10 * MINUTE);
  expect(headingOf(await owner.post(page, { code }))).toBe("This code no longer works");
});

test("two codes for one new address at the same moment open one account", async () => {
  const [email, nodes] = [newEmail(), await parallelNodes(foyer)];
  const asked = [await askForCode(foyer, email), await askForCode(foyer, email)];
  const [one, other] = await times(2, (n) => redeem(asked[n], {}, nodes[n]));
  expect(claimsOf(one.json.token).sub).toBe(claimsOf(other.json.token).sub);
});

test("an address that an older account only added does not open it", async () => {
  const [guest, email] = [await foyer.newGuest(), newEmail()];
  await foyer.postJson(
    "/auth/signup?clientID=shop",
    { email, password: PASSWORD },
    bearer(guest.token),
  );
  await linksIn(foyer, email, "verify");
  expect((await redeem(await askForCode(foyer, email))).json.error).toBe("email_not_verified");
  await useLink(foyer, (await linksIn(foyer, email, "verify"))[1]);
  expect(claimsOf((await redeem(await askForCode(foyer, email))).json.token).sub).not.toBe(
    guest.id,
  );
});

test("a code for an address that the account has left opens nothing", async () => {
  const account = await verifiedAccount(foyer);
  const asked = await askForCode(foyer, account.email);
  await useLink(foyer, (await askForChange(foyer, account, newEmail())).confirm);
  expect((await redeem(asked)).json.error).toBe("code_expired");
});

test("by invite, a newcomer is asked for one after the code, and a member is not", async () => {
  const node = await addNode(foyer, { FOYER_SIGNUP: "invite" });
  const [browser, email] = [newBrowser(node), newEmail()];
  const { page, code } = await askForCodeIn(browser, foyer, email);
  const refused = await browser.post(page, { code });
  expect(errorAt(refused, "invite")).toMatch(/from your invite/);
  const joined = await sendForm(browser, refused, { invite: await newInvite(foyer) });
  expect(joined.sent.token).toBeDefined();
  expect((await redeem(await askForCode(foyer, email), {}, node)).status).toBe(200);
});

test("while sign-up is closed, a stranger's address gets the same answer and no mail", async () => {
  const [node, email] = [await addNode(foyer, { FOYER_SIGNUP: "closed" }), newEmail()];
  const { status, json } = await node.postJson("/auth/code?clientID=shop", { email });
  expect([status, Object.keys(json)]).toEqual([202, ["challenge"]]);
  expect(await allMailTo(foyer, email)).toEqual([]);
});

test("an app without a callback gets a code and no link, and its own form leads to the page", async () => {
  expect((await askForCode(foyer, newEmail(), { clientID: "rest" })).link).toBeUndefined();
  const post = (origin) =>
    foyer.postForm("/auth/code?clientID=shop", { email: newEmail() }, { origin });
  expect((await post("https://shop.example")).location).toMatch(/^\/auth\/code\?.*challenge=/);
  expect((await post("https://other.example")).status).toBe(403);
});

test("it is neither offered nor taken while it is off, or where the client turns it off", async () => {
  const off = await addNode(foyer, { FOYER_EMAIL_CODE: "off" });
  const asked = await askForCode(foyer, newEmail());
  expect((await foyer.get("/auth/login?clientID=shop")).text).toContain("/auth/code");
  for (const [node, clientID] of [
    [off, "shop"],
    [foyer, "no-code"],
  ]) {
    const path = `/auth/code?clientID=${clientID}`;
    expect((await node.get(`/auth/login?clientID=${clientID}`)).text).not.toContain("/auth/code");
    expect(linkOn(await node.get(path), "Back to sign-in")).toContain("/auth/login");
    expect((await node.postJson(path, { email: newEmail() })).json.code).toBe(1410);
  }
  expect((await redeem(asked, {}, off)).json.code).toBe(1410);
  expect((await useLink(off, asked.link)).status).toBe(403);
});

test.each([
  [{}, "missing_credentials"],
  [{ email: "ada" }, "invalid_email"],
  [{ email: ["a@example.com"] }, "invalid_email"],
  [{ challenge: "x" }, "auth_error"],
  [{ code: "123456" }, "auth_error"],
])("%j is a bad request", async (body, error) => {
  const { status, json } = await foyer.postJson("/auth/code?clientID=shop", body);
  expect([status, json.error]).toEqual([400, error]);
});

test("the account page and the console show the method, and only while it is on", async () => {
  const showsRow = async (node) => {
    const [owner, admin] = [await signedInBrowser(node), await adminBrowser(node)];
    const pages = [
      await owner.get("/account?section=security"),
      await admin.get(`/admin/accounts/${owner.id}`),
    ];
    const labels = ["Code by email", "Mailed code"];
    return pages.map(({ status, text }, index) => [status, text.includes(labels[index])]);
  };
  expect(await showsRow(foyer)).toEqual(Array(2).fill([200, true]));
  const without = await addNode(foyer, { FOYER_EMAIL_CODE: "off" });
  expect(await showsRow(without)).toEqual(Array(2).fill([200, false]));
});
