import { pathOf } from "../../support/api.ts";
import { cookiesOf } from "../../support/upstream.ts";
import { askAsProxy } from "../browsers.ts";
import { browserOf } from "./people.ts";
import { must } from "./steps.ts";

const PAGE = "https://docs.example/handbook";

/** A proxy session for the guarded site, and a code that is on its way there. */
export async function writeForwardAuth(foyer, member) {
  const browser = await browserOf(foyer, member);

  async function fetchCode() {
    const refused = await must(302, askAsProxy(foyer, PAGE));
    const { location } = await must(302, browser.follow(browser.get(pathOf(refused.location))));
    return { address: location, cookie: cookiesOf(refused) };
  }

  const { address, cookie } = await fetchCode();
  const pass = cookiesOf(await must(302, askAsProxy(foyer, address, cookie)));
  await must(200, askAsProxy(foyer, PAGE, pass));
  return { page: PAGE, pass, code: await fetchCode() };
}
