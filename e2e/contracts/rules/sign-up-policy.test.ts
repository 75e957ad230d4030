import { expect, test } from "vitest";
import { newInvite } from "../../support/admin.ts";
import { newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer({ FOYER_SIGNUP: "invite" });
const signUp = (invite, email = newEmail(), password = PASSWORD) =>
  foyer.postJson("/auth/signup?clientID=shop", { email, password, invite });

test("with FOYER_SIGNUP=invite, sign-up takes an invite from the query or the body", async () => {
  expectProblem(await signUp(undefined), 403, 1453, "invalid_invite");
  expect((await signUp(` ${(await newInvite(foyer)).toUpperCase()} `)).status).toBe(200);

  const path = `/auth/signup?clientID=shop&invite=${await newInvite(foyer)}`;
  expectCallback(await foyer.postForm(path, { email: newEmail(), password: PASSWORD }), {
    token: A_JWT,
  });
});

test("an invite admits one of many parallel sign-ups", async () => {
  const invite = await newInvite(foyer);
  const responses = await times(10, () => signUp(invite));
  expect(tally(responses.map(({ json }) => json.error ?? "token"))).toEqual({
    token: 1,
    invalid_invite: 9,
  });
});

test("a refused sign-up does not spend its invite", async () => {
  const email = newEmail();
  const invites = await times(6, () => newInvite(foyer));
  expectProblem(await signUp(invites[0], email, "short"), 400, 1251);

  const rivals = await Promise.all(invites.map((invite) => signUp(invite, email)));
  const unspent = invites.filter((_, index) => rivals[index].status !== 200);
  const retries = await Promise.all(unspent.map((invite) => signUp(invite)));
  expect(tally(retries.map(({ status }) => status))).toEqual({ 200: 5 });
});

test("with FOYER_SIGNUP=closed nobody signs up, and members still sign in", async () => {
  const email = newEmail();
  await signUp(await newInvite(foyer), email);
  const closed = await addNode(foyer, { FOYER_SIGNUP: "closed" });
  const fields = { email: newEmail(), password: PASSWORD, invite: await newInvite(foyer) };

  expectProblem(
    await closed.postJson("/auth/signup?clientID=shop", fields),
    403,
    1453,
    "signup_closed",
  );
  expectCallback(await closed.postForm("/auth/signup?clientID=shop", fields), {
    error: "signup_closed",
  });
  expect((await closed.get("/auth/signup?clientID=shop")).status).toBe(403);
  expect((await closed.get("/auth/login?clientID=shop")).text).not.toContain("/auth/signup");
  expect((await closed.signIn(email)).status).toBe(200);
});
