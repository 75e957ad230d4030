import { newEmail, PASSWORD } from "../support/api.ts";
import { submit, submitCredentials } from "../support/browser.ts";
import { codeMailedTo } from "../support/email-code.ts";
import { SUBJECTS, verifiedAccount } from "../support/mail.ts";
import { addVirtualAuthenticator, go } from "../support/signed-in.ts";
import { enrolTotp } from "../support/totp.ts";
import { AT_THE_APP } from "./site.ts";

const FLOW = "clientID=shop&state=s";

/** One Foyer serves all of these. */
const ALL_ON = {
  FOYER_EMAIL_CODE: "on",
  FOYER_TRUST_DEVICE_DAYS: "30",
  FOYER_TERMS_URL: "https://example.com/terms",
};

const form = (route, done, prepare, traits = {}) => ({
  route,
  done,
  prepare,
  env: ALL_ON,
  ...traits,
});

async function newMember(site) {
  const account = { email: newEmail(), password: PASSWORD };
  const { json } = await site.postJson("/auth/signup?clientID=rest", {
    ...account,
    acceptTerms: "1",
  });
  return { ...account, token: json.token };
}

async function signIn(site, page, { email }, path = `/auth/login?${FLOW}`) {
  await page.goto(site.address + path);
  await submitCredentials(page, email);
}

async function askForCode(site, page) {
  const { email } = await newMember(site);
  await page.goto(`${site.address}/auth/code?${FLOW}`);
  await submit(page, { email });
  return codeMailedTo(site, email);
}

async function atOffer(site, page) {
  await page.context().addCookies([{ name: "foyer_passkeys", value: "1", url: site.address }]);
  await signIn(site, page, await newMember(site));
  return page.url();
}

export const METHOD_FORMS = [
  form(
    "/auth/code",
    "Check your mail",
    () => ({ address: `/auth/code?${FLOW}`, fields: { email: newEmail() } }),
    {
      name: "the address",
    },
  ),
  form("/auth/code", AT_THE_APP, async (site, page) => {
    const { code } = await askForCode(site, page);
    return { address: page.url(), fields: { code } };
  }),
  form("/auth/code/link", AT_THE_APP, async (site, page) => ({
    address: (await askForCode(site, page)).link,
  })),
  form(
    "/auth/passkey-signup",
    "Create your passkey",
    () => ({
      address: `/auth/passkey-signup?${FLOW}`,
      fields: { email: newEmail() },
    }),
    { name: "the address", needsScripts: true },
  ),
  form(
    "/auth/passkey-signup",
    AT_THE_APP,
    () => ({
      address: `/auth/passkey-signup?${FLOW}`,
      async reach(tab) {
        await submit(tab, { email: newEmail() });
        await addVirtualAuthenticator(tab);
      },
    }),
    { needsScripts: true },
  ),
  form(
    "/auth/second-step",
    AT_THE_APP,
    async (site, page) => {
      await signIn(site, page, await site.newAccount());
      return { address: page.url() };
    },
    { name: "the terms" },
  ),
  form(
    "/auth/second-step",
    AT_THE_APP,
    async (site, page) => ({
      address: await atOffer(site, page),
      button: "Not now",
    }),
    { name: "no passkey for now" },
  ),
  form("/auth/not-me", "That browser is signed out", async (site, page) => {
    const account = await newMember(site);
    await site.submitPage(`/auth/login?${FLOW}`, account);
    await signIn(site, page, account);
    return { address: (await site.linksIn(account.email, SUBJECTS.newBrowser))[0] };
  }),
  form("/account/password/remove", "Your password is removed", async (site, page) => {
    const account = await verifiedAccount(site);
    await signIn(site, page, account, "/account");
    await go(page, "Accept and continue");
    return { address: "/account/password/remove" };
  }),
  form("/account/trusted/:id/remove", "no longer trusted", async (site, page) => {
    const account = await newMember(site);
    const code = await enrolTotp(site, account.token);
    await signIn(site, page, account, "/account");
    await page.getByLabel("Trust this browser").check();
    await submit(page, { totpCode: code() });
    await go(page, "Security");
    await go(page, /^Remove: Chrome/);
    return { address: page.url() };
  }),
];
