import { apiAt, claimsOf, pathOf } from "../../support/api.ts";
import { newBrowser } from "../../support/session.ts";
import { signInWith } from "../../support/upstream.ts";
import { cookiesIn } from "../browsers.ts";
import { must } from "./steps.ts";

/** An identity at each upstream provider, and two sign-ins that are under way. */
export async function writeUpstream(foyer) {
  async function identity(profile) {
    const { sent } = await must(302, signInWith(foyer, profile));
    return { id: claimsOf(sent.token).sub, profile };
  }

  return {
    google: await identity({
      sub: "1001",
      email: "g@gmail.com",
      email_verified: true,
      name: "Gil",
    }),
    facebook: await identity({ id: "2002", email: "facebook@example.com", name: "Fay" }),
    atProvider: await pauseAtProvider(foyer),
    atFinishPage: await pauseAtFinishPage(foyer),
  };
}

async function pauseAtProvider(foyer) {
  const [browser, state] = [newBrowser(foyer), "away"];
  const { sent } = await must(302, browser.get(`/auth/google?clientID=shop&state=${state}`));
  return { state, request: sent, cookies: cookiesIn(browser) };
}

/** The provider gives no address, so Foyer asks for one. */
async function pauseAtFinishPage(foyer) {
  const [browser, state] = [newBrowser(foyer), "finishing"];
  const profile = { id: "3003", name: "Finn" };
  const departure = await must(302, browser.get(`/auth/facebook?clientID=shop&state=${state}`));
  const dialog = await apiAt("").postForm(departure.location, { profile: JSON.stringify(profile) });
  const { location } = await must(302, browser.get(pathOf(dialog.location)));
  return { state, profile, page: pathOf(location), cookies: cookiesIn(browser) };
}
