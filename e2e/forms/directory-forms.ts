import { randomUUID } from "node:crypto";
import { newGroup } from "../support/tasks.ts";

const BASE = "/admin/settings/attributes";

const newName = () => `a${randomUUID().slice(0, 8)}`;

/** With an attribute of its own. Sign-up does not ask for it, so no other form of the site changes. */
const task = (route, done, prepare) => ({
  route,
  done,
  async prepare(site, page) {
    const [admin, name] = [await site.admin(), newName()];
    await admin.post(`${BASE}/new`, { name, editableBy: "person" });
    await site.signInAt(page, admin);
    return { address: route.replace(":name", name), ...(await prepare?.({ site, admin, name })) };
  },
});

const typingValue = (name) => (tab) => tab.getByLabel(name).fill("Sales");

export const DIRECTORY_FORMS = [
  task(`${BASE}/new`, "The attribute is created", () => ({ fields: { name: newName() } })),
  task(`${BASE}/:name/edit`, "The attribute is saved", () => ({ fields: { label: "Team" } })),
  task(`${BASE}/:name/delete`, "The attribute is deleted"),
  task("/account/profile/details", "Your details are saved", ({ name }) => ({
    reach: typingValue(name),
  })),
  task("/admin/accounts/:id/attributes", "The attributes are saved", async ({ site, name }) => ({
    address: `/admin/accounts/${(await site.newAccount()).id}/attributes`,
    reach: typingValue(name),
  })),
  task("/admin/groups/:id/members", "The members are added", async ({ site, admin }) => {
    const { email } = await site.newAccount();
    return {
      address: `/admin/groups/${await newGroup(admin, newName())}/members?q=${email}`,
      reach: (tab) => tab.getByLabel(email).check(),
      button: "Add to the group",
    };
  }),
];
