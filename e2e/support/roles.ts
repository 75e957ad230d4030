import { setRank } from "../../src/core/features/administration/account-support.ts";
import { createGroup, setGroups } from "../../src/core/features/administration/manage-groups.ts";
import { createEndpoint } from "../../src/core/features/delivery/manage-webhooks.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { findAccountByUuid } from "../../src/core/services/accounts/store.ts";
import { callerWith } from "./admin.ts";
import { newAuthenticator } from "./authenticator.ts";
import { find, signedInBrowser } from "./session.ts";

/** A browser with this role. `api` calls the resources with its token for an admin client. */
export async function browserWithRole(foyer, role) {
  const browser = await signedInBrowser(foyer);
  await setRank(foyer.core, OPERATOR, browser.id, role);
  const { token } = (await foyer.signIn(browser.email)).json;
  return { ...browser, token, api: callerWith(foyer, token) };
}

export const stored = (foyer, { id }) => findAccountByUuid(foyer.db, id);

/** Makes a group, which is then the only one of these accounts. */
export async function groupOf(foyer, name, members, permissions = []) {
  const { group } = await createGroup(foyer.core, OPERATOR, name, { permissions });
  for (const { id } of members) {
    await setGroups(foyer.core, OPERATOR, id, () => [group.id]);
  }
  return group;
}

/** Returns the passkey's ID. FOYER_URL has to have a host name. */
export async function addPasskey(foyer, browser, name) {
  const page = await browser.get("/account/passkeys/new");
  const options = JSON.parse(find(page, /creation="([^"]+)"/));
  const credential = newAuthenticator(foyer.core.settings.url.base).create(options);
  await browser.post("/account/passkeys/new", { name, credential });
  const { id } = await stored(foyer, browser);
  return (await foyer.db("passkeys").where({ account_id: id, name }).first()).id;
}

/** For a route's parameter. It is off, and its URL has a key that only an administrator may see. */
export function idleWebhook({ core, url }) {
  return createEndpoint(core, OPERATOR, { url: `${url}/hook/key-in-a-url`, isEnabled: false });
}
