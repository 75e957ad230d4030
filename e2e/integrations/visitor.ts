import { editAccount } from "../../src/core/features/account/edit-account.ts";
import { createVerifiedAccount } from "../../src/core/features/administration/create-verified-account.ts";
import { createGroup, setGroups } from "../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { parseUsername } from "../../src/core/model/username.ts";
import { lockAccount, updateAccount } from "../../src/core/services/accounts/store.ts";
import { apiAt, newEmail, PASSWORD } from "../support/api.ts";
import { find, formOn, newBrowser } from "../support/session.ts";

/** A browser that keeps each site's cookies apart, and goes to no site but these. */
export function browserAt(...origins) {
  const sites = new Map(origins.map((origin) => [origin, newBrowser(apiAt(origin))]));

  /** Follows redirects, and tells where they ended. With `fields`, it sends a form. */
  async function open(address, fields, hops = 20) {
    const { origin, pathname, search } = new URL(address);
    const site = sites.get(origin);
    if (!site || hops === 0) {
      throw new Error(`Led astray, to ${address}`);
    }
    const answer = await (fields ? site.post : site.get)(pathname + search, fields);
    return answer.location
      ? open(new URL(answer.location, address).href, undefined, hops - 1)
      : { ...answer, address, origin, path: pathname };
  }

  const submit = (page, fields) => open(new URL(formOn(page), page.address).href, fields);
  return {
    open,
    /** Answers the question of Foyer's logout page. */
    confirmLogout: (page) =>
      submit(page, { xsrf: find(page, /name="xsrf" value="(\w+)/), logout: "yes" }),
    /** From an app's address, through Foyer's form. */
    signIn: async (address, { email }) =>
      submit(await open(address), { email, password: PASSWORD }),
  };
}

/** A verified account, and what an operator can do to it. */
export async function newPerson({ core, db }, { groups, username, name }) {
  const details = { email: newEmail(), password: PASSWORD, name, permissions: [] };
  const { account } = await createVerifiedAccount(core, OPERATOR, details);
  const person = {
    id: account.uuid,
    email: details.email,
    change: (changes) =>
      db.transaction(async (trx) =>
        updateAccount(trx, await lockAccount(trx, account.id), changes, core.clock.now()),
      ),
    setState: (state) => editAccount(core, OPERATOR, account.uuid, { state }),
    async setGroups(names) {
      for (const one of names) {
        await createGroup(core, OPERATOR, one);
      }
      const ids = await db("account_groups").whereIn("name", names).pluck("id");
      await setGroups(core, OPERATOR, account.uuid, () => ids);
    },
  };
  await person.setGroups(groups);
  await person.change(username ? { username: parseUsername(username) } : {});
  return person;
}
