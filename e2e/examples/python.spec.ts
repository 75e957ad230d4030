import { expect } from "../support/browser.ts";
import { FLASK } from "../support/programs/flask.ts";
import { expectSignedIn, signUpAt, testOf } from "./example.ts";
import * as app from "./server-side.ts";

const test = testOf("python", { programs: [FLASK] });

test("signs up, bears a reload, a second tab and Back, and signs out", app.signsUpAndOut);
test("shows Foyer's ID of the account, until it is blocked", app.knowsTheAccountUntilABlock);
test("refuses a sign-in that it did not start", app.refusesAForeignCallbackAt("/callback"));

test("refuses a sign-out from another site", async ({ page, example }) => {
  const email = await signUpAt(page, example);
  const headers = { origin: "https://elsewhere.example" };
  expect((await page.request.post(`${example.url}/sign-out`, { headers })).status()).toBe(403);
  await page.reload();
  await expectSignedIn(page, email);
});

test("its README names the packages that these tests use", ({ example }) => {
  const command = example.commandsUnder("Install the libraries");
  expect(command).toBe(`sudo apt install ${FLASK.debian.packages.join(" ")}\n`);
});
