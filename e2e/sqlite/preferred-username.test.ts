import { expect, test } from "vitest";
import { useFoyer } from "../support/foyer.ts";
import { openIdClients, relyingParty } from "../support/openid.ts";
import { signedInBrowser } from "../support/session.ts";

const [wiki] = openIdClients();
const foyer = useFoyer({}, [wiki, { ...wiki, clientID: "git", claims: ["username"] }]);

test("an account without a username goes by its ID, for a client that asks and has `profile`", async () => {
  const browser = await signedInBrowser(foyer);
  async function namesAt(clientID, scope) {
    const app = await relyingParty(foyer, clientID);
    const tokens = await app.signIn(browser, { scope });
    const all = [tokens.claims(), await app.userInfo(tokens), (await app.refresh(tokens)).claims()];
    return [...new Set(all.map((claims) => claims.preferred_username))];
  }
  expect(await namesAt("git", "openid profile")).toEqual([browser.id]);
  expect(await namesAt("git", "openid email")).toEqual([undefined]);
  expect(await namesAt("wiki", "openid profile")).toEqual([undefined]);
});
