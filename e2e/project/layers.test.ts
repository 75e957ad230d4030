import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { read } from "../support/docs.ts";
import { PROJECT } from "../support/machine.ts";
import { brokenRules, LAYERS } from "./layers.ts";

const SRC = join(PROJECT, "src");

const sources = Object.fromEntries(
  readdirSync(SRC, { recursive: true })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .map((file) => [file.replaceAll(sep, "/"), readFileSync(join(SRC, file), "utf8")]),
);

/** Types, re-exports and late imports too. */
function importsOf(files) {
  const entries = Object.entries(files).map(([file, text]) => [
    file,
    [...text.matchAll(/\b(?:from |import ?\(?\s*)"([^"]+)"/g)].map(([, name]) =>
      name.startsWith(".") ? posix.join(posix.dirname(file), name) : name,
    ),
  ]);
  return Object.fromEntries(entries);
}

test("imports point one way", () => {
  expect(brokenRules(importsOf(sources))).toEqual([]);
});

test.each([
  ["platform/log.ts", 'import type { Core } from "../core/core.ts";', "not above it"],
  ["core/model/mail.ts", 'export * from "../services/mail/queue-mail.ts";', "not above it"],
  ["core/flows/sign-in/sign-in.ts", 'import("../../methods/password/sign-in.ts")', "not above it"],
  ["pages/routes.ts", 'import "../mails/send-mails.ts";', "not above it"],
  ["core/steps/mfa/step.ts", 'import "../account-state/step.ts";', "its sibling"],
  ["core/methods/passkeys/store.ts", 'import "../password/sign-in.ts";', "its sibling"],
  ["protocols/gorb/refusals.ts", 'import "../signal/refusals.ts";', "its sibling"],
  ["core/services/mail/store.ts", 'import "../audit/store.ts";', "a circle"],
  ["http/context.ts", 'import type { App } from "./app.ts";', "a circle"],
  ["core/core.ts", 'import type Koa from "koa";', "Koa or HTML"],
  ["cli/user.ts", 'import "../core/services/accounts/list-store.ts";', "no SQL"],
  ["protocols/gorb/refusals.ts", 'import knex from "knex";', "no SQL"],
  ["demo/sign-in.ts", 'import "../core/model/account.ts";', "any app knows"],
  ["web/flow.ts", 'import "../../sdk/src/index.ts";', "is for apps"],
  ["helpers/misc.ts", "", "in no layer"],
])("%s may not have: %s", (file, line, complaint) => {
  const changed = { ...sources, [file]: `${line}\n${sources[file] ?? ""}` };
  expect(brokenRules(importsOf(changed)).join("\n")).toContain(complaint);
});

test("docs/architecture.md lists the same layers, in the same order", () => {
  const page = read("docs/architecture.md");
  const table = /## Layers\n.*?\|---.*?\n(.*?)\n\n/s.exec(page)[1];
  const rows = table
    .split("\n")
    .map((row) => [...row.split("|")[1].matchAll(/`([^`]+)`/g)].map(([, part]) => part));
  expect(rows).toEqual(LAYERS);
});

test("no folder has more than about a dozen sub-folders", () => {
  const counts = new Map();
  for (const entry of readdirSync(SRC, { recursive: true, withFileTypes: true })) {
    counts.set(entry.parentPath, (counts.get(entry.parentPath) ?? 0) + Number(entry.isDirectory()));
  }
  expect([...counts].filter(([, count]) => count > 13)).toEqual([]);
});

test("only core reaches for the database", () => {
  const outside = Object.keys(sources).filter((file) => !/^(core|platform)\//.test(file));
  expect(outside.filter((file) => /\.(?:db|reader)\b/.test(sources[file]))).toEqual([]);
});

/** On SQLite, which has one connection, that would wait for the very transaction that it is in. */
test("a function that is given a transaction or a connection takes none from the pool", () => {
  const offenders = Object.entries(sources).flatMap(([file, text]) =>
    [...text.matchAll(/^(?:export )?(?:async )?function (\w+).*?^}$/gms)]
      .filter(([whole]) => /\b(?:trx: Transaction|db: Queries)\b(?![^()]*\) =>)/.test(whole))
      .filter(([whole]) => /\bcore\.(?:db|reader)\b|(?<!super)\.transaction\(/.test(whole))
      .map(([, name]) => `${file}: ${name}`),
  );
  expect(offenders).toEqual([]);
});
