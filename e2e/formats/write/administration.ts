import { bearer } from "../../support/api.ts";
import { cookiesIn } from "../browsers.ts";
import { browserOf, person, tokenFor } from "./people.ts";
import { must } from "./steps.ts";

export async function writeAdministrator(foyer) {
  const { email, password } = person("root");
  const words = ["user", "create", email, "--admin", "--password-stdin"];
  const id = (await foyer.run(words, password)).trim();
  const token = await tokenFor(foyer, { email, password }, "rest");
  const cookies = cookiesIn(await browserOf(foyer, { email, password }));
  return { id, email, password, token, cookies };
}

/** A key in each state. The administrator's token is signed with the retired one. */
export async function writeSigningKeys(foyer) {
  const [{ kid: retired }] = (await foyer.get("/.well-known/jwks.json")).json.keys;
  const published = (await foyer.run(["keys", "rotate"])).trim();
  const { jwt } = (await must(201, foyer.postJson("/auth/account?clientID=shop", {}))).json;
  const signing = (await foyer.run(["keys", "rotate"])).trim();
  // A key's ID may begin with a hyphen.
  await foyer.run(["keys", "retire", "--", retired]);
  const pem = (await foyer.get("/auth/public-key.pem")).text;
  return { retired, published, signing, pem, tokenOfPublished: jwt };
}

/** Groups, invites and a client in the database. */
export async function writeAdministration(foyer, { administrator, accounts }) {
  const browser = await browserOf(foyer, administrator);
  const { location } = await must(303, browser.post("/admin/groups/new", { name: "Staff" }));
  const { email } = accounts.active;
  await must(303, browser.post(`${location.split("?")[0]}/add`, { email }));
  await must(303, browser.post("/admin/groups/new", { name: "Nobody yet" }));

  const create = async (path, fields) =>
    (await must(201, foyer.postJson(path, fields, bearer(administrator.token)))).json;
  const invite = {
    email: "invited@example.com",
    permissions: ["orders:read"],
    expires: new Date(foyer.clock.now() + 86_400_000).toISOString(),
  };
  await create("/invite", invite);
  const [link] = (await foyer.smtp.nextMail(invite.email)).links;

  const client = {
    clientID: "wiki",
    name: "Wiki",
    secret: "the-secret-of-the-wiki",
    redirectURIs: ["https://wiki.example/callback"],
  };
  await create("/client", client);
  return {
    groups: { ofActive: "Staff", empty: "Nobody yet" },
    invite: { ...invite, code: new URL(link).searchParams.get("invite") },
    client,
  };
}
