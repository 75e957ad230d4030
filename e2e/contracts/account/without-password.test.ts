import { describe, expect, test } from "vitest";
import { newInvite } from "../../support/admin.ts";
import { claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { newAuthenticator } from "../../support/authenticator.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { linksIn, useLink } from "../../support/mail.ts";
import { beginPasskeySignUp, canMakePasskey, optionsOn } from "../../support/passkeys.ts";
import {
  alertOf,
  errorAt,
  find,
  newBrowser,
  OWN_SIGN_IN,
  signedInBrowser,
} from "../../support/session.ts";
import { isFresh } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const DAY = 86_400_000;
const ORIGIN = "https://id.example.com";
const SHOP = "/auth/login?clientID=shop";
const foyer = useFoyer({ FOYER_URL: ORIGIN });

async function signInWithPasskey(authenticator, browser = newBrowser(foyer)) {
  return browser.post(SHOP, { credential: authenticator.get(optionsOn(await browser.get(SHOP))) });
}

describe("signing up with a passkey", () => {
  test("makes an account without a password, which the passkey opens", async () => {
    const [browser, email, authenticator] = [
      newBrowser(foyer),
      newEmail(),
      newAuthenticator(ORIGIN),
    ];
    const { page, options } = await beginPasskeySignUp(browser, { email });
    expect(await foyer.db("accounts").where({ email })).toEqual([]);
    expect(optionsOn(await browser.get(page)).user.id).not.toBe(options.user.id);
    const { sent } = await browser.post(page, { credential: authenticator.create(options) });
    const { sub } = claimsOf(sent.token);
    expect(options.user.name).toBe(email);

    await useLink(foyer, (await linksIn(foyer, email, "verify"))[0]);
    const again = await signInWithPasskey(authenticator);
    expect(claimsOf(again.sent.token)).toMatchObject({ sub, email_verified: true });
    expect((await foyer.signIn(email)).json.error).toBe("wrong_password");
  });

  test("refuses a bad or taken address and a missing invite before any passkey is made", async () => {
    const begin = (node, fields) => beginPasskeySignUp(newBrowser(node), fields);
    expect(errorAt(await begin(foyer, { email: "ada" }), "email")).toMatch(/like name@/);
    const { email } = await foyer.newAccount();
    expect(errorAt(await begin(foyer, { email }), "email")).toMatch(/already has/);
    const node = await addNode(foyer, { FOYER_SIGNUP: "invite" });
    expect(errorAt(await begin(node, { email: newEmail() }), "invite")).toMatch(/from your invite/);
    const invited = await begin(node, { email: newEmail(), invite: await newInvite(foyer) });
    expect(invited.options.challenge).toBeDefined();
  });

  test("takes the captcha, as a sign-up with a password does", async () => {
    const browser = newBrowser(await addNode(foyer, foyer.recaptcha.env));
    expect((await beginPasskeySignUp(browser, { email: newEmail() })).status).toBe(400);
    const solved = { email: newEmail(), ...foyer.recaptcha.solve() };
    expect((await beginPasskeySignUp(browser, solved)).status).toBe(302);
  });

  test("goes on only in its browser, with a passkey for its own challenge", async () => {
    const [browser, other, email] = [newBrowser(foyer), newBrowser(foyer), newEmail()];
    const own = await beginPasskeySignUp(browser, { email });
    const foreign = await beginPasskeySignUp(other, { email: newEmail() });
    const made = ({ options }) => ({ credential: newAuthenticator(ORIGIN).create(options) });
    expect((await other.post(own.page, made(own))).status).toBe(410);
    expect((await browser.post(own.page, made(foreign))).status).toBe(403);
    expect((await browser.post(own.page, { credential: "{" })).status).toBe(400);
    expect(await foyer.db("accounts").where({ email })).toEqual([]);

    await foyer.newAccount({ email });
    expect(errorAt(await browser.post(own.page, made(own)), "email")).toMatch(/already has/);
  });
});

describe("the offer of a passkey", () => {
  async function offerTo(account, path = SHOP, node = foyer) {
    foyer.clock.advance(1);
    const browser = canMakePasskey(newBrowser(node));
    const { location } = await browser.signIn(account, path);
    return { ...browser, page: location.startsWith("/auth/second-step") ? location : undefined };
  }

  test("follows the second factor, adds the passkey, and goes on to the app", async () => {
    const account = await foyer.newAccount();
    const code = await enrolTotp(foyer, account.token);
    const browser = await offerTo(account, `${SHOP}&state=s`);
    const { location } = await browser.post(browser.page, { totpCode: code() });
    const authenticator = newAuthenticator(ORIGIN);
    const credential = authenticator.create(optionsOn(await browser.get(location)));
    expect((await browser.post(location, { credential: "{}" })).status).toBe(400);
    expect((await browser.post(location, { credential })).sent.state).toBe("s");

    await foyer.smtp.nextMail(account.email, /^Passkey added/);
    expect(claimsOf((await signInWithPasskey(authenticator)).sent.token).sub).toBe(account.id);
    const next = await offerTo(account);
    expect((await next.post(next.page, { totpCode: code(1) })).sent.token).toBeDefined();
  });

  test('"Not now" is remembered in every browser, for half a year', async () => {
    const account = await foyer.newAccount();
    const browser = await offerTo(account);
    expect((await browser.post(browser.page)).sent.token).toBeDefined();
    foyer.clock.advance(179 * DAY);
    expect((await offerTo(account)).page).toBeUndefined();
    foyer.clock.advance(DAY);
    expect((await offerTo(account)).page).toBeDefined();
  });

  test("its page's address signs no other browser in, and its answer makes no sign-in fresher", async () => {
    const browser = await offerTo(await foyer.newAccount());
    expect((await useLink(foyer, browser.page)).status).toBe(410);
    foyer.clock.advance(9 * 60_000);
    await browser.post(browser.page);
    foyer.clock.advance(2 * 60_000);
    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, false]);
  });

  test("is not made at a sign-up, on the way to a change, or where it is turned off", async () => {
    const signUp = await offerTo({ email: newEmail() }, "/auth/signup?clientID=shop");
    const account = await foyer.newAccount();
    const pages = [
      signUp,
      await offerTo(account, "/auth/login?clientID=no-passkey"),
      await offerTo(account, `${OWN_SIGN_IN}&state=/account/email`),
      await offerTo(account, SHOP, await addNode(foyer, { FOYER_PASSKEY_OFFER: "off" })),
      await offerTo(account, OWN_SIGN_IN),
    ];
    expect(pages.map(({ page }) => !!page)).toEqual([false, false, false, false, true]);
  });
});

