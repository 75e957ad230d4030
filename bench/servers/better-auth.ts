import { createHash } from "node:crypto";
import { createServer } from "node:http";
import { hash, verify } from "@node-rs/argon2";
import { type BetterAuthOptions, type BetterAuthPlugin, betterAuth } from "better-auth";
import { toNodeHandler } from "better-auth/node";
import { bearer, jwt } from "better-auth/plugins";
import pg from "pg";
import { APP, ARGON2, SECRET } from "../scene.ts";

const port = Number(process.env.PORT);
const database = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });

async function oauthPlugin(): Promise<BetterAuthPlugin> {
  const { oauthProvider } = await import("@better-auth/oauth-provider");
  return oauthProvider({
    loginPage: "/login",
    consentPage: "/consent",
    scopes: ["openid", "email", "profile", "offline_access", APP.apiScope],
    resources: [APP.api],
    enforcePerClientResources: false,
  }) as unknown as BetterAuthPlugin;
}

const options = {
  baseURL: `http://127.0.0.1:${port}`,
  secret: SECRET,
  database,
  emailAndPassword: {
    enabled: true,
    password: {
      hash: (password) => hash(password, ARGON2),
      verify: (given) => verify(given.hash, given.password),
    },
  },
  plugins: [
    bearer(),
    // By default it signs a JWT for every `get-session`, which Foyer's token check does not do.
    jwt({ jwks: { keyPairConfig: { alg: "RS256" } }, disableSettingJwtHeader: true }),
    ...(process.argv.includes("oauth") ? [await oauthPlugin()] : []),
  ],
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
} satisfies BetterAuthOptions;

if (process.argv.includes("migrate")) {
  const { getMigrations } = await import("better-auth/db/migration");
  await (await getMigrations(options)).runMigrations();
  const { adapter } = await betterAuth(options).$context;
  await adapter.create({
    model: "oauthClient",
    data: {
      clientId: APP.clientID,
      clientSecret: createHash("sha256").update(APP.secret).digest("base64url"),
      redirectUris: [APP.redirectURI],
      grantTypes: ["authorization_code", "refresh_token", "client_credentials"],
      clientCredentialsScopes: [APP.apiScope],
      skipConsent: true,
    },
  });
  await database.end();
} else {
  createServer(toNodeHandler(betterAuth(options))).listen(port, "127.0.0.1");
}
