import { expect, test } from "vitest";
import { basic, claimsOf, pathOf } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { askForReset, useLink } from "../../support/mail.ts";
import { OPENID_SECRET, openIdClients, relyingParty } from "../../support/openid.ts";
import { googleUser } from "../../support/providers.ts";
import { adminBrowser, find, newBrowser, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";
import { visitProvider } from "../../support/upstream.ts";

const foyer = useFoyer({}, openIdClients());

test.each([
  ["staff", "access_denied", "No access to Staff Area"],
  ["vault", "second_factor_required", "A second factor is needed"],
])(
  "%s gives no token in any flow to an account that falls short",
  async (clientID, error, title) => {
    const person = await signedInBrowser(foyer);
    const { email, password } = person;
    const path = `/auth/login?clientID=${clientID}`;
    expect((await foyer.postJson(path, { email, password })).json.error).toBe(error);
    expect((await foyer.postForm(path, { email, password })).sent).toEqual({ error });
    const asBackend = await foyer.postForm(
      "/login",
      { usernameOrEmail: email, password },
      basic(clientID, OPENID_SECRET),
    );
    expect(asBackend.status).toBe(403);
    expect((await foyer.postJson(`/auth/account?clientID=${clientID}`, {})).json.error).toBe(
      "access_denied",
    );

    const browser = newBrowser(foyer);
    const app = await relyingParty(foyer, clientID);
    expect((await browser.follow(browser.signIn(person, path))).text).toContain(title);
    expect((await browser.follow(browser.post(path, { continueAs: person.id }))).text).toContain(
      title,
    );
    expect((await browser.get((await app.begin({ prompt: "none" })).path)).sent.error).toBe(
      "interaction_required",
    );
    const page = await browser.follow(browser.get((await app.begin()).path));
    expect([page.status, page.text.includes(title)]).toEqual([403, true]);
    expect((await browser.follow(browser.get(find(page, /href="([^"]+\?deny)"/)))).sent.error).toBe(
      "access_denied",
    );

    const atProvider = await visitProvider(
      foyer,
      `/auth/google?clientID=${clientID}`,
      googleUser(),
    );
    const { reset } = await askForReset(foyer, email, `clientID=${clientID}`);
    for (const { location } of [
      await foyer.get(atProvider.callback, atProvider),
      await useLink(foyer, reset, { password }),
    ]) {
      expect(pathOf(location)).toContain(`/auth/not-admitted?clientID=${clientID}`);
    }
    const issued = foyer
      .db("tokens")
      .where({ client_id: clientID })
      .whereIn("purpose", ["access", "grant"]);
    expect(await issued).toEqual([]);
  },
);

test("a member is admitted, for as long as they are one", async () => {
  const [admin, member] = [await adminBrowser(foyer), await signedInBrowser(foyer)];
  const group = (await admin.post("/admin/groups/new", { name: "Staff" })).location.split("?")[0];
  await admin.post(`${group}/add`, { email: member.email });
  const { email, password } = member;
  expect(
    claimsOf((await foyer.postJson("/auth/login?clientID=staff", { email, password })).json.token)
      .aud,
  ).toBe("staff");

  const app = await relyingParty(foyer, "staff");
  const tokens = await app.signIn(member);
  expect(tokens.claims().groups).toEqual(["Staff"]);
  await admin.post(`${group}/members/${member.id}/remove`);
  await expect(app.refresh(tokens)).rejects.toMatchObject({ error: "invalid_grant" });
  expect(await app.isActive(tokens.access_token)).toBe(false);
});

test("a sign-in with a second factor is admitted", async () => {
  const { email, password, token } = await foyer.newAccount();
  const code = await enrolTotp(foyer, token);
  const answer = await foyer.postJson("/auth/login?clientID=vault", {
    email,
    password,
    totpCode: code(),
  });
  expect(claimsOf(answer.json.token).aud).toBe("vault");
});
