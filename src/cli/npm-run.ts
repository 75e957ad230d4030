// Two things that npm does to a command which it runs from a clone.
import { existsSync, fstatSync, readFileSync } from "node:fs";
import type { Command, Option } from "commander";
import { foyerCommand, isRunByNpmInClone } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";

/** An .npmrc may well set these, and that looks just like an option. */
const COMMON_NPM_SETTINGS = ["scope", "yes"];

function isRunAsScript(): boolean {
  return isRunByNpmInClone() && ["foyer", "start"].includes(process.env.npm_lifecycle_event ?? "");
}

/**
 * Without `--`, npm keeps every option for itself, and only leaves a variable like `npm_config_dry_run`.
 * The command would then run without the option, and a dry run would be a real one.
 */
export function refuseSwallowedOptions(program: Command, words: string[]): void {
  if (!isRunAsScript()) {
    return;
  }
  const path: string[] = [];
  let command = program;
  for (const word of words) {
    const next = command.commands.find((one) => one.name() === word);
    if (!next) {
      break;
    }
    path.push(word);
    command = next;
  }
  // Some options may arrive and others not, where `--` stands between them.
  const arrived = words.filter((word) => /^-./.test(word)).map((word) => word.split("=")[0]);
  const swallowed = command.options
    .filter(({ long }) => !arrived.includes(long))
    .find((one) => wasTakenByNpm(one) || (arrived.length === 0 && isLeftOver(one, words)));
  if (swallowed) {
    const isStart = process.env.npm_lifecycle_event === "start";
    const start = isStart ? "npm start --" : foyerCommand(path.join(" "));
    throw new OperatorError(
      `npm took ${swallowed.long} for itself, so nothing was done. Put -- before Foyer's arguments: ${start} … ${swallowed.long}`,
    );
  }
}

/** npm writes false, as for `--no-secret`, as an empty value. It takes a mistyped `--dryrun` too. */
function wasTakenByNpm(option: Option): boolean {
  const name = option.name().replace(/^no-/, "");
  const valueWith = (hyphen: string): string | undefined =>
    process.env[`npm_config_${name.replaceAll("-", hyphen)}`];
  const value = valueWith("_") ?? valueWith("");
  const isGiven = value !== undefined && (value === "") === option.negate;
  return isGiven && !COMMON_NPM_SETTINGS.includes(name) && !isLeftByNpmLogin(name, value);
}

/** Earlier releases of `npm login` wrote an `email` into the user's .npmrc. */
function isLeftByNpmLogin(name: string, value: string): boolean {
  const file = process.env.npm_config_userconfig ?? "";
  return (
    name === "email" &&
    existsSync(file) &&
    /^email\s*=\s*"?([^"\s]+)/m.exec(readFileSync(file, "utf8"))?.[1] === value
  );
}

/** npm reads `--format` as short for a setting of its own. Only the value arrives, and looks like a file. */
function isLeftOver({ long, argChoices = [] }: Option, words: string[]): boolean {
  return long === "--format" && words.some((word) => argChoices.includes(word));
}

/** npm has written its banner to standard output before Foyer starts, so Foyer can only say so. */
export function warnOfBanner(): void {
  if (!isRunAsScript() || process.env.npm_config_loglevel === "silent" || process.stdout.isTTY) {
    return;
  }
  const [output, errors] = [fstatSync(1), fstatSync(2)];
  // Where both go to one place, as in a job's log, no program parses it.
  const isShared = output.dev === errors.dev && output.ino === errors.ino;
  if (!isShared && !output.isCharacterDevice()) {
    const silent = foyerCommand("…", { isRedirected: true });
    console.error(
      `foyer: npm has put its banner at the top of this output. For a file or a pipe, run: ${silent}`,
    );
  }
}
