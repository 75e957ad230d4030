import { newEmail } from "./api.ts";
import { submitCredentials } from "./browser.ts";

/** Opens every kind of page in turn, and calls `visit` with a name for each. */
export async function tour({ page, local, foyer }, visit) {
  const open = async (name, address) => {
    await page.goto(address);
    await visit(name);
  };

  await open("start-local", local.address);
  await open("start-public", `${foyer.address}/`);
  await open("demo", `${local.address}/demo`);
  await page.goto(`${local.address}/demo/sign-up`);
  await submitCredentials(page, newEmail());
  await visit("demo-signed-in");

  await open("sign-in", `${foyer.address}/auth/login?clientID=shop`);
  await submitCredentials(page, (await foyer.newAccount()).email, "not the password");
  await visit("sign-in-refused");
  await open("sign-up", `${foyer.address}/auth/signup?clientID=shop`);
  await open("sign-up-german", `${foyer.address}/auth/signup?clientID=shop&lang=de&invite=x`);
  await page.context().clearCookies();
  await submitCredentials(page, "ada@example.com");
  await visit("form-expired");

  await open("error", `${foyer.address}/auth/login?clientID=nobody`);
  await open("reference", `${foyer.address}/relations/auth/register`);
}
