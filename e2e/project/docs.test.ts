import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLIENT_CONFIG_KEYS, CLIENT_KEYS } from "../../src/core/clients/definition.ts";
import { settingsSchema } from "../../src/platform/settings/schema.ts";
import { ERROR_CODES, PROBLEMS } from "../../src/protocols/entrecode/problems.ts";
import { RELATIONS } from "../../src/protocols/entrecode/relations.ts";
import { PROJECT } from "../support/machine.ts";

const read = (page) => readFileSync(join(PROJECT, page), "utf8");

/** What stands in code marks in the first column of the tables under a heading. */
function documented(page, heading) {
  const section = read(page).split(`# ${heading}\n`)[1].split("\n## ")[0];
  const cells = section.match(/^\| `[^|]+/gm).join("");
  return [...cells.matchAll(/`([^`]+)`/g)].map(([, name]) => name).sort();
}

const clientKeys = [
  ...CLIENT_KEYS.filter((key) => key !== "config"),
  ...CLIENT_CONFIG_KEYS.map((key) => `config.${key}`),
];

test.each([
  ["docs/settings.md", "Reference", Object.keys(settingsSchema.shape)],
  ["docs/clients.md", "Keys", clientKeys],
  ["docs/entrecode-api.md", "Relations", Object.keys(RELATIONS).map((name) => `ec:${name}`)],
  ["docs/errors.md", "Error strings", ERROR_CODES],
  ["docs/errors.md", "Problem codes", Object.keys(PROBLEMS)],
])("%s lists under %s what the code has", (page, heading, names) => {
  expect(documented(page, heading)).toEqual([...names].sort());
});

test("every page is in the README, and every link leads to a file", () => {
  const pages = readdirSync(join(PROJECT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`);
  expect(pages.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);

  for (const page of ["README.md", ...pages]) {
    const targets = [...read(page).matchAll(/(?:\]\(|src=")(?!https?:|#)([^)"#]+)/g)];
    const dead = targets.filter(([, path]) => !existsSync(join(PROJECT, dirname(page), path)));
    expect(dead.map(([, path]) => `${page}: ${path}`)).toEqual([]);
  }
});
