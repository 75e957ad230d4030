import { newEmail, PASSWORD } from "../support/api.ts";
import {
  allowAtProvider,
  emailField,
  expect,
  follow,
  heading,
  passwordField,
  press,
  queryOf,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";
import { newPerson } from "../support/protocols.ts";
import { facebookUser } from "../support/providers.ts";
import { enrolTotp, wrongCode } from "../support/totp.ts";

const codeField = (page) => page.locator("[autocomplete=one-time-code]");

test("a username, a password and a code on the hosted pages", async ({ page, foyer }) => {
  const person = newPerson();
  await foyer.postForm("/register", person);
  const code = await enrolTotp(foyer, (await foyer.signIn(person.email)).json.token);

  await page.goto(`${foyer.address}/auth/login?clientID=shop&state=kept`);
  await submitCredentials(page, ` ${person.username.toUpperCase()}`);
  await submit(page, { totpCode: wrongCode(code) });
  await expect(codeField(page)).toHaveAccessibleDescription(/not right/);
  await submit(page, { totpCode: code().replace(/.../, "$& ") });
  await expect(heading(page)).toHaveText(`Hello ${person.email}`);
  expect(queryOf(page).state).toBe("kept");
});

test("an app's own form goes on at the hosted page", async ({ page, foyer }) => {
  const { email, token } = await foyer.newAccount();
  const code = await enrolTotp(foyer, token);
  await page.goto(`${foyer.shop}/enter`);
  await submitCredentials(page, email);
  await submit(page, { totpCode: code() });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});

test("Facebook and a reset are each followed by the code", async ({ page, foyer }) => {
  const profile = facebookUser();
  const signInWithFacebook = async () => {
    await page.goto(`${foyer.address}/auth/facebook?clientID=shop`);
    await allowAtProvider(page, profile);
  };
  await signInWithFacebook();
  const code = await enrolTotp(foyer, queryOf(page).token);
  await page.goto((await foyer.smtp.nextMail(profile.email, /^Confirm/)).links[0]);
  await press(page, "Confirm address");
  await expect(heading(page)).toHaveText("Email address confirmed");

  await signInWithFacebook();
  await submit(page, { totpCode: code() });
  await expect(heading(page)).toHaveText(`Hello ${profile.email}`);

  await page.goto(`${foyer.address}/auth/password-reset?clientID=shop&email=${profile.email}`);
  await page.goto((await foyer.smtp.nextMail(profile.email, /^Reset/)).links[0]);
  await submit(page, { password: PASSWORD });
  await submit(page, { totpCode: code(1) });
  await expect(heading(page)).toHaveText(`Hello ${profile.email}`);
});

test("after an error the captcha is fresh, and the address still there @scripts", async ({
  page,
  guarded,
}) => {
  // Stands in for Google's script: a checkbox that fills the form's field when it is ticked.
  await page.route("https://www.google.com/recaptcha/api.js?hl=en", (route) =>
    route.fulfill({
      contentType: "text/javascript",
      body: `document.querySelector(".g-recaptcha[data-sitekey=the-site-key]").innerHTML =
        '<input type="checkbox" name="g-recaptcha-response" value="${Object.values(guarded.recaptcha.solve())}">'`,
    }),
  );
  const email = newEmail();
  await page.goto(`${guarded.address}/auth/login?clientID=shop`);
  await follow(page, "Create an account");
  await submitCredentials(page, email);
  await expect(page.getByRole("alert")).toHaveText("Confirm that you are not a robot.");

  await page.getByRole("checkbox").check();
  await submit(page, { password: "short" });
  await expect(page.getByRole("checkbox")).not.toBeChecked();
  await expect(emailField(page)).toHaveValue(email);
  await expect(passwordField(page)).toHaveValue("");

  await page.getByRole("checkbox").check();
  await submit(page, { password: PASSWORD });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});
