import { generateKeyPairSync, sign } from "node:crypto";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";
import { hash, verify } from "@node-rs/argon2";
import { anyUpTo } from "../load.ts";
import type { Measure } from "../rounds.ts";
import { ARGON2, PASSWORD, SESSION_PREFIX } from "../scene.ts";
import { built, type Contender, workFolder } from "./contender.ts";
import { openIdWorks } from "./openid.ts";

// The least that each kind of work can cost.

/** Reads Foyer's table of accounts. */
export function bareKoa(accounts: number, postgresUrl: string): Contender {
  const env = { DATABASE_URL: postgresUrl };
  return {
    launch: { words: [built("servers/bare-koa.js")], env, folder: workFolder(), probe: "/" },
    works: {
      check: () => () => {
        const id = anyUpTo(accounts);
        return { path: `/?${id}`, check: ({ body }) => body.includes(`"id":"${id}"`) };
      },
    },
  };
}

export function bareOidcProvider(): Contender {
  const words = [built("servers/bare-oidc-provider.js")];
  return {
    launch: { words, env: {}, folder: workFolder(), probe: "/jwks" },
    works: openIdWorks({
      paths: {
        authorize: "/auth",
        token: "/token",
        userinfo: "/me",
        introspect: "/token/introspection",
      },
      people: 1000,
      headersOfBrowser: (number) => ({ cookie: `_session=${SESSION_PREFIX}${number}` }),
    }),
  };
}

export async function bareArgon2(): Promise<Measure> {
  const stored = await hash(PASSWORD, ARGON2);
  return onAllCores(() => verify(stored, PASSWORD), availableParallelism());
}

export function bareRs256(): Measure {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const claims = Buffer.alloc(500);
  const signOnce = async (): Promise<boolean> =>
    (await promisify(sign)("sha256", claims, privateKey)).length === 256;
  // A signature is so quick that a core would else wait for its next.
  return onAllCores(signOnce, 2 * availableParallelism());
}

function onAllCores(work: () => Promise<boolean>, callers: number): Measure {
  return async (seconds) => {
    const startedAt = performance.now();
    let done = 0;
    const running = Array.from({ length: callers }, async () => {
      while (performance.now() - startedAt < seconds * 1000) {
        if (await work()) {
          done++;
        }
      }
    });
    await Promise.all(running);
    return done / ((performance.now() - startedAt) / 1000);
  };
}