describe("removing the password", () => {
  const REMOVAL = "/account/password/remove";

  async function ownerOfPasskey() {
    const [owner, authenticator] = [await signedInBrowser(foyer), newAuthenticator(ORIGIN)];
    const credential = authenticator.create(optionsOn(await owner.get("/account/passkeys/new")));
    await owner.post("/account/passkeys/new", { name: "Key", credential });
    return { ...owner, authenticator };
  }

  test("is neither offered nor allowed while it is the only method", async () => {
    const owner = await signedInBrowser(foyer);
    expect((await owner.get("/account?section=security")).text).not.toContain(REMOVAL);
    expect(alertOf(await owner.post(REMOVAL))).toMatch(/only sign-in method/);
    expect((await foyer.signIn(owner.email)).status).toBe(200);
  });

  test("ends the password and the other tokens, and tells the owner", async () => {
    const owner = await ownerOfPasskey();
    const { token } = (await foyer.signIn(owner.email)).json;
    expect((await owner.get("/account?section=security")).text).toContain(REMOVAL);
    await owner.post(REMOVAL);
    await foyer.smtp.nextMail(owner.email, /^Password removed/);
    expect((await foyer.signIn(owner.email)).json.error).toBe("wrong_password");
    expect((await foyer.readAccount({ id: owner.id, token })).status).toBe(401);
    expect((await signInWithPasskey(owner.authenticator)).sent.token).toBeDefined();
  });

  test("and the last passkey at the same moment leaves one of them", async () => {
    const owner = await ownerOfPasskey();
    const passkey = find(
      await owner.get("/account?section=security"),
      /href="([^"]+passkeys[^"]+\/remove)"/,
    );
    const answers = await Promise.all([owner.post(REMOVAL), owner.post(passkey)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 409]);
  });

  test("a mailed code counts as another method while it is on", async () => {
    const owner = await signedInBrowser(await addNode(foyer, { FOYER_EMAIL_CODE: "on" }));
    expect((await owner.get("/account?section=security")).text).toContain("Code by email");
    expect((await owner.post(REMOVAL)).status).toBe(303);
  });

  test("in strict mode takes the password from someone who has not signed in with it", async () => {
    const owner = await ownerOfPasskey();
    const browser = newBrowser(await addNode(foyer, { FOYER_STRICT: "on" }));
    await signInWithPasskey(owner.authenticator, browser);
    expect(
      errorAt(await browser.post(REMOVAL, { currentPassword: "a guess" }), "currentPassword"),
    ).toMatch(/not right/);
    expect((await browser.post(REMOVAL, { currentPassword: PASSWORD })).status).toBe(303);
  });
});
