import { randomUUID } from "node:crypto";
import { newEmail } from "../support/api.ts";
import { newAuthenticator } from "../support/authenticator.ts";
import { find, newBrowser } from "../support/session.ts";
import { onAccount } from "./console-forms.ts";

async function withPasskey({ site, admin, account, base }) {
  const owner = newBrowser(site);
  await owner.signIn(account);
  const options = JSON.parse(find(await owner.get("/account/passkeys/new"), /creation="([^"]+)"/));
  const credential = newAuthenticator(site.address).create(options);
  await owner.post("/account/passkeys/new", { name: "Key", credential });
  return { address: find(await admin.get(base), /href="([^"]+\/passkeys\/[^"]+)"/) };
}

export const ACCOUNT_SUPPORT_FORMS = [
  onAccount("email", "The email address is saved", () => ({ fields: { email: newEmail() } })),
  onAccount("verify", "The email address is verified", async ({ admin, base }) => {
    await admin.post(`${base}/email`, { email: newEmail() });
  }),
  onAccount("name", "The name is saved", () => ({ fields: { name: "Ada" } })),
  onAccount("username", "The username is saved", () => ({
    fields: { username: `name-${randomUUID().slice(0, 8)}` },
  })),
  onAccount("role", "The role is saved"),
  onAccount("passkeys/:passkey/remove", "The passkey is removed", withPasskey),
  { ...onAccount("export", "Export this person"), isDownload: true },
];
