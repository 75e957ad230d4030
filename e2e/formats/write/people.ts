import { claimsOf } from "../../support/api.ts";
import { newBrowser } from "../../support/session.ts";
import { followLink } from "../browsers.ts";
import { must } from "./steps.ts";

export function person(username) {
  return { username, email: `${username}@example.com`, password: `${username} has seven lanterns` };
}

export async function mailedLink(foyer, address, subject) {
  return (await foyer.smtp.nextMail(address, subject)).links[0];
}

export async function tokenFor(foyer, { email, password }, clientID = "shop") {
  const signIn = foyer.postJson(`/auth/login?clientID=${clientID}`, { email, password });
  return (await must(200, signIn)).json.token;
}

/** With a username and a verified address, which reaches every protocol. */
export async function newMember(foyer, username) {
  const member = person(username);
  await must(200, foyer.postForm("/register", member));
  await must(
    200,
    followLink(foyer, await mailedLink(foyer, member.email, /^Confirm your email address/)),
  );
  const token = await tokenFor(foyer, member);
  return { ...member, id: claimsOf(token).sub, token };
}

export async function browserOf(foyer, member) {
  const browser = newBrowser(foyer);
  await must(302, browser.signIn(member));
  return browser;
}
