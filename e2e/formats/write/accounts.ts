import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bearer, claimsOf } from "../../support/api.ts";
import { BCRYPT } from "../../support/imports.ts";
import { newMember, person } from "./people.ts";
import { must } from "./steps.ts";

/** An account in every state, and of every origin. */
export async function writeAccounts(foyer, installation, administrator) {
  async function change({ id }, fields) {
    const headers = { "content-type": "application/json", ...bearer(administrator.token) };
    const init = { method: "PUT", headers, body: JSON.stringify(fields) };
    await must(200, foyer.request(`/account?accountID=${id}`, init));
  }
  async function changed(username, fields) {
    const member = await newMember(foyer, username);
    await change(member, fields);
    return { ...member, ...fields };
  }

  const profile = { name: "Zoë O'Lovelace 李", language: "de", permissions: ["orders:write"] };
  const { email, password } = person("inactive");
  const inactive = (await must(200, foyer.signUp(email, password))).json.token;
  const guest = (await must(201, foyer.postJson("/auth/account?clientID=shop", {}))).json;
  return {
    active: await changed("active", profile),
    blocked: await changed("blocked", { state: "blocked" }),
    deleted: await changed("deleted", { state: "deleted" }),
    inactive: { id: claimsOf(inactive).sub, email, password },
    guest: { id: guest.accountID, token: guest.jwt },
    formerGuest: await writeFormerGuest(foyer),
    swiftarr: await writeSwiftarr(foyer),
    imported: await writeImported(foyer, installation),
  };
}

/** Got its address and password later than its account. */
async function writeFormerGuest(foyer) {
  const { id, token } = await foyer.newGuest();
  const { email, password } = person("former-guest");
  await must(200, foyer.signUp(email, password, bearer(token)));
  return { id, email, password };
}

async function writeSwiftarr(foyer) {
  const { username, password } = person("sailor");
  const verification = (await foyer.run(["invite", "create", "--short"])).trim();
  const creation = foyer.postJson("/api/v3/user/create", { username, password, verification });
  const { userID, recoveryKey } = (await must(201, creation)).json;
  return { id: userID.toLowerCase(), username, password, recoveryKey, verification };
}

/** Never signs in, which would replace the foreign hash. */
async function writeImported(foyer, { folder }) {
  const [importedID, email] = ["legacy-7", "imported@example.com"];
  const rows = `id,email,password_hash\n${importedID},${email},${BCRYPT.hash}\n`;
  writeFileSync(join(folder, "people.csv"), rows);
  await foyer.run(["import", "people.csv"]);
  const { accountID } = JSON.parse(await foyer.run(["user", "show", email, "--json"]));
  return { id: accountID, importedID, email, password: BCRYPT.password };
}
