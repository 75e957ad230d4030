import { bearer, newEmail, PASSWORD } from "../support/api.ts";
import { allowAtProvider, submit, submitCredentials } from "../support/browser.ts";
import { SUBJECTS } from "../support/mail.ts";
import { facebookUser, googleUser } from "../support/providers.ts";
import { go } from "../support/signed-in.ts";
import { enrolTotp } from "../support/totp.ts";
import { AT_THE_APP, newcomer, PARTNERS_REQUEST } from "./site.ts";

const REQUIRED = { FOYER_EMAIL_VERIFICATION: "required" };
const FLOW = "clientID=shop&state=s";
const NEW_PASSWORD = "eight candles by the door";

/** The form behind the link at `index` in the mail that `ask` has caused. */
const linkForm = (route, done, ask, { index = 0, fields } = {}) => ({
  route,
  done,
  async prepare(site) {
    const account = await site.newAccount();
    const [email, subject] = await ask(site, account);
    return { address: (await site.linksIn(email, subject))[index], fields };
  },
});

const signedUp = (_, { email }) => [email, SUBJECTS.verify];

async function askedForReset(site, { email }) {
  await site.postJson(`/auth/password-reset?${FLOW}`, { email });
  return [email, SUBJECTS.reset];
}

const askedForChange = (kind) => async (site, account) => {
  const email = newEmail();
  await site.postJson("/auth/change-email", { email }, bearer(account.token));
  return [kind === "confirmChange" ? email : account.email, SUBJECTS[kind]];
};

async function signUpAndWait(site, page) {
  const email = newEmail();
  await page.goto(`${site.address}/auth/signup?${FLOW}`);
  await submitCredentials(page, email);
  return email;
}

const providerForms = (provider, profile) => [
  {
    route: `/auth/${provider}/finish`,
    done: AT_THE_APP,
    async prepare(site, page) {
      await page.goto(`${site.address}/auth/${provider}?${FLOW}&hosted=1`);
      await allowAtProvider(page, profile({ email: undefined }));
      return { address: page.url(), fields: { email: newEmail() } };
    },
  },
  {
    route: `/auth/${provider}`,
    done: "Allow",
    prepare: async (site) => ({
      address: `/auth/${provider}?${FLOW}&token=${(await site.newAccount()).token}`,
    }),
  },
];

async function deviceCode(site) {
  return (await site.postForm("/oidc/device-authorization", { client_id: "tv" })).json.user_code;
}

const deviceConfirmation = (button, done) => ({
  route: "/oidc/device",
  name: button,
  done,
  async prepare(site, page) {
    await site.signInAt(page);
    const user_code = await deviceCode(site);
    return { address: "/oidc/device", reach: (tab) => submit(tab, { user_code }), button };
  },
});

const consent = (button) => ({
  route: "/oidc/interaction/:uid",
  name: button,
  done: AT_THE_APP,
  async prepare(site, page) {
    await site.signInAt(page);
    return { address: PARTNERS_REQUEST, button };
  },
});

