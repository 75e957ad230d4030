import { apiAt, pathOf } from "./api.ts";
import { find, secretsOf } from "./session.ts";
import { codeAt, STEP } from "./totp.ts";

export async function goToProvider(browser, departure, profile) {
  const dialog = await apiAt("").postForm((await departure).location, {
    profile: JSON.stringify(profile),
  });
  return browser.follow(browser.get(pathOf(dialog.location)));
}

export const connect = (browser, provider, profile) =>
  goToProvider(browser, browser.post(`/auth/${provider}?clientID=foyer:self&connect=1`), profile);

export async function setUpTotp(foyer, browser) {
  const { location } = await browser.post("/account/totp");
  const secret = find(await browser.get(location), /data-secret>([^<]+)/).replaceAll(" ", "");
  const code = (steps = 0) => codeAt(secret, foyer.clock.now() + steps * STEP);
  return { code, backupCodes: secretsOf(await browser.post(location, { totpCode: code(-1) })) };
}
