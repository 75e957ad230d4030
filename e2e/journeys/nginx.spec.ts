import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PASSWORD } from "../support/api.ts";
import { expect, heading, queryOf, submitCredentials, test } from "../support/browser.ts";
import { runCommand, serve } from "../support/command.ts";
import { createInstallation } from "../support/installation.ts";
import { freePort, makeTempFolder, removeFolder } from "../support/machine.ts";
import { recipeIn, startNginx } from "../support/proxies.ts";
import { go } from "../support/signed-in.ts";
import { startSmtpServer } from "../support/smtp-server.ts";

/** Changes nothing in the docs' text but Foyer's port, the client and the folder. */
async function guardFolder(foyer, clientID) {
  const folder = makeTempFolder();
  chmodSync(folder, 0o755);
  writeFileSync(
    join(folder, "plans.html"),
    "<!doctype html><title>Plans</title><h1>Secret plans</h1>",
  );
  const recipe = recipeIn("guides/forward-auth.md", "nginx", foyer.port);
  const nginx = await startNginx(
    recipe.replace("=wiki", `=${clientID}`).replace("/srv/wiki", folder),
  );
  const stop = () => nginx.stop().then(() => removeFolder(folder));
  return { origin: `https://plans.test:${nginx.port}`, stop };
}

test("nginx guards a static page, by the configuration in the docs", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const clientID = `plans-${crypto.randomUUID()}`;
  const { origin, stop } = await guardFolder(foyer, clientID);
  try {
    await runCommand(foyer.installation, ["client", "create", clientID, "--origin", origin]);
    const address = `${origin}/plans.html?year=2030&a=b%26c`;
    await page.goto(address);
    await submitCredentials(page, (await foyer.newAccount()).email, PASSWORD);
    await expect(heading(page)).toHaveText("Secret plans");
    expect(page.url()).toBe(address);

    await elsewhere.goto(address);
    await expect(heading(elsewhere)).toHaveText("Sign in");
    await page.goto(`${foyer.address}/account/sign-out`);
    await go(page, "Sign out");
    await page.goto(address);
    await expect(heading(page)).toHaveText("Sign in");
  } finally {
    await stop();
  }
});

test("a state that is too long for nginx's default buffer still reaches the app", async ({
  page,
}) => {
  const [port, installation] = [await freePort(), await createInstallation()];
  const nginx = await startNginx(`location / { proxy_pass http://127.0.0.1:${port}; }
    location /callback { default_type text/html; return 200 "<h1>The app</h1>"; }`);
  const [address, callback] = ["id", "app"].map((name) => `https://${name}.test:${nginx.port}`);
  const clients = [{ clientID: "shop", callbackURL: `${callback}/callback` }, { clientID: "rest" }];
  writeFileSync(join(installation.folder, "clients.json"), JSON.stringify(clients));
  const smtp = await startSmtpServer();
  const starting = serve(installation, { PORT: `${port}`, FOYER_URL: address, ...smtp.env });
  try {
    const foyer = await starting;
    const state = `"'<&;${"ü".repeat(900)}`;
    await page.goto(`${address}/auth/login?clientID=shop&state=${encodeURIComponent(state)}`);
    await submitCredentials(page, (await foyer.newAccount()).email, PASSWORD);
    await expect(heading(page)).toHaveText("The app");
    expect(queryOf(page)).toEqual({ state, token: expect.stringMatching(/^eyJ/) });
    await page.goto(`${address}/account`);
    expect(page.url()).toBe(`${address}/account`);
  } finally {
    await Promise.allSettled([nginx.stop(), starting.then(({ stop }) => stop())]);
    await smtp.stop();
    await installation.remove();
  }
});
