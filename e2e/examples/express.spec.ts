import { expect, follow, press, submitCredentials } from "../support/browser.ts";
import { read } from "../support/docs.ts";
import { expectPasswordPrompt, expectSignedIn, signUp, testOf } from "./example.ts";

const test = testOf("express");

test("signs up, bears a reload, a second tab and Back, and signs out", async ({
  page,
  context,
  example,
}) => {
  await page.goto(example.url);
  const email = await signUp(page);
  await expectSignedIn(page, email);
  await page.reload();
  await expectSignedIn(page, email);
  const second = await context.newPage();
  await second.goto(example.url);
  await expectSignedIn(second, email);

  await follow(page, "Sign out");
  await press(page, "Sign out");
  await expectPasswordPrompt(page);
  await page.goBack();
  await page.goBack();
  await expectPasswordPrompt(page);

  await second.reload();
  await expectPasswordPrompt(second);
  await submitCredentials(second, email);
  await expectSignedIn(second, email);
});

test("refuses a script without a session, and another app's token", async ({ example }) => {
  const { token } = await example.foyer.newAccount();
  for (const cookie of ["", `shop_session=${token}`]) {
    const headers = { accept: "application/json", cookie };
    expect((await fetch(example.url, { headers, redirect: "manual" })).status).toBe(401);
  }
});

test("has ten lines at most, whose types fit", async ({ example }) => {
  expect(read("examples/express/app.js").trim().split("\n").length).toBeLessThanOrEqual(10);
  await example.run("cd examples/express && npm run typecheck");
});
