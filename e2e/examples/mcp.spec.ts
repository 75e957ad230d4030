import { expect, press, submitCredentials } from "../support/browser.ts";
import { testOf } from "./example.ts";

const test = testOf("mcp", { startFoyer: (clone) => clone.commandsUnder("Start Foyer") });

/** Starts the example's client, and signs in at the URL that it prints. */
async function askForConsent(page, example) {
  const client = example.spawnShell(example.commandsUnder("Call it"));
  const printed = /^http\S+(?=\n)/m;
  await expect.poll(() => client.output, { timeout: 30_000 }).toMatch(printed);
  const { id, email } = await example.foyer.newAccount();
  await page.goto(client.output.match(printed)[0]);
  await submitCredentials(page, email);
  await expect(page.getByRole("listitem").last()).toHaveText("Read your notes");
  return { client, id };
}

test("the client registers itself, gets consent and calls the tool", async ({ page, example }) => {
  const { client, id } = await askForConsent(page, example);
  await press(page, "Allow");
  await expect(page.getByText("You can close this tab")).toBeVisible();
  expect([await client.ended, client.output]).toEqual([0, expect.stringContaining(id)]);

  await page.goto(`${example.foyer.url}/account?section=apps`);
  await expect(page.getByText("Example agent").first()).toBeVisible();
});

test("the client calls nothing without consent", async ({ page, example }) => {
  const { client } = await askForConsent(page, example);
  await press(page, "Deny");
  expect([await client.ended, client.output]).toEqual([
    1,
    expect.stringContaining("access_denied"),
  ]);
});

test("the server refuses a request without an access token, and says where to get one", async ({
  example,
}) => {
  const { token } = await example.foyer.newAccount();
  for (const headers of [{}, { authorization: `Bearer ${token}` }]) {
    const answer = await fetch(`${example.url}/mcp`, { method: "POST", headers });
    expect(answer.status).toBe(401);
    const [, metadata] = answer.headers.get("www-authenticate").match(/resource_metadata="(.*?)"/);
    const { authorization_servers } = await (await fetch(metadata)).json();
    expect(authorization_servers).toEqual([example.foyer.url]);
  }
});

test("its types fit", ({ example }) => example.run("cd examples/mcp && npm run typecheck"));
