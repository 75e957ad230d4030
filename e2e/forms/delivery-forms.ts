import { randomUUID } from "node:crypto";
import { find } from "../support/session.ts";

const WEBHOOKS = "/admin/settings/webhooks";

const task = (route, done, prepare) => ({
  route,
  done,
  async prepare(site, page) {
    const admin = await site.admin();
    await site.signInAt(page, admin);
    return prepare(site, admin);
  },
});

/** Returns its ID. */
async function newEndpoint(admin, origin) {
  const fields = { url: `${origin}/${randomUUID()}`, types: "group.deleted" };
  const page = await admin.follow(admin.post(`${WEBHOOKS}/new`, fields));
  return find(page, /webhooks\/([\w-]{36})"/);
}

const onEndpoint = (name, done, before = undefined) =>
  task(`${WEBHOOKS}/:id/${name}`, done, async (site, admin) => {
    const base = `${WEBHOOKS}/${await newEndpoint(admin, site.app)}`;
    await (before && admin.post(`${base}/${before}`));
    return { address: `${base}/${name}` };
  });

/** A message that was given up, and so stays as it is until the form is sent. */
const onGivenUp = (name, done) =>
  task(`/admin/delivery/${name}`, done, (site) => {
    const id = randomUUID();
    site.database
      .prepare(
        `insert into outbox (id, kind, sealed_message, attempts, last_error, created_at)
         values (?, 'logout wiki', 'sealed under an earlier secret', 1, 'no answer', ?)`,
      )
      .run(id, Date.now());
    return { address: `/admin/delivery/${name}?deliveryID=${id}` };
  });

export const DELIVERY_FORMS = [
  task(`${WEBHOOKS}/new`, "signing secret", (site) => ({
    address: `${WEBHOOKS}/new`,
    fields: { url: `${site.app}/${randomUUID()}` },
  })),
  onEndpoint("edit", "The endpoint is saved"),
  onEndpoint("rotate", "signing secret"),
  onEndpoint("test", "has accepted the test event"),
  onEndpoint("disable", "The endpoint is disabled"),
  onEndpoint("enable", "The endpoint is enabled", "disable"),
  onEndpoint("delete", "The endpoint is deleted"),
  onGivenUp("retry", "is being tried again"),
  onGivenUp("discard", "The message is discarded"),
];
