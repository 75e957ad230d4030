// docs/reference/commands.md is generated from the descriptions of commands, arguments and options. So
// facts belong in those, and the text after them holds only examples.
import type { Command } from "commander";
import { foyerCommand } from "../platform/command-spelling.ts";

/** Commander hands none of this on to a command that was made on its own. */
export function describeHelp(command: Command): void {
  command.helpOption("-h, --help", "Show this help.").configureHelp({ minWidthToWrap: 30 });
  if (command.commands.length > 0) {
    command.helpCommand("help [command]", "Show the help for a command");
  }
  command.commands.forEach(describeHelp);
}

export const ACCOUNT_HELP = "The account's email address, username or ID.";

/** For `addHelpText("after", …)`. Each line is what follows `foyer`. */
export function examples(...lines: string[]): () => string {
  return () => {
    const commands = lines.map((line) => foyerCommand(line, { isRedirected: / [|>] /.test(line) }));
    return [`\nExample${lines.length > 1 ? "s" : ""}:`, ...commands].join("\n  ");
  };
}
