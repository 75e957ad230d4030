import { newEmail } from "../support/api.ts";
import {
  test as base,
  expect,
  expectAccessible,
  heading,
  submit,
  submitCredentials,
} from "../support/browser.ts";
import { startLocal } from "../support/deployment.ts";
import { PNG } from "../support/settings.ts";
import { go } from "../support/signed-in.ts";

/** `fresh` is a new installation, whose first administrator the page is signed in as. */
const test = base.extend({
  fresh: async ({ page }, use) => {
    const [foyer, email] = [await startLocal(), newEmail()];
    await page.goto(/http:\S+\/admin\/setup\?key=[\w-]+/.exec(foyer.output.stdout)[0]);
    await submitCredentials(page, email);
    await use({ ...foyer, email });
    await foyer.stop();
  },
});

const colourOf = (element) => element.evaluate((one) => getComputedStyle(one).backgroundColor);

test("the checklist leads to a first app, its secret and a trial sign-in", async ({
  page,
  context,
  fresh,
  javaScriptEnabled,
}) => {
  await expect(page.locator("#first-run")).toContainText("0 of 5 done");
  await go(page, /^Add an app/);
  await go(page, /^Web app/);
  await submit(page, { name: "Team Wiki", redirectURIs: "wiki.example" });
  await expect(page.getByLabel("Redirect URIs")).toHaveAttribute("aria-invalid", "true");
  await expect(page.getByLabel("Name")).toHaveValue("Team Wiki");
  await page.getByLabel("Redirect URIs").fill("https://wiki.example/callback");
  await go(page, "Create client");

  const secret = await page.locator(".row", { hasText: "Secret" }).locator("code").textContent();
  const basic = `Basic ${btoa(`team-wiki:${secret}`)}`;
  const asked = await fresh.postForm("/oidc/introspect", { token: "x" }, { authorization: basic });
  expect(asked.json).toEqual({ active: false });

  const [trial] = await Promise.all([
    context.waitForEvent("page"),
    page.getByRole("link", { name: "Try a sign-in" }).click(),
  ]);
  await submitCredentials(trial, fresh.email);
  await expect(heading(trial)).toHaveText("The sign-in works");
  await (javaScriptEnabled && expectAccessible(trial));
  await go(page, "Overview");
  await expect(page.locator("#first-run")).toContainText("2 of 5 done");
});

test("the preview shows a branding before it is saved, and visitors after @scripts", async ({
  page,
  elsewhere,
  fresh,
}) => {
  const [preview, purple] = [page.locator(".brand-preview"), "rgb(119, 17, 204)"];
  const signIn = `${fresh.address}/auth/login?clientID=foyer:self`;
  const upload = (name, mimeType, buffer) =>
    page.getByLabel("Upload a logo").setInputFiles({ name, mimeType, buffer });
  await page.goto(`${fresh.address}/admin/settings/branding`);
  await page.getByLabel("Name").fill("Acme <ID>");
  await page.getByLabel("Accent colour").fill("#7711cc");
  await expect(preview).toContainText("Acme <ID>");
  await expect.poll(() => colourOf(preview.locator(".preview-button"))).toBe(purple);

  await upload("logo.png", "image/png", Buffer.from("<svg><script>alert(1)</script></svg>"));
  await go(page, "Save");
  await expect(page.getByLabel("Upload a logo")).toHaveAccessibleDescription(/must be a PNG/);
  await expect(page.getByLabel("Name")).toHaveValue("Acme <ID>");
  await elsewhere.goto(signIn);
  await expect(elsewhere).toHaveTitle("Sign in · Foyer");

  await upload("logo.png", "image/png", PNG);
  await expect(preview.locator("canvas")).toBeVisible();
  await go(page, "Save");
  await page.reload();
  await elsewhere.goto(signIn);
  await expect(elsewhere).toHaveTitle("Sign in · Acme <ID>");
  await expect(elsewhere.locator("img").first()).toHaveJSProperty("naturalWidth", 1);
  expect(await colourOf(elsewhere.getByRole("button", { name: "Sign in" }))).toBe(purple);
});

test("an impossible date is not sent as none @scripts", async ({ page, fresh }) => {
  await page.goto(`${fresh.address}/admin/settings/attributes/new`);
  await page.locator("[name=type]").selectOption("date");
  await submit(page, { name: "born", label: "Birthday" });
  await go(page, "Accounts");
  await page.getByRole("link", { name: fresh.email, exact: true }).click();
  await go(page, "Edit: Birthday");
  await page.getByLabel("Birthday").fill("1961-01-31");
  await go(page, "Save");

  await go(page, "Edit: Birthday");
  const field = page.getByLabel("Birthday");
  await field.press("Backspace");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(field).toBeFocused();
  await field.fill("1961-03-25");
  await go(page, "Save");
  await expect(page.getByText("March 25, 1961")).toBeVisible();
});
