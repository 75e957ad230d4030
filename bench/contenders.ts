import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hash } from "@node-rs/argon2";
import knex, { type Knex } from "knex";
import { makeTempFolder, removeFolder } from "../e2e/support/machine.ts";
import { anyOf, type Work } from "./load.ts";
import { ARGON2, emailOf, PASSWORD, SECRET } from "./scene.ts";
import { seedBetterAuth, seedFoyer } from "./seed.ts";
import type { Launch } from "./server-process.ts";

export interface Contender {
  launch: Launch;
  /** Signs in to any account, and keeps the token for `check`. */
  login: Work;
  check: Work;
  /** As `login`, for an opaque token: with no RSA signature, like better-auth's. */
  opaqueLogin?: Work;
}

export const ADMIN = "admin@example.com";

/** A new object each time: autocannon writes the length into it. */
const jsonType = (): Record<string, string> => ({ "content-type": "application/json" });

const built = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const FOYER_COMMAND = built("../../../dist/foyer.js");

function workFolder(): string {
  const folder = makeTempFolder();
  process.once("exit", () => removeFolder(folder));
  return folder;
}

async function withDatabase(config: Knex.Config, work: (db: Knex) => Promise<void>): Promise<void> {
  const db = knex({ ...config, useNullAsDefault: true });
  await work(db).finally(() => db.destroy());
}

function loginAt(path: string, accounts: number, tokens: string[]): Work {
  return {
    next: () => {
      const email = emailOf(1 + Math.floor(Math.random() * accounts));
      return {
        method: "POST",
        path,
        headers: jsonType(),
        body: JSON.stringify({ email, password: PASSWORD }),
      };
    },
    isSuccess: (body) => {
      const answer = JSON.parse(body);
      const token = answer.token?.tokenValue ?? answer.token;
      return typeof token === "string" && tokens.push(token) > 0;
    },
  };
}

/** On PostgreSQL if given one, else on SQLite. Set up as it is deployed, not in local mode. */
export async function foyer(accounts: number, postgresUrl?: string): Promise<Contender> {
  const folder = workFolder();
  const env = {
    FOYER_URL: "https://id.example",
    FOYER_TRUST_PROXY: "1",
    FOYER_SECRET: SECRET,
    FOYER_RATE_LIMIT: "off",
    FOYER_CLIENTS: built("../../clients.json"),
    SMTP_URL: "smtp://127.0.0.1:9",
    FOYER_MAIL_FROM: "login@id.example",
    ...(postgresUrl && { DATABASE_URL: postgresUrl }),
  };
  const words = [FOYER_COMMAND, "user", "create", ADMIN, "--admin", "--password-stdin"];
  execFileSync(process.execPath, words, { cwd: folder, env, input: PASSWORD });

  const sqlite = {
    client: "better-sqlite3",
    connection: { filename: join(folder, "data", "foyer.sqlite") },
  };
  const passwordHash = await hash(PASSWORD, ARGON2);
  await withDatabase(postgresUrl ? { client: "pg", connection: postgresUrl } : sqlite, (db) =>
    seedFoyer(db, accounts, passwordHash),
  );

  const tokens: string[] = [];
  return {
    launch: { words: [FOYER_COMMAND, "serve"], env, folder, probe: "/.well-known/jwks.json" },
    login: loginAt("/auth/login?clientID=rest", accounts, tokens),
    opaqueLogin: loginAt("/login", accounts, tokens),
    check: {
      next: () => ({
        method: "POST",
        path: "/checkAuthToken",
        headers: jsonType(),
        body: `{"token":"${anyOf(tokens)}"}`,
      }),
      isSuccess: (body) => body.includes('"valid":true'),
    },
  };
}

export async function betterAuth(accounts: number, postgresUrl: string): Promise<Contender> {
  const server = built("servers/better-auth.js");
  const env = { DATABASE_URL: postgresUrl };
  execFileSync(process.execPath, [server, "migrate"], { env: { ...env, PORT: "1" } });
  const passwordHash = await hash(PASSWORD, ARGON2);
  await withDatabase({ client: "pg", connection: postgresUrl }, (db) =>
    seedBetterAuth(db, accounts, passwordHash),
  );

  const tokens: string[] = [];
  return {
    launch: { words: [server], env, folder: workFolder(), probe: "/api/auth/jwks" },
    login: loginAt("/api/auth/sign-in/email", accounts, tokens),
    check: {
      next: () => ({
        method: "GET",
        path: "/api/auth/get-session",
        headers: { authorization: `Bearer ${anyOf(tokens)}` },
      }),
      isSuccess: (body) => body.includes('"userId"'),
    },
  };
}

/** Reads Foyer's table of accounts. */
export function bareKoa(accounts: number, postgresUrl: string): Omit<Contender, "login"> {
  const env = { DATABASE_URL: postgresUrl };
  return {
    launch: { words: [built("servers/bare-koa.js")], env, folder: workFolder(), probe: "/" },
    check: {
      next: () => ({ method: "GET", path: `/?${1 + Math.floor(Math.random() * accounts)}` }),
      isSuccess: (body) => body.includes('"active"'),
    },
  };
}
