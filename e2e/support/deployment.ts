import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { API_CLIENTS } from "./apis.ts";
import { appSite } from "./app-site.ts";
import { serve } from "./command.ts";
import { createInstallation } from "./installation.ts";
import { OPENID_SECRET, openIdClients } from "./openid.ts";
import { startProvider } from "./providers.ts";
import { startSmtpServer } from "./smtp-server.ts";
import { forwardTo, startTlsProxy } from "./tls-proxy.ts";

/** Foyer as a new user starts it: no setting, no clients file. */
export async function startLocal(env = {}) {
  const installation = await createInstallation();
  const foyer = await serve(installation, env);
  const stop = () => foyer.stop().then(installation.remove);
  return { ...foyer, address: `http://localhost:${foyer.port}`, installation, stop };
}

/** Foyer as it is deployed: behind a TLS proxy, under a path, with apps on other sites. */
export async function startProduction(env = {}, postgresUrl = undefined) {
  const proxy = await startTlsProxy();
  const address = `${proxy.originOf("foyer.test")}/id`;
  const sites = {
    shop: proxy.originOf("shop.test"),
    blog: proxy.originOf("blog.test"),
    sibling: proxy.originOf("app.foyer.test"),
  };

  const smtp = await startSmtpServer();
  const providers = [await startProvider("google"), await startProvider("facebook")];
  const providerSettings = providers.flatMap(({ name, handle, register }) => {
    proxy.serve(`${name}.test`, handle);
    return Object.entries(register(address, proxy.originOf(`${name}.test`)));
  });

  const installation = await createInstallation({ postgresUrl });
  writeFileSync(join(installation.folder, "clients.json"), JSON.stringify(clientsOn(sites)));
  const foyer = await serve(installation, {
    FOYER_URL: `${address}/`,
    FOYER_TRUST_PROXY: "1",
    FOYER_RATE_LIMIT: "off",
    ...smtp.env,
    ...Object.fromEntries(providerSettings),
    ...env,
  });

  proxy.serve("foyer.test", forwardTo(foyer.port));
  const jwksUrl = `${foyer.url}/.well-known/jwks.json`;
  for (const [clientID, origin] of Object.entries(sites)) {
    proxy.serve(new URL(origin).hostname, appSite({ clientID, foyerUrl: address, jwksUrl }));
  }

  async function stop() {
    await foyer.stop();
    await Promise.all([proxy, smtp, ...providers].map((service) => service.stop()));
    await installation.remove();
  }
  return { ...foyer, ...sites, address, smtp, installation, stop };
}

function clientsOn({ shop, blog, sibling }) {
  return [
    { clientID: "shop", name: "Corner Shop", callbackURL: `${shop}/callback` },
    { clientID: "blog", name: "Blog", callbackURL: `${blog}/callback?next=%2Fdrafts&flag` },
    { clientID: "onward", callbackURL: `${shop}/callback?onward=${blog}` },
    {
      clientID: "sibling",
      callbackURL: `${sibling}/callback`,
      cookieDomain: "foyer.test",
      config: { tokenMethod: "cookie" },
    },
    { clientID: "rest", admin: true },
    ...openIdClients(`${shop}/openid`),
    API_CLIENTS.find(({ clientID }) => clientID === "orders"),
    {
      clientID: "planner",
      name: "Trip Planner",
      thirdParty: true,
      secret: OPENID_SECRET,
      redirectURIs: [`${blog}/openid`],
    },
  ];
}
