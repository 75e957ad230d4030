import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLIENT_CONFIG_KEYS, CLIENT_KEYS } from "../../src/core/model/client-definition.ts";
import { WEBHOOK_TYPES } from "../../src/core/services/outbox/queue-webhook.ts";
import { openIdProviderSchema, settingsSchema } from "../../src/platform/settings/schema.ts";
import { auth1Endpoints } from "../../src/protocols/auth1/endpoints.ts";
import { ERROR_CODES, PROBLEMS } from "../../src/protocols/entrecode/problems.ts";
import { RELATIONS } from "../../src/protocols/entrecode/relations.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";

const read = (page) => readFileSync(join(PROJECT, page), "utf8");

const codesIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, name]) => name);

/** The cells of each table row under a heading that begins with a name in code marks. */
function rowsUnder(page, heading) {
  const section = read(page).split(`# ${heading}\n`)[1].split("\n## ")[0];
  return section.match(/^\| `.*/gm).map((row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

const documented = (page, heading) =>
  rowsUnder(page, heading)
    .flatMap(([names]) => codesIn(names))
    .sort();

const clientKeys = [
  ...CLIENT_KEYS.filter((key) => key !== "config"),
  ...CLIENT_CONFIG_KEYS.map((key) => `config.${key}`),
];

test.each([
  ["docs/settings.md", "Reference", Object.keys(settingsSchema.shape)],
  [
    "docs/settings.md",
    "OpenID providers",
    Object.keys(openIdProviderSchema.shape).map((key) => `FOYER_OIDC_<NAME>_${key}`),
  ],
  ["docs/clients.md", "Keys", clientKeys],
  ["docs/entrecode-api.md", "Relations", Object.keys(RELATIONS).map((name) => `ec:${name}`)],
  ["docs/errors.md", "Error strings", ERROR_CODES],
  ["docs/errors.md", "Problem codes", Object.keys(PROBLEMS)],
])("%s lists under %s what the code has", (page, heading, names) => {
  expect(documented(page, heading)).toEqual([...names].sort());
});

test("docs/settings.md gives the defaults that the code has", () => {
  const defaults = settingsSchema.parse({});
  const shown = rowsUnder("docs/settings.md", "Reference").flatMap(([names, values]) =>
    codesIn(names).map((name, index) => [name, values.split(", ")[index]?.replace(/`|\.\//g, "")]),
  );
  // A default that is worked out at the start is not in the schema.
  const literal = shown.filter(([name]) => defaults[name] !== undefined);
  const spelt = (value) => ({ true: "on", false: "off" })[value] ?? String(value);
  expect(literal).toEqual(literal.map(([name]) => [name, spelt(defaults[name])]));
  expect(literal.length).toBeGreaterThan(10);
});

test("docs/errors.md gives each problem code its status", () => {
  const shown = rowsUnder("docs/errors.md", "Problem codes").flatMap(([codes, status]) =>
    codesIn(codes).map((code) => [code, Number.parseInt(status, 10)]),
  );
  expect(shown).toEqual(Object.entries(PROBLEMS).map(([code, { status }]) => [code, status]));
});

test.each(auth1Endpoints)("docs/auth1-api.md has the results of $path", ({ path, responses }) => {
  const { result, resultType = result } = responses[200].schema.shape;
  const rows = rowsUnder("docs/auth1-api.md", "Auth1 API");
  const [, results = ""] = rows.find((row) => row.length === 2 && row[0] === `\`${path}\``) ?? [];
  const inCode = (resultType?.options ?? []).filter((value) => value !== "SUCCESS");
  expect(codesIn(results).sort()).toEqual(inCode.sort());
});

test("docs/webhooks.md has every type", () => {
  const types = new Set(Object.values(WEBHOOK_TYPES));
  expect(documented("docs/webhooks.md", "Webhooks")).toEqual([...types, "type"].sort());
});

test("the docs name every command and option that the help does", async () => {
  const docs = ["commands", "moving", "groups-and-invites"]
    .map((page) => read(`docs/${page}.md`))
    .join("");
  const installation = { folder: folderWith() };
  async function namesUnder(words) {
    const { stdout } = await runCommand(installation, [...words, "--help"]);
    const commands = stdout.split("Commands:")[1]?.match(/(?<=^ {2})(?!help)[\w-]+/gm) ?? [];
    const options = stdout.match(/(?<=^ {2}(?:-\w, )?)--(?!help|version)[\w-]+/gm) ?? [];
    const deeper = await Promise.all(commands.map((name) => namesUnder([...words, name])));
    return [["foyer", ...words].join(" "), ...options, ...deeper.flat()];
  }
  const names = await namesUnder([]);
  expect(names).toEqual(expect.arrayContaining(["foyer user create", "--admin"]));
  expect(names.filter((name) => !docs.includes(name))).toEqual([]);
});

test("every page is in the README, and every link leads to a file and a heading", () => {
  const pages = readdirSync(join(PROJECT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`);
  expect(pages.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);

  const anchorsOf = (page) =>
    read(page)
      .match(/(?<=^#+ ).*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/['?,"`]/g, "")
          .replaceAll(" ", "-"),
      );
  for (const page of ["README.md", "CONTRIBUTING.md", "CHANGELOG.md", ...pages]) {
    const targets = read(page).match(/(?<=\]\(|src=")(?!https?:)[^)"]+/g) ?? [];
    const dead = targets.filter((target) => {
      const [path, anchor] = target.split("#");
      const file = path ? join(dirname(page), path) : page;
      return !existsSync(join(PROJECT, file)) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(dead, page).toEqual([]);
  }
});

test("CONTRIBUTING.md names files that exist, and quotes them truly", () => {
  const guide = read("CONTRIBUTING.md");
  const paths = codesIn(guide.replace(/```.*?```/gs, "")).filter(
    (code) => /^(src|e2e|views|migrations)\/[^*]+$/.test(code) && code !== "e2e/formats/v2",
  );
  expect(paths.filter((path) => !existsSync(join(PROJECT, path)))).toEqual([]);

  const squeezed = (text) => text.replace(/\s+/g, " ").trim();
  const files = readdirSync(join(PROJECT, "src"), { recursive: true });
  const source = squeezed(
    files.flatMap((file) => (file.endsWith(".ts") ? read(join("src", file)) : [])).join(""),
  );
  const quotes = [...guide.matchAll(/```ts(.*?)```/gs)].map(([, code]) => squeezed(code));
  expect(quotes.length).toBeGreaterThan(0);
  expect(quotes.filter((quote) => !source.includes(quote))).toEqual([]);
});
