import { expect, test } from "vitest";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { basic, bearer, claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { BACKEND_SECRET, CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";
import { newMember, PROTOCOLS } from "../../support/protocols.ts";
import { adminBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";

const reader = { manageAccount: false, callbackURL: CALLBACK, secret: BACKEND_SECRET };
const foyer = useFoyer({}, [
  { clientID: "reader", ...reader },
  { clientID: "admin-reader", ...reader, admin: true },
]);

const WAYS = {
  "its own token": async (person) =>
    (await foyer.postJson("/auth/login?clientID=reader", person)).json.token,
  "a token through its backend": async (person) =>
    (await foyer.postForm("/login", person, basic("reader", BACKEND_SECRET))).json.token.tokenValue,
};

test.each(Object.keys(WAYS))(
  "with manageAccount: false, %s reads the account and changes nothing",
  async (way) => {
    const member = await newMember(foyer);
    const token = await WAYS[way]({ email: member.email, password: PASSWORD });
    const api = callerWith(foyer, token);
    const before = (await foyer.readAccount(member)).json;
    expect((await api.get(`/account?accountID=${member.id}`)).json).toEqual(before);

    const answers = [
      await api.put(`/account?accountID=${member.id}`, { name: "Changed" }),
      await api.post("/auth/change-email", { email: newEmail() }),
      await api.delete(`/account/tokens?accessTokenID=${claimsOf(member.token).jti}`),
      await api.post("/auth/google?clientID=shop", {}),
      await api.post("/api/v3/user/password", {
        currentPassword: PASSWORD,
        newPassword: "another long one",
      }),
      await foyer.postForm("/requestTotpSecret", { token }),
      await foyer.postForm("/validateTotpSecret", { token, code: "123456" }),
      await foyer.get(`/auth/change-email?token=${token}`),
      await foyer.get(`/auth/google?clientID=shop&token=${token}`),
    ];
    expect(answers.map(({ status }) => status)).toEqual([
      401, 401, 401, 401, 403, 403, 403, 403, 403,
    ]);
    for (const { text } of answers) {
      expect(text).toMatch(/can (only )?read/);
    }
    expect((await foyer.readAccount(member)).json).toEqual(before);
    expect((await api.post("/auth/logout?clientID=shop", {})).status).toBe(204);
  },
);

test("its guest cannot be given a password, and its administrator has no powers", async () => {
  const { jwt } = (await foyer.postJson("/auth/account?clientID=reader", {})).json;
  expectProblem(await foyer.signUp(newEmail(), PASSWORD, bearer(jwt)), 401, 1410);
  const { email } = await newAdmin(foyer);
  const { token } = (
    await foyer.postJson("/auth/login?clientID=admin-reader", { email, password: PASSWORD })
  ).json;
  expectProblem(await callerWith(foyer, token).post("/invite"), 401, 1410);
});

test("the key holds for a stored client at once, and survives the console's form", async () => {
  const [admin, browser, account] = [
    await newAdmin(foyer),
    await adminBrowser(foyer),
    await foyer.newAccount(),
  ];
  await admin.post("/client", { clientID: "stored" });
  const { token } = (
    await foyer.postJson("/auth/login?clientID=stored", {
      email: account.email,
      password: PASSWORD,
    })
  ).json;
  const rename = async () =>
    (await callerWith(foyer, token).put(`/account?accountID=${account.id}`, { name: "A" })).status;
  expect(await rename()).toBe(200);

  await admin.put("/client?clientID=stored", { manageAccount: false, allowedScopes: [] });
  await sendForm(browser, await browser.get("/admin/client/edit?id=stored"), { name: "Renamed" });
  expect((await admin.get("/client?clientID=stored")).json).toMatchObject({
    name: "Renamed",
    manageAccount: false,
    allowedScopes: [],
  });
  expect(await rename()).toBe(401);
});

test("its backend gets no reset token, and does not make Swiftarr's shared token read-only", async () => {
  const member = await newMember(foyer);
  const credentials = basic("admin-reader", BACKEND_SECRET);
  expect(
    (await foyer.postForm("/getPasswordResetToken", { email: member.email }, credentials)).status,
  ).toBe(401);

  const recovery = { username: member.username, recoveryKey: PASSWORD, newPassword: PASSWORD };
  expect((await foyer.postJson("/api/v3/auth/recovery", recovery, credentials)).status).toBe(200);
  const { token } = await PROTOCOLS.swiftarr.signIn(foyer, member);
  expect(
    (await callerWith(foyer, token).put(`/account?accountID=${member.id}`, { name: "A" })).status,
  ).toBe(200);
});
