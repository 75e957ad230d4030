import { expect, test } from "vitest";
import { connect, goToProvider } from "../../support/account-page.ts";
import { bearer, holderOf, newEmail, PASSWORD } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import {
  allMailTo,
  askForChange,
  askForReset,
  linksIn,
  resetPassword,
  SUBJECTS,
  useLink,
} from "../../support/mail.ts";
import { checkToken, newPerson, PROTOCOLS } from "../../support/protocols.ts";
import { facebookUser, googleUser } from "../../support/providers.ts";
import { adminBrowser, alertOf, errorAt, newBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";
import { signInWith } from "../../support/upstream.ts";

const foyer = useFoyer();
const NEW_PASSWORD = "chosen by the mailbox's owner";

/** A Swiftarr account with TOTP, which has got an address from a provider that did not verify it. */
async function olderAccount(profileWith = facebookUser, node = foyer) {
  const person = { username: newPerson().username, password: PASSWORD };
  await PROTOCOLS.swiftarr.signUp(node, person);
  const { token } = await PROTOCOLS.swiftarr.signIn(node, person);
  const code = await enrolTotp(node, token);
  const profile = profileWith();
  await signInWith(node, profile, { headers: bearer(token) });
  const id = (await checkToken(node, token)).accountID;
  expect((await node.readAccount({ id, token })).json.email).toBe(profile.email);
  return { ...person, id, token, code, address: profile.email };
}

async function expectIntact(older, node = foyer) {
  expect((await node.readAccount(older)).json).toMatchObject({
    email: null,
    state: "active",
    hasTOTP: true,
  });
  expect(
    (await PROTOCOLS.auth1.signIn(node, older, { totpCode: older.code() })).token,
  ).toBeDefined();
}

test.each([
  ["Facebook", facebookUser],
  ["Google", () => googleUser({ email_verified: false })],
])("a reset gives only the address back, after connecting %s", async (_, profileWith) => {
  const older = await olderAccount(profileWith);
  const { reset } = await askForReset(foyer, older.address);
  expect((await foyer.get(reset)).text).not.toContain('type="password"');

  const done = await useLink(foyer, reset, { password: NEW_PASSWORD });
  expect([done.status, done.cookies, done.text]).toEqual([
    200,
    [],
    expect.stringContaining("address has been removed"),
  ]);
  await expectIntact(older);
  expect((await foyer.newAccount({ email: older.address })).id).not.toBe(older.id);
  expect((await useLink(foyer, reset, { password: NEW_PASSWORD })).status).toBe(410);
});

test("the same holds with verification off, and for a guest who typed the address", async () => {
  const node = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" });
  const guest = await node.newGuest();
  const { email } = await node.newAccount({ headers: bearer(guest.token) });
  expect((await resetPassword(node, email, NEW_PASSWORD)).location).toBeNull();
  expect((await node.readAccount(guest)).json.email).toBeNull();
});

test("a guest who confirms the address can reset, even with verification off", async () => {
  const node = await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "off" });
  const guest = await node.newGuest();
  const { email } = await node.newAccount({ headers: bearer(guest.token) });
  await node.postForm("/auth/verify-email?clientID=shop", { email });
  await useLink(node, (await linksIn(node, email, "verify"))[0]);
  expect(holderOf((await resetPassword(node, email, NEW_PASSWORD)).sent.token).id).toBe(guest.id);
});

test("Google, which runs the mailbox, gets an account of its own", async () => {
  const owner = googleUser();
  const older = await olderAccount(() => facebookUser({ email: owner.email }));
  const newer = holderOf((await signInWith(foyer, owner)).sent.token);
  expect([newer.email, newer.id === older.id]).toEqual([owner.email, false]);
  await expectIntact(older);
});

test("“this was not me” leaves the account its password", async () => {
  const older = await olderAccount();
  await useLink(foyer, (await linksIn(foyer, older.address, "verify"))[1]);
  await expectIntact(older);
});

test("confirming the address takes the account's password, or the reset would follow", async () => {
  const older = await olderAccount();
  const [verify] = await linksIn(foyer, older.address, "verify");
  const state = async () => (await foyer.readAccount(older)).json.state;
  expect(errorAt(await useLink(foyer, verify), "password")).toMatch(/Enter a password/);
  expect(errorAt(await useLink(foyer, verify, { password: "a guess" }), "password")).toMatch(
    /not right/,
  );
  expect(await state()).toBe("inactive");

  await useLink(foyer, verify, { password: PASSWORD });
  expect(await state()).toBe("active");
  expect((await resetPassword(foyer, older.address, NEW_PASSWORD)).location).toMatch(/second-step/);
});

test("the account's own browser confirms it without the password", async () => {
  const person = { username: newPerson().username, password: PASSWORD };
  await PROTOCOLS.signal.signUp(foyer, person);
  const [browser, profile] = [newBrowser(foyer), facebookUser()];
  await browser.signIn({ email: person.username });
  await connect(browser, "facebook", profile);
  const [verify] = await linksIn(foyer, profile.email, "verify");
  expect((await browser.post(verify)).status).toBe(200);
  expect((await browser.get("/account")).text).not.toContain("Not confirmed");
});

test("a change of address sends it no undo link, and frees it at once", async () => {
  const older = await olderAccount();
  const { confirm } = await askForChange(foyer, { token: older.token }, newEmail());
  await useLink(foyer, confirm);
  const subjects = (await allMailTo(foyer, older.address)).map(({ subject }) => subject);
  expect(subjects).toContainEqual(expect.stringMatching(SUBJECTS.verify));
  expect(subjects).not.toContainEqual(expect.stringMatching(SUBJECTS.undoChange));
  expect((await foyer.signUp(older.address)).status).toBe(200);
});

test("an administrator is told that no reset can be sent there", async () => {
  const [admin, older] = [await adminBrowser(foyer), await olderAccount()];
  expect(alertOf(await admin.post(`/admin/accounts/${older.id}/reset`))).toMatch(
    /has not verified this email address/,
  );
});

test("in strict mode, the mailbox alone does not confirm a guest's address either", async () => {
  const node = await addNode(foyer, { FOYER_STRICT: "on" });
  const [typing, connecting, browser, profile] = [
    await node.newGuest(),
    await node.newGuest(),
    newBrowser(node),
    facebookUser(),
  ];
  const { email } = await node.newAccount({ headers: bearer(typing.token) });
  await goToProvider(
    browser,
    browser.get("/auth/facebook?clientID=shop", { headers: bearer(connecting.token) }),
    profile,
  );
  const [[typed], [connected]] = [
    await linksIn(node, email, "verify"),
    await linksIn(node, profile.email, "verify"),
  ];
  const states = () =>
    Promise.all(
      [typing, connecting].map(async (guest) => (await node.readAccount(guest)).json.state),
    );

  await useLink(node, typed);
  expect(alertOf(await useLink(node, connected))).toMatch(/First sign in/);
  expect(await states()).toEqual(["inactive", "inactive"]);
  await Promise.all([useLink(node, typed, { password: PASSWORD }), browser.post(connected)]);
  expect(await states()).toEqual(["active", "active"]);
});
