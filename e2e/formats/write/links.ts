import { bearer, claimsOf } from "../../support/api.ts";
import { followLink } from "../browsers.ts";
import { mailedLink, newMember, person } from "./people.ts";
import { must } from "./steps.ts";

/** A pending one-time token of each purpose, each on an account of its own. */
export async function writeLinks(foyer, administrator) {
  const { email, password } = person("unverified");
  const { token } = (await must(200, foyer.signUp(email, password))).json;
  const link = await mailedLink(foyer, email, /^Confirm your email address/);

  const forgetful = await newMember(foyer, "forgetful");
  const state = "cart";
  await foyer.get(`/auth/password-reset?clientID=shop&state=${state}&email=${forgetful.email}`);
  const reset = await mailedLink(foyer, forgetful.email, /^Reset your password/);

  const helped = await newMember(foyer, "helped");
  const asAdministrator = bearer(administrator.token);
  const { json } = await foyer.postJson(
    "/getPasswordResetToken",
    { email: helped.email },
    asAdministrator,
  );

  const changed = await askForChange(foyer, "changed");
  await must(200, followLink(foyer, changed.confirm));
  return {
    verification: { id: claimsOf(token).sub, token, link },
    reset: { ...forgetful, state, link: reset },
    resetToken: { ...helped, resetToken: json.token.tokenValue },
    pendingChange: await askForChange(foyer, "changing"),
    confirmedChange: changed,
  };
}

async function askForChange(foyer, username) {
  const member = await newMember(foyer, username);
  const newEmail = `${username}@new.example`;
  await must(200, foyer.postJson("/auth/change-email", { email: newEmail }, bearer(member.token)));
  return {
    ...member,
    newEmail,
    confirm: await mailedLink(foyer, newEmail, /^Confirm your new email address/),
    undo: await mailedLink(foyer, member.email, /is being changed$/),
  };
}