export const VISITOR_FORMS = [
  {
    route: "/auth/login",
    done: AT_THE_APP,
    prepare: async (site) => ({
      address: `/auth/login?${FLOW}`,
      fields: { email: (await site.newAccount()).email, password: PASSWORD },
    }),
  },
  {
    route: "/auth/login",
    name: "Continue as",
    done: AT_THE_APP,
    async prepare(site, page) {
      await site.signInAt(page);
      return { address: `/auth/login?${FLOW}`, button: /^Continue as/ };
    },
  },
  {
    route: "/auth/login",
    name: "for OpenID Connect",
    done: AT_THE_APP,
    prepare: async (site) => ({
      address: "/oidc/authorize?client_id=wiki&response_type=code&scope=openid",
      fields: { email: (await site.newAccount()).email, password: PASSWORD },
    }),
  },
  {
    route: "/auth/login",
    name: "for the account page",
    done: "Your account",
    prepare: async (site) => ({
      address: "/account",
      fields: { email: (await site.newAccount()).email, password: PASSWORD },
    }),
  },
  {
    route: "/auth/signup",
    done: AT_THE_APP,
    prepare: () => ({ address: `/auth/signup?${FLOW}`, fields: newcomer() }),
  },
  {
    route: "/auth/signup",
    name: "with an invite",
    done: AT_THE_APP,
    async prepare(site) {
      const fields = newcomer();
      await (await site.admin()).post("/admin/invites/new", {
        count: "1",
        email: fields.email,
        clientID: "shop",
      });
      return { address: (await site.linksIn(fields.email, SUBJECTS.invite))[0], fields };
    },
  },
  {
    route: "/auth/signup",
    name: "with verification required",
    env: REQUIRED,
    done: "Check your mail",
    prepare: () => ({ address: `/auth/signup?${FLOW}`, fields: newcomer() }),
  },
  {
    route: "/auth/signup",
    name: "for a guest",
    done: AT_THE_APP,
    prepare: async (site) => ({
      address: `/auth/signup?${FLOW}&token=${(await site.newGuest()).token}`,
      fields: newcomer(),
    }),
  },
  {
    route: "/auth/second-step",
    done: AT_THE_APP,
    async prepare(site) {
      const { email, token } = await site.newAccount();
      const code = await enrolTotp(site, token);
      return {
        address: `/auth/login?${FLOW}`,
        reach: (tab) => submitCredentials(tab, email),
        fields: { totpCode: code() },
      };
    },
  },
  {
    route: "/auth/verify-email",
    done: "Check your mail",
    prepare: async (site) => ({
      address: `/auth/verify-email?${FLOW}`,
      fields: { email: (await site.newAccount()).email },
    }),
  },
  {
    route: "/auth/password-reset",
    done: "Check your mail",
    prepare: async (site) => ({
      address: `/auth/password-reset?${FLOW}`,
      fields: { email: (await site.newAccount()).email },
    }),
  },
  {
    route: "/auth/change-email",
    done: "Check your mail",
    prepare: async (site) => ({
      address: `/auth/change-email?token=${(await site.newAccount()).token}`,
      fields: { email: newEmail() },
    }),
  },
  {
    route: "/auth/verify-email/correct",
    env: REQUIRED,
    done: "Check your mail",
    async prepare(site, page) {
      await signUpAndWait(site, page);
      await go(page, "Wrong address? Correct it");
      return { address: page.url(), fields: { email: newEmail() } };
    },
  },
  {
    route: "/auth/verify-email/confirm",
    name: "in the browser that waits for it",
    env: REQUIRED,
    done: AT_THE_APP,
    prepare: async (site, page) => ({
      address: (await site.linksIn(await signUpAndWait(site, page)))[0],
    }),
  },
  linkForm("/auth/verify-email/confirm", "Email address confirmed", signedUp),
  linkForm("/auth/verify-email/deny", "Your email address has been removed", signedUp, {
    index: 1,
  }),
  linkForm("/auth/password-reset/new", AT_THE_APP, askedForReset, {
    fields: { password: NEW_PASSWORD },
  }),
  linkForm("/auth/password-reset/abort", "Reset cancelled", askedForReset, { index: 1 }),
  linkForm("/auth/change-email/confirm", "Email address changed", askedForChange("confirmChange")),
  linkForm("/auth/change-email/undo", "Change cancelled", askedForChange("undoChange")),
  ...providerForms("google", googleUser),
  ...providerForms("facebook", facebookUser),
  {
    route: "/oidc/device",
    done: "Sign in to TV?",
    prepare: async (site) => ({
      address: "/oidc/device",
      fields: { user_code: await deviceCode(site) },
    }),
  },
  consent("Allow"),
  consent("Deny"),
  deviceConfirmation("Sign in the device", "The device is signed in"),
  deviceConfirmation("Cancel", "The device was not signed in"),
  {
    route: "/oidc/logout/confirm",
    done: "You are signed out",
    async prepare(site, page) {
      await site.signInAt(page);
      return { address: "/oidc/logout?client_id=wiki" };
    },
  },
  {
    route: "/demo/continue",
    done: "You are signed in",
    async prepare(site) {
      const { token } = (await site.postJson("/auth/signup?clientID=demo", newcomer())).json;
      return { address: `/demo/callback?token=${token}` };
    },
  },
  {
    route: "/demo/sign-out",
    done: "Try a sign-in",
    async prepare(site, page) {
      await page.goto(`${site.address}/demo/sign-up`);
      await submitCredentials(page, newEmail());
      return { address: "/demo", button: "Sign out" };
    },
  },
];
