import { newEmail } from "../support/api.ts";

/** Each changes only what no other form on the same Foyer depends on. */
const setting = (path, done, fields, { query = "", before } = {}) => ({
  route: `/admin/settings/${path}`,
  done,
  async prepare(site, page) {
    const admin = await site.admin();
    await before?.(admin);
    await site.signInAt(page, admin);
    return { address: `/admin/settings/${path}${query}`, fields };
  },
});

const credentials = (prefix) => ({
  [`FOYER_${prefix}_CLIENT_ID`]: "foyer",
  [`FOYER_${prefix}_CLIENT_SECRET`]: "a secret",
});

export const SETTINGS_FORMS = [
  setting("branding", "The branding is saved", { FOYER_SUPPORT_CONTACT: "help@example.com" }),
  setting("mail", "The mail settings are saved", {}),
  setting("mail/test", "accepted the test mail", { email: newEmail() }),
  setting("sign-up", "The sign-up rules are saved", { FOYER_PASSWORD_MIN_LENGTH: "9" }),
  setting("methods", "The sign-in methods are saved", { FOYER_TRUST_DEVICE_DAYS: "7" }),
  setting("methods/provider", "The provider is saved", credentials("GITHUB"), {
    query: "?provider=github",
  }),
  setting(
    "methods/remove",
    "The provider is removed",
    {},
    {
      query: "?provider=microsoft",
      before: (admin) =>
        admin.post("/admin/settings/methods/provider?provider=microsoft", credentials("MICROSOFT")),
    },
  ),
];
