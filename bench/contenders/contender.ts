import { fileURLToPath } from "node:url";
import knex, { type Knex } from "knex";
import { makeTempFolder, removeFolder } from "../../e2e/support/machine.ts";
import { anyUpTo, type Step, type Work } from "../load.ts";
import type { RowName } from "../rows.ts";
import { emailOf, PASSWORD } from "../scene.ts";
import type { Launch } from "../server-process.ts";

/** For each kind of request that a server has: gets the tokens that it needs from that address. */
export type Works<Name extends RowName = RowName> = Record<
  Name,
  (url: string) => Work | Promise<Work>
>;

export interface Contender<Name extends RowName = never> {
  launch: Launch;
  works: Works<Name> & Partial<Works>;
}

/** From the benchmark's build folder. */
export function built(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function workFolder(): string {
  const folder = makeTempFolder();
  process.once("exit", () => removeFolder(folder));
  return folder;
}

export async function withDatabase<Result>(
  config: Knex.Config,
  work: (db: Knex) => Promise<Result>,
): Promise<Result> {
  const db = knex({ ...config, useNullAsDefault: true });
  return work(db).finally(() => db.destroy());
}

/** For the tokens that several kinds of request share. */
export function once<Result>(get: (url: string) => Promise<Result>): typeof get {
  let result: Promise<Result> | undefined;
  return (url) => {
    result ??= get(url);
    return result;
  };
}

export function postJson(path: string, body: object): Omit<Step, "check"> {
  const headers = { "content-type": "application/json" };
  return { method: "POST", path, headers, body: JSON.stringify(body) };
}

export function postForm(
  path: string,
  fields: Record<string, string>,
  headers: Record<string, string>,
): Omit<Step, "check"> {
  return {
    method: "POST",
    path,
    headers: { ...headers, "content-type": "application/x-www-form-urlencoded" },
    body: String(new URLSearchParams(fields)),
  };
}

/** To any account. `isFor` tells whether an answer signs in the one with that address. */
export function jsonLogin(
  path: string,
  accounts: number,
  isFor: (body: string, email: string) => boolean,
): Work {
  return () => {
    const email = emailOf(anyUpTo(accounts));
    return {
      ...postJson(path, { email, password: PASSWORD }),
      check: ({ body }) => isFor(body, email),
    };
  };
}

/** No signature is checked, as that would take the servers' processor time. */
export function claimsOf(jwt: string): Record<string, unknown> {
  return JSON.parse(Buffer.from(jwt.split(".")[1] ?? "", "base64url").toString());
}
