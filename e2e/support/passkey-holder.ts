import { newAuthenticator } from "./authenticator.ts";
import { optionsOn } from "./passkeys.ts";
import { newBrowser } from "./session.ts";

/** For a node that offers passkeys, which take a host name. */
export const PASSKEY_SITE = { FOYER_URL: "https://id.example.com" };

/** Gives someone who has a password a passkey too. */
export async function addPasskey(node, person) {
  const authenticator = newAuthenticator(PASSKEY_SITE.FOYER_URL);
  const owner = newBrowser(node);
  await owner.signIn(person);
  const credential = authenticator.create(optionsOn(await owner.get("/account/passkeys/new")), {});
  await owner.post("/account/passkeys/new", { name: "Key", credential });
  return {
    async signIn(path) {
      const browser = newBrowser(node);
      const assertion = authenticator.get(optionsOn(await browser.get(path)), {});
      return browser.post(path, { credential: assertion });
    },
  };
}
