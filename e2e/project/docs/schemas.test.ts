import { expect, test } from "vitest";
import { CLIENT_CONFIG_KEYS, CLIENT_KEYS } from "../../../src/core/model/client-definition.ts";
import { openIdProviderSchema, settingsSchema } from "../../../src/platform/settings/schema.ts";
import { ERROR_CODES, PROBLEMS } from "../../../src/protocols/entrecode/problems.ts";
import { runCommand } from "../../support/command.ts";
import { codesIn, documented, read, rowsUnder } from "../../support/docs.ts";
import { folderWith } from "../../support/files.ts";

const clientKeys = [
  ...CLIENT_KEYS.filter((key) => key !== "config"),
  ...CLIENT_CONFIG_KEYS.map((key) => `config.${key}`),
];

test.each([
  ["docs/reference/settings.md", "Reference", Object.keys(settingsSchema.shape)],
  [
    "docs/reference/settings.md",
    "OpenID providers",
    Object.keys(openIdProviderSchema.shape).map((key) => `FOYER_OIDC_<NAME>_${key}`),
  ],
  ["docs/reference/clients.md", "Keys", clientKeys],
  ["docs/reference/errors.md", "Error strings", ERROR_CODES],
  ["docs/reference/errors.md", "Problem codes", Object.keys(PROBLEMS)],
])("%s lists under %s what the code has", (page, heading, names) => {
  expect(documented(page, heading)).toEqual([...names].sort());
});

test("docs/reference/settings.md gives the defaults that the code has", () => {
  const defaults = settingsSchema.parse({});
  const shown = rowsUnder("docs/reference/settings.md", "Reference").flatMap(([names, values]) =>
    codesIn(names).map((name, index) => [name, values.split(", ")[index]?.replace(/`|\.\//g, "")]),
  );
  // A default that is worked out at the start is not in the schema.
  const literal = shown.filter(([name]) => defaults[name] !== undefined);
  const spelt = (value) => ({ true: "on", false: "off" })[value] ?? String(value);
  expect(literal).toEqual(literal.map(([name]) => [name, spelt(defaults[name])]));
  expect(literal.length).toBeGreaterThan(10);
});

test("docs/reference/errors.md gives each problem code its status", () => {
  const shown = rowsUnder("docs/reference/errors.md", "Problem codes").flatMap(([codes, status]) =>
    codesIn(codes).map((code) => [code, Number.parseInt(status, 10)]),
  );
  expect(shown).toEqual(Object.entries(PROBLEMS).map(([code, { status }]) => [code, status]));
});

test("the docs name every command and option that the help does", async () => {
  const docs = ["reference/commands", "guides/moving-in", "guides/invites"]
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
