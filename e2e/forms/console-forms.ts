import { randomUUID } from "node:crypto";
import { newEmail } from "../support/api.ts";
import { find } from "../support/session.ts";
import { newGroup } from "../support/tasks.ts";
import { enrolTotp } from "../support/totp.ts";
import { newcomer } from "./site.ts";

const newName = () => `name-${randomUUID().slice(0, 8)}`;

/** `prepare` gets an administrator's HTTP client, and may return more of the scene. */
const task = (path, done, prepare = () => ({})) => ({
  route: `/admin/${path}`,
  done,
  async prepare(site, page) {
    const admin = await site.admin();
    await site.signInAt(page, admin);
    return { address: `/admin/${path}`, ...(await prepare({ site, admin })) };
  },
});

export const onAccount = (path, done, prepare = () => ({})) =>
  task(`accounts/:id/${path}`, done, async (scene) => {
    const account = await scene.site.newAccount();
    const base = `/admin/accounts/${account.id}`;
    return { address: `${base}/${path}`, ...(await prepare({ ...scene, account, base })) };
  });

const onGroup = (path, done, prepare = () => ({})) =>
  task(`groups/:id/${path}`, done, async (scene) => {
    const base = `/admin/groups/${await newGroup(scene.admin, newName())}`;
    const account = await scene.site.newAccount();
    return { address: `${base}/${path}`, ...(await prepare({ ...scene, account, base })) };
  });

const onClient = (path, done, fields) =>
  task(`client/${path}`, done, async ({ admin }) => {
    const clientID = newName();
    await admin.post("/admin/clients/new", { clientID, tokenMethod: "query" });
    await admin.post(`/admin/client/secret?id=${clientID}`);
    return { address: `/admin/client/${path}?id=${clientID}`, fields };
  });

export const CONSOLE_FORMS = [
  {
    route: "/admin/setup",
    isAlone: true,
    done: "Overview",
    prepare: (site) => ({
      address: /http:\S+\/admin\/setup\?key=[\w-]+/.exec(site.output.stdout)[0],
      fields: newcomer(),
    }),
  },
  task("accounts/new", "The account is created", () => ({ fields: { email: newEmail() } })),
  onAccount("block", "The account is blocked"),
  onAccount("unblock", "The account is unblocked", async ({ admin, base }) => {
    await admin.post(`${base}/block`);
  }),
  onAccount("unlock", "The lockout is cleared", async ({ site, account }) => {
    await site.signIn(account.email, "a wrong guess");
  }),
  onAccount("reset", "The mail is on its way"),
  onAccount("remove-totp", "The second factor is removed", async ({ site, account }) => {
    await enrolTotp(site, account.token);
  }),
  onAccount("devices/sign-out", "The tokens are revoked"),
  onAccount("devices/:device/sign-out", "The device is signed out", async ({ admin, base }) => ({
    address: find(await admin.get(base), /href="([^"]+\/devices\/[^/"]+\/sign-out)"/),
  })),
  onAccount("permissions", "The permissions are saved", () => ({
    fields: { permissions: "read" },
  })),
  onAccount("groups", "The groups are saved"),
  onAccount("delete", "The account is deleted"),
  task("groups/new", "The group is created", () => ({ fields: { name: newName() } })),
  onGroup("rename", "The group is renamed", () => ({ fields: { name: newName() } })),
  onGroup("permissions", "The permissions are saved", () => ({ fields: { permissions: "read" } })),
  onGroup("add", "The member is added", ({ account }) => ({ fields: { email: account.email } })),
  onGroup("members/:member/remove", "The member is removed", async ({ admin, account, base }) => {
    await admin.post(`${base}/add`, { email: account.email });
    return { address: `${base}/members/${account.id}/remove` };
  }),
  onGroup("delete", "The group is deleted"),
  task("invites/new", "The invites are created"),
  task("invites/withdraw", "The invite is withdrawn", async ({ admin }) => {
    const list = await admin.follow(admin.post("/admin/invites/new", { count: "1" }));
    return { address: find(list, /href="([^"]+withdraw[^"]+)"/) };
  }),
  task("clients/new", "Copy the secret now", () => ({
    address: "/admin/clients/new?kind=web",
    fields: { name: newName(), redirectURIs: "https://app.example/callback" },
  })),
  onClient("edit", "The client is saved", { name: "Renamed" }),
  onClient("secret", "The client’s secret"),
  onClient("remove-secret", "The secret is removed"),
  onClient("delete", "The client is deleted"),
];
