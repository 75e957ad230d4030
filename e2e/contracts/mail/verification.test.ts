import { describe, expect, test } from "vitest";
import { bearer, claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { allMailTo, linksIn, useLink } from "../../support/mail.ts";
import { A_JWT, expectCallback, expectProblem } from "../../support/problems.ts";

const resend = (foyer, email) => foyer.postJson("/auth/verify-email?clientID=shop", { email });

describe("FOYER_EMAIL_VERIFICATION=send", () => {
  const foyer = useFoyer();

  test("an account signs in while inactive, and its link makes it active", async () => {
    const account = await foyer.newAccount();
    expect((await foyer.readAccount(account)).json.state).toBe("inactive");
    expect(claimsOf(account.token).email_verified).toBe(false);

    const [verify] = await linksIn(foyer, account.email, "verify");
    const done = await useLink(foyer, verify);
    expect(done).toMatchObject({ status: 200, location: null });
    expect((await foyer.readAccount(account)).json.state).toBe("active");
    expect(claimsOf((await foyer.signIn(account.email)).json.token).email_verified).toBe(true);
  });

  test("a resent link works beside the first, and verifying ends both", async () => {
    const { email } = await foyer.newAccount();
    const [first, deny] = await linksIn(foyer, email, "verify");
    await resend(foyer, ` ${email.toUpperCase()}`);
    const [second] = await linksIn(foyer, email, "verify");

    expect((await foyer.get(first)).status).toBe(200);
    expect((await useLink(foyer, second)).status).toBe(200);
    expect((await useLink(foyer, deny)).status).toBe(410);
    expect((await resend(foyer, email)).status).toBe(200);
    expect(await allMailTo(foyer, email)).toHaveLength(2);
  });

  test("“this was not me” ends the stranger's account, and frees the address", async () => {
    const stranger = await foyer.newAccount();
    const [, deny] = await linksIn(foyer, stranger.email, "verify");
    expect((await useLink(foyer, deny)).status).toBe(200);

    expectProblem(await foyer.readAccount(stranger), 401, 1401);
    expectProblem(await foyer.signIn(stranger.email), 404, 1404);
    expect((await foyer.newAccount({ email: stranger.email })).id).not.toBe(stranger.id);
  });

  test("“this was not me” leaves a guest the account that they had before", async () => {
    const guest = await foyer.newGuest();
    const member = await foyer.newAccount({ headers: bearer(guest.token) });
    await useLink(foyer, (await linksIn(foyer, member.email, "verify"))[1]);

    expectProblem(await foyer.signIn(member.email), 404, 1404);
    expect((await foyer.readAccount(guest)).json).toMatchObject({
      email: null,
      hasPassword: false,
      state: "active",
    });
  });
});

describe("FOYER_EMAIL_VERIFICATION=required", () => {
  const foyer = useFoyer({ FOYER_EMAIL_VERIFICATION: "required" });

  test("no caller gets a token before the address is verified", async () => {
    const fields = { email: newEmail(), password: PASSWORD };
    const signIn = "/auth/login?clientID=shop";
    expectCallback(await foyer.postForm("/auth/signup?clientID=shop", fields), {
      error: "email_not_verified",
    });
    expectProblem(await foyer.postJson(signIn, fields), 403, 1452, "email_not_verified");
    expectProblem(await foyer.signIn(fields.email, "a wrong guess"), 401, 1403);
    expect((await foyer.submitPage(signIn, fields)).text).toContain("<h1>Check your mail</h1>");

    await useLink(foyer, (await linksIn(foyer, fields.email, "verify"))[0]);
    expectCallback(await foyer.postForm(signIn, fields), { token: A_JWT });
  });
});

describe("FOYER_EMAIL_VERIFICATION=off", () => {
  const foyer = useFoyer({ FOYER_EMAIL_VERIFICATION: "off" });

  test("an account is active and gets no mail, and its token claims no proof", async () => {
    const account = await foyer.newAccount();
    await resend(foyer, account.email);
    expect((await foyer.readAccount(account)).json.state).toBe("active");
    expect(claimsOf(account.token).email_verified).toBe(false);
    expect(await allMailTo(foyer, account.email)).toEqual([]);
  });
});
