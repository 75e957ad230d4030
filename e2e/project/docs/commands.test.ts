import { test } from "vitest";
import { clientOptions } from "../../../src/cli/client-options.ts";
import { otherCommands } from "../../../src/cli/commands.ts";
import { serveCommand } from "../../../src/cli/serve.ts";
import { code, expectGenerated, table } from "./generated.ts";

const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];
const nameOf = (command) =>
  `${command.parent ? nameOf(command.parent) : "foyer"} ${command.name()}`;
const linkTo = (name) => `[${code(name)}](#${name.replaceAll(" ", "-")})`;

/** The help is plain text. These patterns find what in it is code. */
const LITERALS = [
  /(?<=")[^\s"][^"]*(?="[\s.,)])/, // What stands in quotes
  /(?<![\w-])--[\w-]+/, // An option
  /(?<=Sets )[\w.]*\w(?=\.|\sto\s)/, // A client's field
  /\. _ ~ -/,
  /\b(?:PORT|allowedGroups)\b/, // Names that no pattern gives away
  /[\w.:/-]*(?:[_=*<]|:\/)(?:[^\s,;]*[^\s,;.:)])?/, // A setting, a URL or a pair like a=b
];
const LITERAL = RegExp(LITERALS.map(({ source }) => source).join("|"), "g");
const markdown = (text) => text.replace(LITERAL, code);

/** What commander adds to a description in brackets. */
function describe({ description, argChoices, defaultValue, defaultValueDescription }) {
  const value = defaultValueDescription ?? [defaultValue ?? []].flat().join(", ");
  return [
    markdown(description),
    argChoices && `One of ${argChoices.map(code).join(", ")}.`,
    value && `Default: ${code(value)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Commander keeps the text of `addHelpText` only in a listener. */
function examplesOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const lines = help.split(/^Examples?:\n/m)[1];
  return lines && `For example:\n\n\`\`\`sh\n${lines.replace(/^ {2}/gm, "").trim()}\n\`\`\``;
}

function section(command) {
  const name = nameOf(command);
  const heading = command.parent && `### ${name}`;
  if (command.commands.length > 0) {
    const saysMore = command.description() !== `${command.summary()}.`;
    return [heading, saysMore && markdown(command.description())];
  }
  const isUpdate = name === "foyer client update";
  const asInCreate = isUpdate ? Object.values(clientOptions()).map(({ flags }) => flags) : [];
  const options = command.options.filter((one) => !one.hidden && !asInCreate.includes(one.flags));
  const rows = [
    ...command.registeredArguments.map((argument) => [termOf(argument), argument]),
    ...options.map((option) => [option.flags, option]),
  ];
  const usage = [
    name,
    ...command.registeredArguments.map(termOf),
    ...options.filter((option) => option.mandatory).map((option) => option.flags),
    ...(options.some((option) => !option.mandatory) ? ["[options]"] : []),
  ];
  return [
    heading,
    `\`\`\`\n${usage.join(" ")}\n\`\`\``,
    markdown(command.description()),
    isUpdate && `It takes every option of ${linkTo("foyer client create")}, and these:`,
    rows.length > 0 &&
      table(
        ["Argument or option", "Description"],
        rows.map(([term, one]) => [code(term), describe(one)]),
      ),
    examplesOf(command),
  ];
}

function termOf(argument) {
  const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
  return argument.required ? `<${name}>` : `[${name}]`;
}

test("docs/reference/commands.md has every command, argument and option", () => {
  const commands = [serveCommand(), ...otherCommands()];
  const overview = commands
    .flatMap(withSubcommands)
    .filter((command) => command.commands.length === 0)
    .map((command) => [linkTo(nameOf(command)), markdown(command.summary())]);
  const sections = commands.map((command) => [
    command.name(),
    withSubcommands(command).flatMap(section).filter(Boolean).join("\n\n"),
  ]);
  expectGenerated("docs/reference/commands.md", {
    overview: table(["Command", "Purpose"], overview),
    ...Object.fromEntries(sections),
  });
});
