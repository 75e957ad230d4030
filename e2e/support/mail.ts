import { expect } from "vitest";
import { bearer, PASSWORD, pathOf } from "./api.ts";

export const SUBJECTS = {
  verify: /^Confirm your email address/,
  reset: /^Reset your password/,
  confirmChange: /^Confirm your new email address/,
  undoChange: /is being changed$/,
  code: /^Your sign-in code/,
  newBrowser: /^New sign-in/,
  invite: /^You are invited/,
};

/** The paths of the links in the next mail of this kind. */
export async function linksIn(foyer, address, kind) {
  return (await foyer.smtp.nextMail(address, SUBJECTS[kind])).links.map(pathOf);
}

/** All that was sent to an address, once the outbox is empty. */
export async function allMailTo(foyer, address) {
  await expect.poll(() => foyer.db("outbox").whereNotNull("due_at").pluck("id")).toEqual([]);
  return foyer.smtp.received.filter(({ recipients }) => recipients.includes(address));
}

/** Sends the form of a link's page, from a browser with no cookies. */
export function useLink(foyer, link, fields = {}) {
  return foyer.postForm(link, { foyer_csrf: "", ...fields });
}

export async function verifiedAccount(foyer, details) {
  const account = await foyer.newAccount(details);
  const [link] = await linksIn(foyer, account.email, "verify");
  await useLink(foyer, link);
  return account;
}

export async function askForReset(foyer, email, query = "clientID=shop") {
  await foyer.get(`/auth/password-reset?${query}&email=${encodeURIComponent(email)}`);
  const [reset, abort] = await linksIn(foyer, email, "reset");
  return { reset, abort };
}

export async function resetPassword(foyer, email, password = PASSWORD) {
  return useLink(foyer, (await askForReset(foyer, email)).reset, { password });
}

export async function askForChange(foyer, { email, token }, newEmail) {
  const { status } = await foyer.postJson("/auth/change-email", { email: newEmail }, bearer(token));
  expect(status).toBe(200);
  const [confirm] = await linksIn(foyer, newEmail, "confirmChange");
  const [undo] = email ? await linksIn(foyer, email, "undoChange") : [];
  return { confirm, undo };
}
