import { describe, expect, test } from "vitest";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { bearer, claimsOf, holderOf, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { linksIn } from "../../support/mail.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";
import { facebookUser, googleUser } from "../../support/providers.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const emptyPost = (path, node = foyer) => node.request(path, { method: "POST" });

describe("an anonymous account", () => {
  test("comes with a token for a hundred years", async () => {
    const { status, json } = await emptyPost("/auth/account");
    const { sub, iat, exp, email } = claimsOf(json.jwt);
    expect(status).toBe(201);
    expect(json).toEqual({ jwt: A_JWT, token: json.jwt, accountID: sub, iat, exp });
    expect({ email, years: (exp - iat) / 86_400 / 365.25 }).toEqual({ email: null, years: 100 });
  });

  test("goes to a client's callback, unless JSON is wished for", async () => {
    expectCallback(await emptyPost("/auth/account?clientID=brief&state=s"), {
      token: A_JWT,
      state: "s",
    });
    expect(claimsOf((await foyer.postJson("/auth/account?clientID=shop", {})).json.jwt).aud).toBe(
      "shop",
    );
    expectProblem(await foyer.postJson("/auth/account?clientID=nobody", {}), 404, 1102);
  });

  test("obeys FOYER_SIGNUP, but for an administrator", async () => {
    const admin = await newAdmin(foyer);
    const [closed, byInvite] = [
      await addNode(foyer, { FOYER_SIGNUP: "closed" }),
      await addNode(foyer, { FOYER_SIGNUP: "invite" }),
    ];
    expectProblem(await emptyPost("/auth/account", closed), 403, 1453, "signup_closed");
    expectProblem(await emptyPost("/auth/account", byInvite), 403, 1453, "invalid_invite");
    expect((await callerWith(closed, admin.token).post("/auth/account")).status).toBe(201);

    const [{ invite }] = (await admin.post("/invite")).json._embedded["ec:invite"];
    expect((await emptyPost(`/auth/account?invite=${invite}`, byInvite)).status).toBe(201);
  });

  test("gets permissions from an administrator only", async () => {
    const wish = { name: "Nightly job", permissions: ["*"] };
    const user = callerWith(foyer, (await foyer.newAccount()).token);
    expectProblem(await foyer.postJson("/auth/account", wish), 401, 1410);
    expectProblem(await user.post("/auth/account", wish), 401, 1410);

    const { jwt } = (await (await newAdmin(foyer)).post("/auth/account", wish)).json;
    expect((await foyer.readAccount(holderOf(jwt))).json).toMatchObject(wish);
    expect((await callerWith(foyer, jwt).get("/account")).status).toBe(200);
  });
});

describe("a sign-up with a token", () => {
  test("gives a guest an address to verify and a password, even while sign-up is closed", async () => {
    const guest = await foyer.newGuest();
    const closed = await addNode(foyer, { FOYER_SIGNUP: "closed" });
    const member = await closed.newAccount({ headers: bearer(guest.token) });

    expect(holderOf((await foyer.signIn(member.email)).json.token).id).toBe(guest.id);
    expect((await foyer.readAccount(guest)).json.state).toBe("inactive");
    expect(await linksIn(foyer, member.email, "verify")).toHaveLength(2);
  });

  test("gives an account from Google a password, and never another address", async () => {
    const viaGoogle = holderOf((await signInWith(foyer, googleUser())).sent.token);
    const signUp = (email) => foyer.signUp(email, PASSWORD, bearer(viaGoogle.token));
    expectProblem(await signUp(newEmail()), 400, 1211, "invalid_email");
    expect(holderOf((await signUp(undefined)).json.token)).toMatchObject({ id: viaGoogle.id });
    expect((await foyer.signIn(viaGoogle.email)).status).toBe(200);
  });

  test("sets one first password under parallel use, and takes no address that is in use", async () => {
    const guest = await foyer.newGuest();
    const signUp = (email) => foyer.signUp(email, PASSWORD, bearer(guest.token));
    expectProblem(await signUp((await foyer.newAccount()).email), 403, 1351);
    const answers = await times(5, () => signUp(newEmail()));
    const isGuests = ({ json }) => Boolean(json.token) && holderOf(json.token).id === guest.id;
    expect(tally(answers.map(isGuests))).toEqual({ true: 1, false: 4 });
  });

  test("on the hosted page ends every earlier authenticator, as a stranger may have planted the link", async () => {
    const guest = await foyer.newGuest();
    await signInWith(foyer, facebookUser({ email: undefined }), { headers: bearer(guest.token) });
    const fields = { email: newEmail(), password: PASSWORD };
    const { sent } = await foyer.submitPage(
      `/auth/signup?clientID=shop&token=${guest.token}`,
      fields,
    );
    expect((await foyer.readAccount(holderOf(sent.token))).json).toMatchObject({
      accountID: guest.id,
      openID: [],
    });
    expectProblem(await foyer.readAccount(guest), 401, 1402);
  });
});
