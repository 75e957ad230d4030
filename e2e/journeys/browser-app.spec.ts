import { createServer } from "node:http";
import { join } from "node:path";
import { API_CLIENTS, ORDERS } from "../support/apis.ts";
import { expect, press, submitCredentials, test } from "../support/browser.ts";
import { runCommand, serve } from "../support/command.ts";
import { startExampleServer } from "../support/example-server.ts";
import { createInstallation } from "../support/installation.ts";
import { closeServer, listenOnLoopback, PROJECT } from "../support/machine.ts";

const LIBRARY = join(PROJECT, "node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js");

test("oidc-client-ts signs in, renews and signs out from its own site @scripts", async ({
  page,
  local,
}) => {
  const server = createServer((_, response) =>
    response.writeHead(200, { "content-type": "text/html" }).end("<title>App</title>"),
  );
  const port = await listenOnLoopback(server);
  // As `location.origin` gives it, without a slash.
  const site = `http://localhost:${port}`;
  await runCommand(local.installation, [
    ...["client", "create", "browser-app", "--redirect-uri", `${site}/callback`],
    ...["--home-url", "https://elsewhere.example", "--post-logout-redirect-uri", `${site}/`],
  ]);
  const settings = {
    authority: local.address,
    client_id: "browser-app",
    redirect_uri: `${site}/callback`,
    post_logout_redirect_uri: site,
    scope: "openid email",
    loadUserInfo: true,
    revokeTokensOnSignout: true,
  };
  async function loadManager() {
    await page.addScriptTag({ path: LIBRARY });
    return page.evaluateHandle((given) => new window.oidc.UserManager(given), settings);
  }

  try {
    const { email } = await local.newAccount();
    await page.goto(site);
    await (await loadManager()).evaluate((manager) => void manager.signinRedirect());
    await page.waitForURL(`${local.address}/auth/login?*`);
    await submitCredentials(page, email);

    const manager = await loadManager();
    await manager.evaluate((one) => one.signinCallback());
    const renewed = await manager.evaluate((one) => one.signinSilent());
    expect(renewed.profile.email).toBe(email);

    await manager.evaluate((one) => void one.signoutRedirect());
    await page.waitForURL(`${site}/`);
    await page.goto(`${local.address}/account`);
    await expect(page).toHaveURL(/\/auth\/login/);
  } finally {
    await closeServer(server);
  }
});

test("oidc-client-ts, as a third party, calls an API with tokens that are bound to its key @scripts", async ({
  page,
}) => {
  const api = await startExampleServer();
  // The app is at the API's own origin, which spares the example's API CORS.
  const redirect_uri = `${api.url}/app`;
  const planner = {
    clientID: "planner",
    thirdParty: true,
    requireDPoP: true,
    redirectURIs: [redirect_uri],
  };
  const installation = await createInstallation({
    clients: [...API_CLIENTS, planner, { clientID: "rest" }],
  });
  const foyer = await serve(installation);
  const authority = `http://localhost:${foyer.port}`;
  const settings = {
    authority,
    client_id: "planner",
    redirect_uri,
    resource: ORDERS,
    scope: "openid orders:read",
  };
  async function loadManager() {
    await page.addScriptTag({ path: LIBRARY });
    return page.evaluateHandle((given) => {
      const dpop = { bind_authorization_code: true, store: new window.oidc.IndexedDbDPoPStore() };
      return new window.oidc.UserManager({ ...given, dpop });
    }, settings);
  }

  try {
    await api.serveApi(authority);
    const { id, email } = await foyer.newAccount();
    await page.goto(redirect_uri);
    await (await loadManager()).evaluate((manager) => void manager.signinRedirect());
    await page.waitForURL(`${authority}/auth/login?*`);
    await submitCredentials(page, email);
    await expect(page.getByRole("listitem").last()).toHaveText("See your orders");
    await press(page, "Allow");
    await page.waitForURL(`${redirect_uri}?*`);

    const answers = await (await loadManager()).evaluate(async (manager, url) => {
      const call = async (user) => {
        const dpop = await manager.dpopProof(url, user, "GET");
        const headers = { authorization: `DPoP ${user.access_token}`, dpop };
        return (await fetch(url, { headers })).json();
      };
      return [await call(await manager.signinCallback()), await call(await manager.signinSilent())];
    }, `${api.url}/orders`);
    expect(answers).toMatchObject([{ owner: id }, { owner: id }]);
  } finally {
    await Promise.all([api.stop(), foyer.stop().then(installation.remove)]);
  }
});
