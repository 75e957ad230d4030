import { expect, expectAccessible, press, submitCredentials } from "../support/browser.ts";
import {
  expectPasswordPrompt,
  expectSignedIn,
  expectSignedOut,
  signOut,
  signUpAt,
  testOf,
} from "./example.ts";

const test = testOf("spa");

async function expectAnswer(page, button, answer) {
  await press(page, button);
  await expect(page.getByRole("status")).toContainText(answer);
}

/** As if the tab had slept for longer than its access token lasts. */
function expireAccessToken(page) {
  return page.evaluate(() => {
    const [key, user] = Object.entries(sessionStorage).find(([key]) => key.startsWith("oidc.user"));
    sessionStorage[key] = JSON.stringify({ ...JSON.parse(user), access_token: "", expires_at: 1 });
  });
}

test("signs up, bears a reload, a second tab and Back, and signs out", async ({
  page,
  context,
  example,
}) => {
  const email = await signUpAt(page, example);
  await expect(page).toHaveURL(`${example.url}/`);
  await page.reload();
  await expectAnswer(page, "List orders", /^200 .*A teapot/s);
  await expectAccessible(page);

  // Each tab has its own tokens, and gets them without a password.
  const second = await context.newPage();
  await second.goto(example.url);
  await press(second, "Sign in");
  await expectSignedIn(second, email);

  await signOut(page, example);
  await page.goBack();
  await expectSignedOut(page);
  await press(page, "Sign in");
  await expectPasswordPrompt(page);

  await expireAccessToken(second);
  await press(second, "List orders");
  await expectSignedOut(second);
});

test("renews an access token that has expired", async ({ page, example }) => {
  await signUpAt(page, example);
  await expireAccessToken(page);
  await expectAnswer(page, "List orders", /^200 /);
});

test("refunds only for an account with the permission", async ({ page, example }) => {
  const email = await signUpAt(page, example);
  await expectAnswer(page, "Refund", /^403 /);

  await example.run(
    example.commandsUnder("Allow refunds").replace("you@example.com", `'${email}'`),
  );
  await signOut(page, example);
  await press(page, "Sign in");
  await expectPasswordPrompt(page);
  await submitCredentials(page, email);
  await expectAnswer(page, "Refund", /^200 /);
});

test("refuses a sign-in that it did not start", async ({ page, example }) => {
  await page.goto(`${example.url}/callback?code=made-up&state=made-up`);
  await expect(page.getByRole("alert")).toHaveText("No matching state found in storage");
  await expectSignedOut(page);
});

test("the API refuses a request without an access token", async ({ example }) => {
  const { token } = await example.foyer.newAccount();
  for (const headers of [{}, { authorization: `Bearer ${token}` }]) {
    const answer = await fetch(`${example.url}/api/orders`, { headers });
    expect([answer.status, await answer.json()]).toEqual([401, { error: expect.any(String) }]);
  }
});

test("its types fit", ({ example }) => example.run("cd examples/spa && npm run typecheck"));
