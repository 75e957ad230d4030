import { newAuthenticator } from "../../support/authenticator.ts";
import { find, newBrowser, secretsOf } from "../../support/session.ts";
import { codeAt } from "../../support/totp.ts";
import { cookiesIn, passkeyOptionsOn, signInWithPasskey } from "../browsers.ts";
import { browserOf, newMember } from "./people.ts";
import { must } from "./steps.ts";

/** One account with TOTP and backup codes, and one that is halfway through setting it up. */
export async function writeTotp(foyer) {
  const member = await newMember(foyer, "totp");
  const browser = await browserOf(foyer, member);
  const { location } = await browser.post("/account/totp");
  const secret = find(await browser.get(location), /data-secret>([^<]+)/).replaceAll(" ", "");
  const totpCode = codeAt(secret, foyer.clock.now());
  const [spentCode, ...backupCodes] = secretsOf(await browser.post(location, { totpCode }));
  const { email, password } = member;
  await must(
    200,
    foyer.postJson("/auth/login?clientID=shop", { email, password, totpCode: spentCode }),
  );

  const { token } = await newMember(foyer, "enrolling");
  const { tentativeTotpSecret } = (await foyer.postForm("/requestTotpSecret", { token })).json;
  return {
    enrolled: { ...member, secret, backupCodes, spentCode },
    enrolling: { token, secret: tentativeTotpSecret },
  };
}

/** A passkey that counts its uses, and a synced one, which only its spent challenge guards. */
export async function writePasskeys(foyer) {
  const member = await newMember(foyer, "passkey");
  const owner = await browserOf(foyer, member);

  async function registerAndUse(name, behaviour) {
    const authenticator = newAuthenticator(foyer.url);
    const options = passkeyOptionsOn(await owner.get("/account/passkeys/new"));
    const credential = authenticator.create(options, behaviour);
    await must(303, owner.post("/account/passkeys/new", { name, credential }));
    const browser = newBrowser(foyer);
    const used = await must(302, signInWithPasskey(browser, authenticator, behaviour));
    return { key: authenticator.save(), assertion: used.credential, cookies: cookiesIn(browser) };
  }

  return {
    id: member.id,
    counting: await registerAndUse("Security key"),
    synced: await registerAndUse("Phone", { counter: 0 }),
  };
}
