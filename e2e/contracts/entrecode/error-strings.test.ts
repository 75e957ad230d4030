import { expect, test } from "vitest";
import { newAdmin } from "../../support/admin.ts";
import { newEmail, PASSWORD, times } from "../../support/api.ts";
import { startFoyer, useFoyer } from "../../support/foyer.ts";
import { googleUser } from "../../support/providers.ts";
import { visitProvider } from "../../support/upstream.ts";

const foyer = useFoyer();

const form =
  (route) =>
  (fields, query = "clientID=shop", node = foyer) =>
    node.postForm(
      `/auth/${route}?${query}`,
      { email: newEmail(), password: PASSWORD, ...fields },
      { referer: "https://shop.example/login" },
    );
const [signIn, signUp] = [form("login"), form("signup")];

const SCENES = {
  async account_blocked() {
    const { id, email } = await foyer.newAccount();
    await (await newAdmin(foyer)).put(`/account?accountID=${id}`, { state: "blocked" });
    return signIn({ email });
  },
  account_not_found: () => signIn(),
  async auth_error() {
    const atProvider = await visitProvider(foyer, "/auth/google?clientID=shop");
    return foyer.get(atProvider.callback, { cookie: atProvider.cookie });
  },
  clientID_not_found: () => signIn({}, "clientID=nobody"),
  async db_error() {
    const broken = await startFoyer();
    await broken.db.schema.renameTable("accounts", "gone");
    return signIn({}, "clientID=shop", broken);
  },
  email_unavailable: async () => signUp({ email: (await foyer.newAccount()).email }),
  invalid_email: () => signUp({ email: "ada" }),
  invalid_invite: () => signUp({ invite: "made-up" }),
  missing_clientID: () => signIn({}, ""),
  missing_credentials: () => signIn({ password: "" }),
  password_too_short: () => signUp({ password: "abc" }),
  async session_not_found() {
    return foyer.get(
      (await visitProvider(foyer, "/auth/google?clientID=shop", googleUser())).callback,
    );
  },
  token_not_found: () => foyer.get("/auth/logout?clientID=shop&token=made-up"),
  async too_many_login_attempts() {
    const { email } = await foyer.newAccount();
    await times(3, () => signIn({ email, password: "a wrong guess" }));
    return signIn({ email });
  },
  wrong_password: async () =>
    signIn({ email: (await foyer.newAccount()).email, password: "wrong" }),
};

test.each(Object.entries(SCENES))("%s comes back to the app", async (error, scene) => {
  expect(await scene()).toMatchObject({
    status: 302,
    location: expect.stringMatching(/^https:\/\/shop\.example\//),
    sent: { error },
  });
});
