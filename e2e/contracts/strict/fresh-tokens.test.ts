import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/platform/clock.ts";
import { goToProvider } from "../../support/account-page.ts";
import { callerWith } from "../../support/admin.ts";
import { bearer, claimsOf, holderOf, newEmail, PASSWORD, times } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { askForChange, linksIn, useLink, verifiedAccount } from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { checkToken, newMember, PROTOCOLS } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import { alertOf, find, newBrowser, signedInBrowser } from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer({ FOYER_STRICT: "on" });
const age = () => foyer.clock.advance(11 * MINUTE);

test("a stale token changes nothing", async () => {
  const member = await newMember(foyer);
  const viaGoogle = holderOf((await signInWith(foyer, googleUser())).sent.token);
  const gorb = (await foyer.postJson("/v1/login", { email: member.email, password: PASSWORD }))
    .json;
  age();
  const refreshed = (await foyer.postJson("/v1/refresh", { refresh_token: gorb.refresh_token }))
    .json.access_token;

  for (const token of [member.token, refreshed]) {
    const api = callerWith(foyer, token);
    expectProblem(
      await api.post("/auth/change-email", { email: newEmail() }),
      401,
      1402,
      "fresh_sign_in_required",
    );
    expect((await foyer.get("/auth/google?clientID=shop", bearer(token))).sent.error).toBe(
      "fresh_sign_in_required",
    );
    expect((await foyer.postForm("/requestTotpSecret", { token })).json.resultType).toBe(
      "INVALID_TOKEN",
    );
    expect((await api.put(`/account?accountID=${member.id}`, { name: "Ada" })).status).toBe(200);
  }
  expectProblem(await foyer.signUp(undefined, PASSWORD, bearer(viaGoogle.token)), 401, 1402);

  const { token } = await PROTOCOLS.auth1.signIn(foyer, member);
  await askForChange(foyer, { ...member, token }, newEmail());
  expect(
    (await signInWith(foyer, googleUser(), { headers: bearer(token) })).sent.token,
  ).toBeDefined();
  await enrolTotp(foyer, token);
});

test("a token from “Continue as” is as old as the session", async () => {
  const browser = await signedInBrowser(foyer);
  age();
  const { token } = (await browser.post("/auth/login?clientID=shop", { continueAs: browser.id }))
    .sent;
  expect((await foyer.postForm("/requestTotpSecret", { token })).json.resultType).toBe(
    "INVALID_TOKEN",
  );
});

test("ending another device takes a fresh sign-in", async () => {
  const browser = await signedInBrowser(foyer);
  const [one, other] = await times(2, async () => (await foyer.signIn(browser.email)).json.token);
  const end = (token) =>
    callerWith(foyer, one).delete(`/account/tokens?accessTokenID=${claimsOf(token).jti}`);
  age();
  expect((await browser.post("/account/devices/sign-out")).location).toMatch(/^\/auth\/login/);
  expectProblem(await end(other), 401, 1402, "fresh_sign_in_required");
  expect([(await checkToken(foyer, other)).valid, (await end(one)).status]).toEqual([true, 204]);
  await browser.post("/account/sign-out");
  expect(await browser.isSignedIn()).toBe(false);
});

describe("a hosted page asks again, and then goes on", () => {
  async function askedAgain(path, account, signsIn = account) {
    const browser = newBrowser(foyer);
    const page = await browser.follow(browser.get(path));
    expect(page.text).not.toContain(account.token);
    expect([valuesOn(page).email, page.text.includes("Confirm that it is you")]).toEqual([
      account.email,
      true,
    ]);
    return {
      browser,
      page: await browser.follow(
        sendForm(browser, page, { email: signsIn.email, password: PASSWORD }),
      ),
    };
  }

  test("to change the address", async () => {
    const [account, email] = [await verifiedAccount(foyer), newEmail()];
    age();
    const { browser, page } = await askedAgain(
      `/auth/change-email?token=${account.token}`,
      account,
    );
    // Without Foyer's own form, the cookie lends the token nothing.
    expect((await sendForm(browser, page, { email, foyer_csrf: "" })).location).toMatch(
      /^\/auth\/login/,
    );
    await sendForm(browser, page, { email });
    await useLink(foyer, (await linksIn(foyer, email, "confirmChange"))[0]);
    expect((await foyer.readAccount(account)).json.email).toBe(email);
  });

  test("to connect a provider, and back to the app with its state", async () => {
    const account = await verifiedAccount(foyer);
    age();
    const { browser, page } = await askedAgain(
      `/auth/google?clientID=shop&state=s&token=${account.token}`,
      account,
    );
    const { sent } = await goToProvider(browser, sendForm(browser, page), googleUser());
    expect([holderOf(sent.token).id, sent.state]).toEqual([account.id, "s"]);
  });

  test("to set a first password", async () => {
    const [profile, browser] = [googleUser(), newBrowser(foyer)];
    const account = holderOf((await signInWith(foyer, profile)).sent.token);
    age();
    const again = await browser.follow(
      browser.get(`/auth/signup?clientID=shop&token=${account.token}`),
    );
    const page = await goToProvider(
      browser,
      browser.get(find(again, /href="(\/auth\/google[^"]+)"/)),
      profile,
    );
    expect(holderOf((await sendForm(browser, page, { password: PASSWORD })).sent.token).id).toBe(
      account.id,
    );
  });

  test("but not for a sign-in to another account", async () => {
    const account = await verifiedAccount(foyer);
    age();
    const { page } = await askedAgain(
      `/auth/change-email?token=${account.token}`,
      account,
      await foyer.newAccount(),
    );
    expect([valuesOn(page).email, alertOf(page)]).toEqual([
      account.email,
      expect.stringMatching(/different account/),
    ]);
  });
});

test("a guest's token does until the account has another way in", async () => {
  const guest = await foyer.newGuest();
  age();
  await foyer.newAccount({ headers: bearer(guest.token) });
  expectProblem(
    await callerWith(foyer, guest.token).post("/auth/change-email", { email: newEmail() }),
    401,
    1402,
  );
});
