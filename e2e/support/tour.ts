import { newEmail, PASSWORD } from "./api.ts";
import { allowAtProvider, heading, press, submit, submitCredentials } from "./browser.ts";
import { runCommand } from "./command.ts";
import { facebookUser } from "./providers.ts";
import { go } from "./signed-in.ts";
import { enrolTotp } from "./totp.ts";

/** Opens every kind of page in turn, and calls `visit` with a name for each. */
export async function tour({ page, local, foyer, strict }, visit) {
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

  await tourMail({ page, foyer }, open, visit);
  await open("mailbox", `${local.address}/dev/mail`);
  await open("mail", `${local.address}/dev/mail/1`);

  await page.goto(`${foyer.address}/auth/facebook?clientID=shop`);
  await allowAtProvider(page, facebookUser({ email: undefined }));
  await visit("social-finish");

  const guarded = await foyer.newAccount();
  await enrolTotp(foyer, guarded.token);
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await submitCredentials(page, guarded.email);
  await visit("second-step");

  await tourWaiting({ page, strict }, open, visit);
  await open("for-programs", `${foyer.address}/login`);
  await open("error", `${foyer.address}/auth/login?clientID=nobody`);
  await open("reference", `${foyer.address}/relations/auth/register`);
}

async function tourMail({ page, foyer }, open, visit) {
  const email = newEmail();
  const { json } = await foyer.postJson("/auth/signup?clientID=shop", {
    email,
    password: PASSWORD,
  });
  const linkIn = async (subject) => (await foyer.smtp.nextMail(email, subject)).links[0];

  const verify = await linkIn(/^Confirm/);
  await open("verify", verify);
  await press(page, "Confirm address");
  await heading(page).getByText("Email address confirmed").waitFor();
  await visit("verified");
  await page.context().clearCookies();
  await open("link-spent", verify);

  await open("reset-request", `${foyer.address}/auth/password-reset?clientID=shop`);
  await submit(page, { email });
  await visit("check-mail");
  await open("reset", await linkIn(/^Reset/));
  await open("connect", `${foyer.address}/auth/google?clientID=shop&token=${json.token}`);
  await open("change-email", `${foyer.address}/auth/change-email?token=${json.token}`);
}

async function tourWaiting({ page, strict }, open, visit) {
  const invite = (await runCommand(strict.installation, ["invite", "create"])).stdout.trim();
  const signUp = `${strict.address}/auth/signup?clientID=shop&invite=${invite}`;
  await page.goto(signUp);
  await submitCredentials(page, newEmail());
  await visit("waiting");
  await go(page, "Wrong address? Correct it");
  await visit("correct-address");
  await open("invite-used", signUp);
}
