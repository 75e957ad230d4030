import { expect, test } from "vitest";
import { bearer, holderOf, newEmail, tally } from "../../support/api.ts";
import { parallelNodes, useFoyer } from "../../support/foyer.ts";
import {
  askForChange,
  askForReset,
  resetPassword,
  useLink,
  verifiedAccount,
} from "../../support/mail.ts";
import { expectProblem } from "../../support/problems.ts";
import { facebookUser } from "../../support/providers.ts";
import { signInWith } from "../../support/upstream.ts";

const DAY = 86_400_000;
const foyer = useFoyer();
const isFree = async (email) => (await foyer.get(`/auth/email?email=${email}`)).json.available;
const read = async (account) => (await foyer.readAccount(account)).json;

/** Changes the address all the way, and returns the account as it then is. */
async function change(account, email = newEmail()) {
  const { confirm, undo } = await askForChange(foyer, account, email);
  expect((await useLink(foyer, confirm)).status).toBe(200);
  return { ...account, email, undo };
}

test("the address changes when the new one confirms, and not before", async () => {
  const account = await foyer.newAccount();
  const email = `New+${newEmail()}`;
  const { confirm } = await askForChange(foyer, account, email);
  expect(await read(account)).toMatchObject({ email: account.email, hasPendingEmail: true });

  await useLink(foyer, confirm);
  expect(await read(account)).toMatchObject({ email, hasPendingEmail: false, state: "active" });
  expect((await foyer.signIn(email)).status).toBe(200);
  expectProblem(await foyer.signIn(account.email), 404, 1404);
});

test("a form gets a page, and a program a problem", async () => {
  const { token } = await foyer.newAccount();
  const taken = (await foyer.newAccount()).email;
  const post = (email, headers) => foyer.postJson("/auth/change-email", { email }, headers);

  expect(
    await foyer.postForm("/auth/change-email", { email: newEmail() }, bearer(token)),
  ).toMatchObject({
    status: 200,
    type: "text/html",
  });
  expect((await foyer.postForm("/auth/change-email", { email: newEmail() })).status).toBe(401);
  expectProblem(await post(newEmail()), 401, 1400);
  expectProblem(await post(taken, bearer(token)), 403, 1351, "email_unavailable");
  expectProblem(await post("a@b.example\r\nBcc: c@d.example", bearer(token)), 400, 1211);
});

test("the old address cancels a change that is not confirmed", async () => {
  const account = await foyer.newAccount();
  const { confirm, undo } = await askForChange(foyer, account, newEmail());
  expect((await useLink(foyer, undo)).text).toContain("Change cancelled");

  expect((await useLink(foyer, confirm)).status).toBe(410);
  expect(await read(account)).toMatchObject({ email: account.email, hasPendingEmail: false });
});

test("an undo takes the account back from a thief, and offers a reset", async () => {
  const owner = await verifiedAccount(foyer);
  const ownIdentity = facebookUser();
  await signInWith(foyer, ownIdentity, { headers: bearer(owner.token) });
  foyer.clock.advance(1);

  const stolen = await change(owner);
  const thief = holderOf(
    (await resetPassword(foyer, stolen.email, "the thief's own words")).sent.token,
  );
  await signInWith(foyer, facebookUser(), { headers: bearer(thief.token) });
  const later = await change(thief);
  const { reset: thiefsReset } = await askForReset(foyer, later.email);

  const undone = await useLink(foyer, stolen.undo);
  expectProblem(await foyer.readAccount(thief), 401, 1402);
  expectProblem(await foyer.signIn(owner.email, "the thief's own words"), 401, 1403);
  expect((await foyer.get(later.undo)).status).toBe(410);
  expect((await foyer.get(thiefsReset)).status).toBe(410);
  expect(await isFree(stolen.email)).toBe(true);

  const reset = /href="([^"]*password-reset[^"]*)"/.exec(undone.text)[1].replaceAll("&amp;", "&");
  await useLink(foyer, reset, { password: "the owner's new words" });
  const { token } = (await foyer.signIn(owner.email, "the owner's new words")).json;
  expect(await read({ ...owner, token })).toMatchObject({
    email: owner.email,
    state: "active",
    openID: [{ sub: ownIdentity.id }],
  });
});

test("a later undo does not void an earlier one", async () => {
  const owner = await verifiedAccount(foyer);
  const first = await change(owner);
  await useLink(foyer, (await change(first)).undo);

  expect((await useLink(foyer, first.undo)).status).toBe(200);
  expect((await foyer.signIn(owner.email)).status).toBe(200);
});

test("the link against a replaced request undoes the one that replaced it", async () => {
  const owner = await verifiedAccount(foyer);
  const replaced = await askForChange(foyer, owner, newEmail());
  await change(owner);

  expect((await foyer.get(replaced.confirm)).status).toBe(410);
  expect((await useLink(foyer, replaced.undo)).text).toContain("Email address restored");
  expect((await foyer.signIn(owner.email)).status).toBe(200);
});

test("the old address is reserved, and its link valid, for seven days from the change", async () => {
  const owner = await foyer.newAccount();
  const { confirm, undo } = await askForChange(foyer, owner, newEmail());
  foyer.clock.advance(DAY - 1);
  await useLink(foyer, confirm);

  foyer.clock.advance(7 * DAY - 1);
  expectProblem(await foyer.signUp(owner.email), 403, 1351);
  expect((await foyer.get(undo)).status).toBe(200);
  foyer.clock.advance(1);
  expect((await foyer.get(undo)).status).toBe(410);
  expect((await foyer.signUp(owner.email)).status).toBe(200);
});

test("an account may go back to its reserved address", async () => {
  const owner = await foyer.newAccount();
  await change(await change(owner), owner.email);
  expect((await read(owner)).email).toBe(owner.email);
});

test("links to the old address end with the change, and a reset ends a pending change", async () => {
  const owner = await verifiedAccount(foyer);
  const { reset } = await askForReset(foyer, owner.email);
  const moved = await change(owner);
  expect((await foyer.get(reset)).status).toBe(410);

  const { confirm } = await askForChange(foyer, moved, newEmail());
  await resetPassword(foyer, moved.email);
  expect((await foyer.get(confirm)).status).toBe(410);
});

test("of accounts that confirm one address at once, one gets it", async () => {
  const nodes = await parallelNodes(foyer);
  const email = newEmail();
  const links = [];
  for (let count = 0; count < 4; count++) {
    links.push((await askForChange(foyer, await foyer.newGuest(), email)).confirm);
  }
  const answers = await Promise.all(links.map((link, index) => useLink(nodes[index % 2], link)));
  expect(tally(answers.map(({ status }) => status))).toEqual({ 200: 1, 403: 3 });
});
