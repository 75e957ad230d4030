import { describe, expect, test } from "vitest";
import { openSetup } from "../../../src/core/features/administration/first-administrator.ts";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { connect, goToProvider } from "../../support/account-page.ts";
import { claimsOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import {
  allMailTo,
  askForChange,
  askForReset,
  linksIn,
  resetPassword,
  SUBJECTS,
  useLink,
} from "../../support/mail.ts";
import { facebookUser } from "../../support/providers.ts";
import {
  alertOf,
  errorAt,
  headingOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const SIGN_UP = "/auth/signup?clientID=shop&state=s";
const CORRECT = "Wrong address\\? Correct it";

const subjectsTo = async (foyer, email) =>
  (await allMailTo(foyer, email)).map(({ subject }) => subject);

describe("with verification required", () => {
  const foyer = useFoyer({ FOYER_EMAIL_VERIFICATION: "required" });

  async function signUpWithTypo() {
    const [browser, typo] = [newBrowser(foyer), newEmail()];
    const page = await browser.signIn({ email: typo }, SIGN_UP);
    return {
      browser,
      typo,
      correction: linkOn(page, CORRECT),
      links: await linksIn(foyer, typo, "verify"),
    };
  }

  test("a typo is corrected, gets nothing more, and the right address's link signs in", async () => {
    const [{ browser, typo, correction, links }, email] = [await signUpWithTypo(), newEmail()];
    const { reset } = await askForReset(foyer, typo);
    expect((await browser.post(correction, { email })).text).toContain(`sent a link to ${email}`);

    for (const link of [...links, reset]) {
      expect((await useLink(foyer, link, { password: PASSWORD })).status).toBe(410);
    }
    expect(await allMailTo(foyer, typo)).toHaveLength(2);
    expect((await foyer.get(`/auth/email?email=${typo}`)).json.available).toBe(true);
    const { sent } = await browser.post((await linksIn(foyer, email, "verify"))[0]);
    expect([sent.state, claimsOf(sent.token)]).toMatchObject([
      "s",
      { email, email_verified: true },
    ]);
  });

  test("it takes that browser, a fresh sign-in and a free address", async () => {
    const { browser, typo, correction } = await signUpWithTypo();
    const { typo: taken, browser: stranger } = await signUpWithTypo();
    expect((await stranger.post(correction, { email: newEmail() })).location).toMatch(
      /^\/auth\/login/,
    );
    expect(errorAt(await browser.post(correction, { email: taken }), "email")).toMatch(/already/);

    foyer.clock.advance(11 * MINUTE);
    const signIn = await browser.follow(browser.post(correction, { email: newEmail() }));
    expect(alertOf(signIn)).toMatch(/first sign in again/);
    const waiting = await sendForm(browser, signIn, { password: PASSWORD });
    expect(waiting.text).toContain(`sent a link to ${typo}`);
    expect((await browser.post(linkOn(waiting, CORRECT), { email: newEmail() })).status).toBe(200);
  });

  test("the owner learns that the stranger at the typo has deleted the account", async () => {
    const { browser, correction, links } = await signUpWithTypo();
    await useLink(foyer, links[1]);
    const page = await browser.get(correction);
    expect([headingOf(page), linkOn(page, "Create an account")]).toEqual([
      "This account no longer exists",
      SIGN_UP,
    ]);
  });

  test("a password alone does not move an account that has a second factor", async () => {
    const { email, token } = await (
      await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "send" })
    ).newAccount();
    const [code, browser] = [await enrolTotp(foyer, token), newBrowser(foyer)];
    const correction = linkOn(await browser.signIn({ email }), CORRECT);
    expect(
      errorAt(await browser.post(correction, { email: newEmail() }), "totpCode"),
    ).toBeDefined();
    expect((await browser.post(correction, { email: newEmail(), totpCode: code() })).status).toBe(
      200,
    );
  });

  test("mending it in “Send it again” leads to the correction", async () => {
    const [{ browser, typo }, email] = [await signUpWithTypo(), newEmail()];
    const resend = await browser.get(`/auth/verify-email?clientID=shop&state=s&email=${typo}`);
    expect(linkOn(await sendForm(browser, resend), CORRECT)).toBeDefined();
    const correction = await browser.follow(sendForm(browser, resend, { email }));
    expect((await sendForm(browser, correction)).text).toContain(`sent a link to ${email}`);
  });

  test("Facebook moves from a typo's account to that of the right address, and from no other", async () => {
    const [profile, first] = [facebookUser({ email: undefined }), newBrowser(foyer)];
    const [owner, other] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
    const finish = await goToProvider(
      first,
      first.get("/auth/facebook?clientID=shop&hosted=1"),
      profile,
    );
    const waiting = await sendForm(first, finish, { email: newEmail() });
    expect(alertOf(await first.post(linkOn(waiting, CORRECT), { email: owner.email }))).toMatch(
      /connect the service/,
    );

    expect((await connect(owner, "facebook", profile)).text).toContain(
      "Connected. You can sign in",
    );
    expect(alertOf(await connect(other, "facebook", profile))).toMatch(/another account/);
    expect(claimsOf((await signInWith(foyer, profile)).sent.token).sub).toBe(owner.id);
  });

  test("a typo on Facebook's page is corrected at a later sign-in", async () => {
    const [profile, email] = [facebookUser({ email: undefined }), newEmail()];
    const arrive = (browser) =>
      goToProvider(browser, browser.get("/auth/facebook?clientID=shop&hosted=1"), profile);
    const first = newBrowser(foyer);
    await sendForm(first, await arrive(first), { email: newEmail() });

    foyer.clock.advance(DAY);
    const later = newBrowser(foyer);
    await sendForm(later, await later.get(linkOn(await arrive(later), CORRECT)), { email });
    const { sent } = await later.post((await linksIn(foyer, email, "verify"))[0]);
    expect(claimsOf(sent.token).email).toBe(email);
  });
});

