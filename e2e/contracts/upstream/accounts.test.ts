import { describe, expect, test } from "vitest";
import { newAdmin, newInvite } from "../../support/admin.ts";
import { bearer, claimsOf, holderOf, newEmail, tally, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { linksIn, verifiedAccount } from "../../support/mail.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";
import { facebookUser, googleUser } from "../../support/providers.ts";
import { signInWith, visitProvider } from "../../support/upstream.ts";

const foyer = useFoyer();
const holderAfter = async (profile, options) =>
  holderOf((await signInWith(foyer, profile, options)).sent.token);
const read = async (holder) => (await foyer.readAccount(holder)).json;
const gmail = () => googleUser().email;

test("an identity is known by its subject, whatever its address becomes", async () => {
  const profile = googleUser({ name: "Ada\r\n<b>L</b>" });
  const first = await holderAfter(profile);
  expect(await read(first)).toMatchObject({
    email: profile.email,
    name: "Ada <b>L</b>",
    hasPassword: false,
    openID: [{ sub: profile.sub, iss: "https://accounts.google.com", email: profile.email }],
  });
  expect(await holderAfter({ ...profile, email: gmail() })).toMatchObject({ id: first.id });
  expect((await holderAfter(facebookUser({ id: profile.sub }))).id).not.toBe(first.id);
});

test.each([
  ["Gmail", googleUser(), true],
  ["Google's verified", googleUser({ email: newEmail() }), true],
  ["Google's unverified", googleUser({ email_verified: false }), false],
  ["Facebook's", facebookUser({ verified: true }), false],
])("whether a new account with a %s address is verified", async (_, profile, isVerified) => {
  const holder = await holderAfter(profile);
  expect(claimsOf(holder.token).email_verified).toBe(isVerified);
  expect((await read(holder)).state).toBe(isVerified ? "active" : "inactive");
});

test("parallel first sign-ins make one account", async () => {
  const email = gmail();
  const profiles = [googleUser({ email }), googleUser({ email })];
  const holders = await times(8, (index) => holderAfter(profiles[index % 2]));
  expect(new Set(holders.map(({ id }) => id)).size).toBe(1);
});

describe("an account with the same address", () => {
  test.each([
    ["Gmail", gmail(), {}],
    ["Workspace", newEmail(), { hd: "example.com" }],
  ])("is joined when it and %s have proved the mailbox", async (_, email, more) => {
    const account = await verifiedAccount(foyer, { email });
    const joined = await holderAfter(googleUser({ email: email.toUpperCase(), ...more }));
    expect(joined.id).toBe(account.id);
    expect((await read(account)).hasPassword).toBe(true);
  });

  test.each([
    ["Facebook", (email) => facebookUser({ email }), gmail()],
    ["an unverified Gmail", (email) => googleUser({ email, email_verified: false }), gmail()],
    ["Google for another mailbox", (email) => googleUser({ email }), newEmail()],
  ])("is not joined by %s", async (_, profileFor, email) => {
    const account = await verifiedAccount(foyer, { email });
    expectCallback(await signInWith(foyer, profileFor(email)), { error: "email_unavailable" });
    expect((await read(account)).openID).toEqual([]);
  });

  test("is not joined if only a provider's word verified it", async () => {
    const { email } = await holderAfter(googleUser({ email: newEmail() }));
    expectCallback(await signInWith(foyer, googleUser({ email, hd: "example.com" })), {
      error: "email_unavailable",
    });
  });

  test("that was never verified goes to the mailbox's owner, and the stranger is out", async () => {
    const stranger = await foyer.newAccount({ email: gmail() });
    const identity = facebookUser();
    await signInWith(foyer, identity, { headers: bearer(stranger.token) });
    const underWay = await visitProvider(
      foyer,
      "/auth/facebook?clientID=shop",
      facebookUser(),
      bearer(stranger.token),
    );

    const owner = await holderAfter(googleUser({ email: stranger.email }));
    expectProblem(await foyer.readAccount(stranger), 401, 1402);
    expectProblem(await foyer.signIn(stranger.email), 401, 1403);
    expect((await holderAfter(identity)).id).not.toBe(owner.id);
    expectCallback(await foyer.get(underWay.callback, { cookie: underWay.cookie }), {
      error: "token_not_found",
    });
    expect(await read(owner)).toMatchObject({
      state: "active",
      openID: [{ email: stranger.email }],
    });
  });
});

describe("connecting", () => {
  test("by Bearer adds the identity, unless it is another account's", async () => {
    const [account, other, profile] = [
      await foyer.newAccount(),
      await foyer.newAccount(),
      googleUser(),
    ];
    await signInWith(foyer, profile, { headers: bearer(account.token) });
    expect(await holderAfter(profile)).toMatchObject({ id: account.id, email: account.email });
    expectCallback(await signInWith(foyer, profile, { headers: bearer(other.token) }), {
      error: "email_unavailable",
    });
  });

  test("gives a guest the provider's address, to be verified", async () => {
    const [guest, profile] = [await foyer.newGuest(), facebookUser()];
    await signInWith(foyer, profile, { headers: bearer(guest.token) });
    expect(await read(guest)).toMatchObject({ email: profile.email, state: "inactive" });
    expect(await linksIn(foyer, profile.email, "verify")).toHaveLength(2);
  });

  test("by a token in the query first names the account, for every caller", async () => {
    const { email, token } = await foyer.newAccount();
    for (const name of ["token", "_TOKEN"]) {
      const path = `/auth/google?clientID=shop&${name}=${token}`;
      for (const answer of [
        await foyer.get(path),
        await foyer.postJson(path, {}),
        await foyer.postForm(path, { foyer_csrf: "guessed" }),
      ]) {
        expect(answer).toMatchObject({ status: 200, text: expect.stringContaining(email) });
      }
      expect((await foyer.submitPage(path, {})).location).toContain("/o/oauth2/v2/auth?");
    }
  });

  test("with a dead token is token_not_found", async () => {
    expectCallback(await foyer.get("/auth/google?clientID=shop&token=dead"), {
      error: "token_not_found",
    });
  });
});

test("a blocked account does not get in", async () => {
  const profile = googleUser();
  const { id } = await holderAfter(profile);
  await (await newAdmin(foyer)).put(`/account?accountID=${id}`, { state: "blocked" });
  for (const sameOrNew of [profile, googleUser({ email: profile.email })]) {
    expectCallback(await signInWith(foyer, sameOrNew), { error: "account_blocked" });
  }
});

test("FOYER_SIGNUP holds for newcomers, not for members", async () => {
  const member = googleUser();
  await holderAfter(member);
  const closed = await addNode(foyer, { FOYER_SIGNUP: "closed" });
  expectCallback(await signInWith(closed, facebookUser({ email: undefined })), {
    error: "signup_closed",
  });
  expectCallback(await signInWith(closed, member), { token: A_JWT });

  const byInvite = await addNode(foyer, { FOYER_SIGNUP: "invite" });
  expectCallback(await signInWith(byInvite, googleUser()), { error: "invalid_invite" });
  const code = await newInvite(foyer);
  const rivals = await times(4, () =>
    signInWith(byInvite, googleUser(), { query: `&invite=${code}` }),
  );
  expect(tally(rivals.map(({ sent }) => sent.error ?? "token"))).toEqual({
    token: 1,
    invalid_invite: 3,
  });
});

test("where verification is required, Facebook's address has to be verified", async () => {
  const strict = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "required" });
  expectCallback(await signInWith(strict, facebookUser()), { error: "email_not_verified" });
  expectCallback(await signInWith(strict, googleUser()), { token: A_JWT });
});
