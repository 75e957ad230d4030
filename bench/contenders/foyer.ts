import { execFileSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { join } from "node:path";
import { hash } from "@node-rs/argon2";
import type { Knex } from "knex";
import { anyOf, anyUpTo, performFor, type Step, type Work } from "../load.ts";
import type { RowName } from "../rows.ts";
import { ARGON2, emailOf, PASSWORD, SECRET, SESSION_PREFIX } from "../scene.ts";
import { seedFoyer } from "../seed.ts";
import {
  built,
  type Contender,
  claimsOf,
  jsonLogin,
  once,
  postForm,
  postJson,
  withDatabase,
  workFolder,
} from "./contender.ts";
import { openIdWorks } from "./openid.ts";

export const ADMIN = "admin@example.com";

export const FOYER_COMMAND: string = process.env.BENCH_FOYER ?? built("../../../dist/foyer.js");

/** How many accounts have a browser that is signed in, and so get tokens without a hash. */
const PEOPLE = 1000;

const SIGN_IN_PAGE = "/auth/login?clientID=shop";

/** A token, or a cookie, and whose it is. */
interface Held {
  uuid: string;
  value: string;
}

/** On PostgreSQL if given one, else on SQLite. Set up as it is deployed, not in local mode. */
export async function foyer(accounts: number, postgresUrl?: string): Promise<Contender<RowName>> {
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
  const config = postgresUrl ? { client: "pg", connection: postgresUrl } : sqlite;
  const uuids = await withDatabase(config, async (db) => {
    await seedFoyer(db, accounts, passwordHash);
    return seedPeople(db);
  });
  return {
    launch: { words: [FOYER_COMMAND, "serve"], env, folder, probe: "/.well-known/jwks.json" },
    works: worksOf(accounts, uuids),
  };
}

/** Each has a browser session, and is in two groups. Returns their IDs, by their numbers from 1. */
async function seedPeople(db: Knex): Promise<string[]> {
  const now = Date.now();
  const emails = Array.from({ length: PEOPLE }, (_, index) => emailOf(index + 1));
  const rows = await db("accounts").whereIn("email_key", emails).select("id", "uuid", "email");
  const people = emails.map((email) => rows.find((row) => row.email === email));
  const sessions = people.map(({ id: accountId }, index) => {
    const id = randomUUID();
    return {
      id,
      session_id: id,
      hash: createHash("sha256")
        .update(`${SESSION_PREFIX}${index + 1}`)
        .digest("base64url"),
      account_id: accountId,
      purpose: "session",
      protocol: "entrecode",
      client_id: "foyer:self",
      issued_at: now,
      expires_at: now + 86_400_000,
    };
  });
  await db.batchInsert("tokens", sessions, 100);
  for (const name of ["staff", "editors"]) {
    const id = randomUUID();
    await db("account_groups").insert({ id, name, name_key: name, created_at: now });
    const members = people.map((person) => ({ group_id: id, account_id: person.id }));
    await db.batchInsert("group_members", members, 100);
  }
  return ["", ...people.map(({ uuid }) => uuid)];
}

function worksOf(accounts: number, uuids: string[]): Contender<RowName>["works"] {
  const heldBy = (get: typeof continueAs): ((url: string) => Promise<Held[]>) =>
    once(async (url) => {
      const held: Held[] = [];
      await performFor(url, PEOPLE, (number) => get(number, uuids[number] ?? "", held));
      return held;
    });
  const [tokens, siteCookies] = [heldBy(continueAs), heldBy(enterSite)];

  return {
    login: () =>
      jsonLogin(
        "/auth/login?clientID=rest",
        accounts,
        (body, email) => claimsOf(JSON.parse(body).token).email === email,
      ),
    "opaque-login": () =>
      jsonLogin("/login", accounts, (body) => JSON.parse(body).token.tokenValue.length === 43),
    "hosted-login": () => () => hostedLogin(anyUpTo(accounts)),
    page: () => () => ({
      path: SIGN_IN_PAGE,
      headers: { accept: "text/html" },
      check: ({ body }) => body.includes('type="password"'),
    }),
    check: async (url) => withAny(await tokens(url), checkToken),
    account: async (url) => withAny(await tokens(url), readAccount),
    "forward-auth": async (url) => withAny(await siteCookies(url), askForImage),
    ...openIdWorks({
      paths: {
        authorize: "/oidc/authorize",
        token: "/oidc/token",
        userinfo: "/oidc/userinfo",
        introspect: "/oidc/introspect",
      },
      people: PEOPLE,
      headersOfBrowser: (number) => ({ cookie: sessionCookie(number) }),
    }),
  };
}

function withAny(all: Held[], toStep: (held: Held) => Step): Work {
  return () => toStep(anyOf(all));
}

function sessionCookie(number: number): string {
  return `__Host-foyer_session=${SESSION_PREFIX}${number}`;
}

/** As a browser sends it that has just been shown the page. */
export function hostedForm(
  path: string,
  fields: Record<string, string>,
  cookie: string,
): Omit<Step, "check"> {
  const csrf = randomUUID().padEnd(43, "x");
  return postForm(
    path,
    { foyer_csrf: csrf, foyer_form: `${Date.now()}.form`, ...fields },
    {
      accept: "text/html",
      origin: "https://id.example",
      "sec-fetch-mode": "navigate",
      cookie: `foyer_csrf=${csrf}; ${cookie}`,
    },
  );
}

function tokenIn(location: string): string {
  return new URL(location).searchParams.get("token") ?? "";
}

/** Each account has a browser of its own, which Foyer notes at the first login of a day. */
function hostedLogin(number: number): Step {
  const email = emailOf(number);
  const browser = `__Host-foyer_browser=${String(number).padEnd(43, "x")}`;
  return {
    ...hostedForm(SIGN_IN_PAGE, { email, password: PASSWORD }, browser),
    check: ({ header }) =>
      claimsOf(tokenIn(header("location"))).email === email &&
      header("set-cookie").includes("foyer_session="),
  };
}

function continueAs(number: number, uuid: string, into: Held[]): Step {
  return {
    ...hostedForm(SIGN_IN_PAGE, { continueAs: uuid }, sessionCookie(number)),
    check: ({ header }) => into.push({ uuid, value: tokenIn(header("location")) }) > 0,
  };
}

function checkToken({ uuid, value }: Held): Step {
  return {
    ...postJson("/checkAuthToken", { token: value }),
    check: ({ body }) => body.includes('"valid":true') && body.includes(uuid),
  };
}

function readAccount({ uuid, value }: Held): Step {
  return {
    path: `/account?accountID=${uuid}`,
    headers: { authorization: `Bearer ${value}` },
    check: ({ body }) => body.includes(`"accountID":"${uuid}"`) && body.includes('"name":"staff"'),
  };
}

/** What Caddy and Traefik ask. */
function askAsProxy(uri: string, cookie: string): Omit<Step, "check"> {
  const forwarded = { "x-forwarded-proto": "https", "x-forwarded-host": "docs.example" };
  return {
    path: "/auth/check?clientID=docs",
    headers: { ...forwarded, "x-forwarded-uri": uri, cookie },
  };
}

function askForImage({ uuid, value }: Held): Step {
  return {
    ...askAsProxy("/logo.png", value),
    check: ({ status, header }) => status === 200 && header("remote-user") === uuid,
  };
}

/** From the guarded site to Foyer and back, for the site's cookie. */
function enterSite(number: number, uuid: string, into: Held[]): Step {
  const pathOf = (location: string): string => location.replace(/^https:\/\/[^/]+/, "");
  const cookieIn = (line: string): string => line.split(";")[0] ?? "";
  return {
    ...askAsProxy("/", ""),
    check: (first) => ({
      path: pathOf(first.header("location")),
      headers: { cookie: sessionCookie(number) },
      check: (second) => ({
        ...askAsProxy(pathOf(second.header("location")), cookieIn(first.header("set-cookie"))),
        check: ({ header }) => into.push({ uuid, value: cookieIn(header("set-cookie")) }) > 0,
      }),
    }),
  };
}
