import { randomUUID } from "node:crypto";
import { newEmail, PASSWORD } from "../support/api.ts";
import {
  emailField,
  expect,
  heading,
  passwordField,
  queryOf,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";

const signInAt = (foyer, query = "clientID=shop") => `${foyer.address}/auth/login?${query}`;
const signUpAt = (foyer, query = "clientID=shop") => `${foyer.address}/auth/signup?${query}`;

test("behind a TLS proxy and a path, the pages lead to the app", async ({ page, foyer }) => {
  const email = newEmail();
  const state = "a+b &c=ü";
  await page.goto(signInAt(foyer, `clientID=shop&state=${encodeURIComponent(state)}`));
  await expect(page.getByRole("banner")).toContainText("Corner Shop");
  await expect(page.getByRole("main")).toHaveCSS("border-top-style", "solid");
  await page.getByRole("link", { name: "Create an account" }).click();
  await submitCredentials(page, email);

  await expect(heading(page)).toHaveText(`Hello ${email}`);
  expect(queryOf(page).state).toBe(state);
});

test("a callback may redirect on to a third site", async ({ page, foyer }) => {
  await page.goto(signUpAt(foyer, "clientID=onward"));
  await submitCredentials(page, newEmail());
  await expect(heading(page)).toContainText("Hello");
  expect(new URL(page.url()).origin).toBe(foyer.blog);
});

test("a refusal stands beside its field, and all but the password is kept", async ({
  page,
  foyer,
}) => {
  const email = `a+${newEmail()}`;
  await page.goto(signUpAt(foyer));
  await submitCredentials(page, email, "password123");

  await expect(passwordField(page)).toHaveAccessibleDescription(/easy to guess/);
  await expect(passwordField(page)).toBeFocused();
  await expect(passwordField(page)).toHaveValue("");
  await expect(emailField(page)).toHaveValue(email);

  await submit(page, { password: PASSWORD });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});

test("any spelling of an address and a password signs in", async ({ page, foyer }) => {
  const name = `Ada+${randomUUID()}`;
  await page.goto(signUpAt(foyer));
  await submitCredentials(page, ` ${name}@Bücher.example `, "un caf\u00e9 au lait");
  await expect(heading(page)).toHaveText(`Hello ${name}@Bücher.example`);

  await page.goto(signInAt(foyer));
  const punycode = `${name.toLowerCase()}@xn--bcher-kva.example`;
  await submitCredentials(page, punycode, "un cafe\u0301 au lait");
  await expect(heading(page)).toHaveText(`Hello ${name}@Bücher.example`);
});

test("password managers find their fields, and pasting works", async ({ page, foyer }) => {
  for (const [address, purpose] of [
    [signInAt(foyer), "current-password"],
    [signUpAt(foyer), "new-password"],
  ]) {
    await page.goto(address);
    await expect(emailField(page)).toHaveAttribute("autocomplete", /^username( webauthn)?$/);
    await expect(page.locator("[type=password]")).toHaveAttribute("autocomplete", purpose);

    await emailField(page).fill(PASSWORD);
    await emailField(page).press("ControlOrMeta+a");
    await emailField(page).press("ControlOrMeta+x");
    await passwordField(page).press("ControlOrMeta+v");
    await expect(passwordField(page)).toHaveValue(PASSWORD);
  }
});

for (const order of [
  ["shop", "blog"],
  ["blog", "shop"],
]) {
  test(`two tabs each return to their own app, ${order[0]} first`, async ({ context, foyer }) => {
    const { email } = await foyer.newAccount();
    const tabs = { shop: await context.newPage(), blog: await context.newPage() };
    for (const [clientID, tab] of Object.entries(tabs)) {
      await tab.goto(signInAt(foyer, `clientID=${clientID}&state=of-${clientID}`));
    }
    for (const clientID of order) {
      const tab = tabs[clientID];
      await submitCredentials(tab, email);
      expect(new URL(tab.url()).origin).toBe(foyer[clientID]);
      expect(queryOf(tab).state).toBe(`of-${clientID}`);
      await expect(tab.locator("[data-audience]")).toHaveAttribute("data-audience", clientID);
    }
  });
}

test("a form that outlived its cookie comes back filled in", async ({ page, context, foyer }) => {
  const { email } = await foyer.newAccount();
  await page.goto(signInAt(foyer));
  await context.clearCookies();
  await submitCredentials(page, email);

  await expect(page.getByRole("alert")).toContainText("This form has expired");
  await submit(page, { password: PASSWORD });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});

test("a chosen language lasts through the flow", async ({ page, foyer }) => {
  await page.goto(signInAt(foyer));
  await page.getByTitle("Language").click();
  await page.getByRole("link", { name: "Deutsch" }).click();
  await page.getByRole("link", { name: "Konto erstellen" }).click();
  await submitCredentials(page, newEmail(), "kurz");
  await expect(passwordField(page)).toHaveAccessibleDescription(/mindestens 8 Zeichen/);
});

test("the password can be shown where scripts run", async ({ page, foyer, javaScriptEnabled }) => {
  await page.goto(signInAt(foyer));
  const show = page.getByRole("button", { name: "Show" });
  await expect(show).toHaveCount(javaScriptEnabled ? 1 : 0);
  if (javaScriptEnabled) {
    await show.click();
    await expect(passwordField(page)).toHaveAttribute("type", "text");
  }
});

test("a refused form can be reloaded and gone back to, and is not sent again", async ({
  page,
  foyer,
}) => {
  const { email } = await foyer.newAccount();
  const posts = [];
  page.on("request", (request) => request.method() === "POST" && posts.push(request));
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await submitCredentials(page, email, "not the password");
  await page.reload();
  await page.getByRole("link", { name: "Forgot password?" }).click();
  await expect(emailField(page)).toHaveValue(email);
  await page.goBack();
  await expect(emailField(page)).toHaveValue(email);
  expect(posts).toHaveLength(1);
});

test("an address that is typed and not sent goes along to the next form @scripts", async ({
  page,
  foyer,
}) => {
  await page.goto(`${foyer.address}/auth/signup?clientID=shop`);
  await emailField(page).fill("a+b@example.com");
  for (const [name, title] of [
    ["Sign in", "Sign in"],
    ["Forgot password?", "Reset your password"],
  ]) {
    await page.getByRole("link", { name }).click();
    await expect(heading(page)).toHaveText(title);
    await expect(emailField(page)).toHaveValue("a+b@example.com");
  }
  expect(page.url()).not.toContain("example.com");
});
