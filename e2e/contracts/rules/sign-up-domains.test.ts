import { expect, test } from "vitest";
import { goToProvider } from "../../support/account-page.ts";
import { newInvite } from "../../support/admin.ts";
import { bearer, claimsOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { askForCode } from "../../support/email-code.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { askForChange, linksIn, useLink } from "../../support/mail.ts";
import { newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { googleUser } from "../../support/providers.ts";
import { alertOf, errorAt, newBrowser, signedInBrowser } from "../../support/session.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer({
  FOYER_SIGNUP_DOMAINS: "@Corp.example, bücher.example",
  FOYER_EMAIL_VERIFICATION: "off",
  FOYER_EMAIL_CODE: "on",
});

const at = (domain) => newEmail().replace("example.com", domain);
const countAccounts = async () => (await foyer.db("accounts").pluck("id")).length;

test.each(["corp.example", "CORP.example", "bücher.example", "xn--bcher-kva.example"])(
  "an address at %s makes an account, which gets no token until it is proved",
  async (domain) => {
    const email = at(domain);
    expect((await foyer.signUp(email)).json.error).toBe("email_not_verified");
    expect(
      (await foyer.postJson("/auth/login.json", { username: email, password: PASSWORD })).json
        .token,
    ).toBeUndefined();
    await expect.poll(() => foyer.smtp.received.at(-1)?.text).toContain(email);
    await useLink(foyer, pathOf(foyer.smtp.received.at(-1).links[0]));
    expect((await foyer.signIn(email)).status).toBe(200);
  },
);

test.each(["example.com", "mail.corp.example", "notcorp.example", "corp.example.com"])(
  "an address at %s is refused, and the error names the domains",
  async (domain) => {
    const { status, json } = await foyer.signUp(`corp.example+${at(domain)}`);
    expect([status, json.error]).toEqual([403, "invalid_email"]);
    expect(json.detail).toContain("corp.example or ");
  },
);

test("no protocol or method gets round it, not even with an invite", async () => {
  const before = await countAccounts();
  for (const [name, { signUp }] of Object.entries(PROTOCOLS)) {
    expect(await signUp(foyer, newPerson(), { invite: await newInvite(foyer) }), name).toBe(false);
  }
  expect(await foyer.postJson("/auth/account", {})).toMatchObject({
    status: 403,
    json: { detail: expect.stringContaining("FOYER_SIGNUP_DOMAINS") },
  });
  expect((await foyer.postJson("/auth/code?clientID=shop", { email: newEmail() })).status).toBe(
    403,
  );
  const hosted = await newBrowser(foyer).signIn(newPerson(), "/auth/signup?clientID=shop");
  expect(errorAt(hosted, "email")).toContain("corp.example");
  const browser = newBrowser(foyer);
  const departure = browser.get("/auth/google?clientID=shop&hosted=1");
  expect(alertOf(await goToProvider(browser, departure, googleUser()))).toContain("corp.example");
  expect(await countAccounts()).toBe(before);
});

test("a provider's word counts only where it runs the mailbox", async () => {
  const vouched = await signInWith(foyer, googleUser({ email: at("corp.example") }));
  expect(vouched.sent.error).toBe("email_not_verified");
  const hosted = await signInWith(
    foyer,
    googleUser({ email: at("corp.example"), hd: "corp.example" }),
  );
  expect(hosted.sent.token).toBeDefined();
});

test("an account that the operator made elsewhere signs in, and can move only to an allowed address", async () => {
  const owner = await signedInBrowser(foyer);
  const asked = await askForCode(foyer, owner.email);
  expect(
    (await foyer.postJson(asked.path, { challenge: asked.challenge, code: asked.code })).status,
  ).toBe(200);
  expect(errorAt(await owner.post("/account/email", { email: newEmail() }), "email")).toContain(
    "corp.example",
  );
  const email = at("corp.example");
  await owner.post("/account/email", { email });
  await useLink(foyer, (await linksIn(foyer, email, "confirmChange"))[0]);
  expect((await foyer.signIn(email)).status).toBe(200);
});

test("a sign-up cannot be corrected to another domain", async () => {
  const [browser, email] = [newBrowser(foyer), at("corp.example")];
  await browser.signIn({ email }, "/auth/signup?clientID=shop");
  const corrected = await browser.post(`/auth/verify-email/correct?clientID=shop&of=${email}`, {
    email: newEmail(),
  });
  expect(errorAt(corrected, "email")).toContain("corp.example");
});

test("an older guest, and a change that was asked for earlier, get no address elsewhere", async () => {
  const before = await addNode(foyer, { FOYER_SIGNUP_DOMAINS: "" });
  const guest = await before.newGuest();
  const added = await foyer.signUp(newEmail(), PASSWORD, bearer(guest.token));
  expect(added.json.error).toBe("invalid_email");
  const connected = await signInWith(foyer, googleUser(), { headers: bearer(guest.token) });
  expect(claimsOf(connected.sent.token)).toMatchObject({ sub: guest.id, email: null });

  const { confirm } = await askForChange(before, await before.newAccount(), newEmail());
  expect((await useLink(foyer, confirm)).status).toBe(410);
});
