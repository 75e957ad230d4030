import { newBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";
import { cookiesIn, SHOP } from "../browsers.ts";
import { browserOf, newMember } from "./people.ts";
import { must } from "./steps.ts";

/** Two sign-ins that wait for the second factor. */
export async function writePausedSignIns(foyer) {
  async function pause(member, browser, begin) {
    const { secret } = await enrolTotp(foyer, member.token);
    const state = `state of ${member.username}`;
    const { location } = await must(302, begin(`${SHOP}&${new URLSearchParams({ state })}`));
    return { id: member.id, secret, state, page: location, cookies: cookiesIn(browser) };
  }

  const [typing, fresh] = [await newMember(foyer, "typing"), newBrowser(foyer)];
  const continuing = await newMember(foyer, "continuing");
  // Its session is from before the second factor, so "Continue as" asks for a code.
  const signedIn = await browserOf(foyer, continuing);
  return {
    afterPassword: await pause(typing, fresh, (path) => fresh.signIn(typing, path)),
    afterContinueAs: await pause(continuing, signedIn, (path) =>
      signedIn.post(path, { continueAs: continuing.id }),
    ),
  };
}
