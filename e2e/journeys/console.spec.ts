import { newEmail, PASSWORD, times } from "../support/api.ts";
import {
  expect,
  expectAccessible,
  heading,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";
import { startLocal } from "../support/deployment.ts";
import { checkToken } from "../support/protocols.ts";
import { go, newAdministrator, openAs } from "../support/signed-in.ts";
import { enrolTotp } from "../support/totp.ts";

const notice = (page) => page.getByRole("status");

async function confirm(page, link, button = link) {
  await go(page, link);
  await go(page, button);
}

test("the printed link makes the first administrator, in the operator's colours", async ({
  page,
  elsewhere,
  javaScriptEnabled,
}) => {
  const foyer = await startLocal({ FOYER_NAME: "Acme ID", FOYER_ACCENT: "#ffd400" });
  try {
    const [link] = /http:\S+\/admin\/setup\?key=[\w-]+/.exec(foyer.output.stdout);
    await page.goto(link);
    await submitCredentials(page, newEmail());
    await expect(page).toHaveTitle("Overview · Acme ID");
    await expect(page.getByRole("img", { name: /^Sign-ins and failures/ })).toBeVisible();
    await expect(page.getByRole("link", { name: "Sign-ins today" })).toContainText("1");
    await (javaScriptEnabled && expectAccessible(page));

    await elsewhere.goto(link);
    await expect(heading(elsewhere)).toHaveText("This link no longer works");
    await openAs(elsewhere, foyer, await foyer.newAccount(), "/admin");
    await expect(heading(elsewhere)).toHaveText("For administrators only");
  } finally {
    await foyer.stop();
  }
});

test("an account is found and looked after, and the audit log tells by whom", async ({
  page,
  foyer,
}) => {
  const [admin, account] = [await newAdministrator(foyer), await foyer.newAccount()];
  await enrolTotp(foyer, account.token);
  await times(3, () => foyer.signIn(account.email, "wrong"));
  await openAs(page, foyer, admin, "/admin");
  await go(page, "Accounts");
  await submit(page, { q: account.email.slice(0, 15) });
  await go(page, account.email);

  await confirm(page, "Clear: Lockout", "Clear");
  await confirm(page, "Remove: Second factor", "Remove");
  await confirm(page, "End all tokens");
  expect((await checkToken(foyer, account.token)).valid).toBe(false);
  await confirm(page, "Block: State", "Block");
  expect((await foyer.signIn(account.email)).status).toBe(403);
  await confirm(page, "Unblock: State", "Unblock");
  expect((await foyer.signIn(account.email)).status).toBe(200);
  await confirm(page, "Send a reset: Password", "Send");
  await foyer.smtp.nextMail(account.email, /^Reset/);

  await go(page, "All events");
  await page.getByLabel("Kind").selectOption("Account blocked");
  await go(page, "Filter");
  await expect(page.locator("tbody tr")).toHaveText([
    new RegExp(`${admin.email} blocked ${account.email}`),
  ]);
  await go(page, account.email);
  await confirm(page, "Delete: Account", "Delete");
  await expect(notice(page)).toHaveText("The account is deleted.");
});

test("a new account gets permissions and a group", async ({ page, elsewhere, foyer }) => {
  const [email, group] = [newEmail(), `Team ${crypto.randomUUID()}`];
  await openAs(page, foyer, await newAdministrator(foyer), "/admin/groups");
  await go(page, "New group");
  await submit(page, { name: group });
  await go(page, "Accounts");
  await go(page, "New account");
  await submit(page, { email, password: PASSWORD });

  await go(page, "Edit: Permissions");
  await page.getByLabel("Administrator").check();
  await go(page, "Save");
  await go(page, "Edit: Groups");
  await page.getByLabel(group).check();
  await go(page, "Save");

  await openAs(elsewhere, foyer, { email }, "/admin/groups");
  await go(elsewhere, group);
  await confirm(elsewhere, `Remove: ${email}`, "Remove");
  await go(elsewhere, "Add a member");
  await submit(elsewhere, { email });
  await confirm(elsewhere, "Delete this group", "Delete");
  await expect(elsewhere.getByText(group)).toHaveCount(0);
});

test("a new client and a mailed invite let someone in", async ({ page, elsewhere, strict }) => {
  const [clientID, email] = [`app-${crypto.randomUUID()}`, newEmail()];
  await openAs(page, strict, await newAdministrator(strict), "/admin/clients");
  await go(page, "New client");
  await go(page, /^Web app/);
  await page.locator("summary", { hasText: /redirect flow/i }).click();
  await submit(page, { name: clientID, callbackURL: "nowhere" });
  await expect(page.getByLabel("Callback URL")).toHaveAccessibleDescription(/must be a full/);
  await submit(page, { callbackURL: `${strict.shop}/callback` });
  await expect(page.locator("[data-snippet=link]")).toContainText(
    `${strict.address}/auth/login?clientID=${clientID}`,
  );

  await go(page, "Invites");
  await go(page, "New invites");
  await page.getByLabel("App that the link leads to").selectOption(clientID);
  await submit(page, { email });
  await elsewhere.goto((await strict.smtp.nextMail(email)).links[0]);
  await submit(elsewhere, { password: PASSWORD });
  await expect(heading(elsewhere)).toHaveText(`Hello ${email}`);

  await go(page, "Clients");
  await go(page, clientID);
  await confirm(page, "Delete this client", "Delete");
  await expect(notice(page)).toHaveText("The client is deleted.");
});