describe("for someone who is signed in", () => {
  const foyer = useFoyer();

  async function unconfirmed() {
    const [browser, account] = [newBrowser(foyer), await foyer.newAccount()];
    await browser.signIn(account);
    return { browser, account };
  }

  test("a correction ends the typo's links, an undo among them, and sends it nothing", async () => {
    const [{ browser, account }, email] = [await unconfirmed(), newEmail()];
    const [verify] = await linksIn(foyer, account.email, "verify");
    const { undo } = await askForChange(foyer, account, newEmail());
    for (const path of [
      "/account",
      "/account/email",
      `/auth/change-email?token=${account.token}`,
    ]) {
      expect(linkOn(await browser.get(path), CORRECT), path).toBe("/account/email/correct");
    }
    await browser.post("/account/email/correct", { email });

    expect([(await useLink(foyer, verify)).status, (await useLink(foyer, undo)).status]).toEqual([
      410, 410,
    ]);
    expect(await allMailTo(foyer, account.email)).toHaveLength(2);
    await useLink(foyer, (await linksIn(foyer, email, "verify"))[0]);
    expect((await foyer.readAccount(account)).json).toMatchObject({ email, emailVerified: true });
  });

  test("it takes a fresh sign-in, and never moves a confirmed address", async () => {
    const [{ browser, account }, confirmed] = [await unconfirmed(), await signedInBrowser(foyer)];
    expect(headingOf(await confirmed.post("/account/email/correct", { email: newEmail() }))).toBe(
      "There is nothing to do",
    );
    foyer.clock.advance(11 * MINUTE);
    expect((await browser.post("/account/email/correct", { email: newEmail() })).location).toMatch(
      /^\/auth\/login/,
    );
    const kept = await foyer
      .db("accounts")
      .whereIn("uuid", [account.id, confirmed.id])
      .pluck("email");
    expect(new Set(kept)).toEqual(new Set([account.email, confirmed.email]));
  });

  test.each([
    ["undone", true],
    ["cancelled", false],
  ])(
    "the new address is masked for the old one, and hears that the change was %s",
    async (word, isConfirmed) => {
      const [account, email] = [await foyer.newAccount(), `owner-${word}@elsewhere.example`];
      const { confirm, undo } = await askForChange(foyer, account, email);
      const warning = (await allMailTo(foyer, account.email)).find(({ subject }) =>
        SUBJECTS.undoChange.test(subject),
      );
      expect(warning.text).toContain("o***@e***.example");
      expect(warning.text + warning.html).not.toContain(email);

      if (isConfirmed) {
        await useLink(foyer, confirm);
      }
      await useLink(foyer, undo);
      expect((await subjectsTo(foyer, email)).slice(1)).toEqual([
        `Your email change at rest was ${word}`,
      ]);
    },
  );

  test("a pending change can be sent again, or cancelled", async () => {
    const [browser, email] = [await signedInBrowser(foyer), newEmail()];
    await browser.post("/account/email", { email });
    const [confirm] = await linksIn(foyer, email, "confirmChange");
    const page = await browser.get("/account");
    expect(valuesOn(await browser.get(linkOn(page, "Send again"))).email).toBe(email);
    await browser.post(linkOn(page, "Cancel"));
    expect((await useLink(foyer, confirm)).status).toBe(410);
    expect((await browser.get("/account")).text).not.toContain(email);
  });
});

test("the first administrator corrects a typo, until a link has proved the address", async () => {
  const foyer = await startFoyer();
  const [browser, typo, email] = [newBrowser(foyer), newEmail(), newEmail()];
  await browser.signIn({ email: typo }, pathOf(await openSetup(foyer.core)));
  await browser.post(linkOn(await browser.get("/account"), CORRECT), { email });
  expect(await allMailTo(foyer, typo)).toEqual([]);

  await resetPassword(foyer, email);
  await browser.signIn({ email });
  const page = await browser.get("/account");
  expect([page.text.includes(email), linkOn(page, CORRECT)]).toEqual([true, undefined]);
});
