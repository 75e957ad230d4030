import { execFileSync } from "node:child_process";
import { hash } from "@node-rs/argon2";
import { anyUpTo } from "../load.ts";
import { ARGON2, emailOf, PASSWORD, SESSION_PREFIX } from "../scene.ts";
import { seedBetterAuth } from "../seed.ts";
import type { Launch } from "../server-process.ts";
import { built, type Contender, jsonLogin, withDatabase, workFolder } from "./contender.ts";
import { openIdWorks } from "./openid.ts";

/** Fewer than Foyer's, as its code flows take longer. */
const PEOPLE = 150;

export interface BetterAuth extends Contender<"login" | "check"> {
  /** Without its OAuth provider. Foyer too loads its own only for the first request to it. */
  plainLaunch: Launch;
}

export async function betterAuth(accounts: number, postgresUrl: string): Promise<BetterAuth> {
  const server = built("servers/better-auth.js");
  const env = { DATABASE_URL: postgresUrl };
  execFileSync(process.execPath, [server, "oauth", "migrate"], { env: { ...env, PORT: "1" } });
  const passwordHash = await hash(PASSWORD, ARGON2);
  await withDatabase({ client: "pg", connection: postgresUrl }, async (db) => {
    await seedBetterAuth(db, accounts, passwordHash);
    await db.raw(
      `insert into session (id, token, "userId", "expiresAt", "createdAt", "updatedAt")
       select id, ? || substr(id, 2), id, now() + interval '7 days', now(), now() from "user"`,
      [SESSION_PREFIX],
    );
    await db.raw("analyze session");
  });

  const launch = { words: [server], env, folder: workFolder(), probe: "/api/auth/jwks" };
  const signedIn = (number: number): Record<string, string> => ({
    authorization: `Bearer ${SESSION_PREFIX}${number}`,
  });
  const oauth = "/api/auth/oauth2";
  return {
    plainLaunch: launch,
    launch: { ...launch, words: [server, "oauth"] },
    works: {
      login: () =>
        jsonLogin("/api/auth/sign-in/email", accounts, (body, email) => {
          const { token, user } = JSON.parse(body);
          return Boolean(token) && user.email === email;
        }),
      check: () => () => {
        const number = anyUpTo(1000);
        return {
          path: "/api/auth/get-session",
          headers: signedIn(number),
          check: ({ body }) => body.includes(`"email":"${emailOf(number)}"`),
        };
      },
      ...openIdWorks({
        paths: {
          authorize: `${oauth}/authorize`,
          token: `${oauth}/token`,
          userinfo: `${oauth}/userinfo`,
          introspect: `${oauth}/introspect`,
        },
        people: PEOPLE,
        headersOfBrowser: signedIn,
      }),
    },
  };
}
