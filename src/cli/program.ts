import { Command } from "commander";
import { foyerCommand } from "../platform/command-spelling.ts";
import { DatabaseFault } from "../platform/database-fault.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { packageVersion } from "../platform/package-files.ts";
import { watchOutput } from "./command-output.ts";
import { describeHelp } from "./help.ts";
import { refuseSwallowedOptions, warnOfBanner } from "./npm-run.ts";
import { serveCommand } from "./serve.ts";

const program = new Command(foyerCommand())
  .description(
    "Foyer is a self-hosted identity provider. Every command reads the same settings as " +
      "the server, from the environment and .env, and works while the server runs. When a " +
      "command refuses something, it prints one line on standard error and exits with 1. A " +
      "command finishes its work even if the reader of its output leaves, as head does. If " +
      "its output cannot be written, as on a full disk, it says so and exits with 1.",
  )
  .version(packageVersion(), "-V, --version", "Print Foyer's version.")
  .addCommand(serveCommand());

// The server starts sooner without them.
if (process.argv[2] !== "serve") {
  for (const command of (await import("./commands.ts")).otherCommands()) {
    program.addCommand(command);
  }
  warnOfBanner();
}

describeHelp(program);
watchOutput();
try {
  refuseSwallowedOptions(program, process.argv.slice(2));
  await program.parseAsync();
} catch (error) {
  const isFault = error instanceof DatabaseFault;
  if (!isFault && !(error instanceof OperatorError)) {
    throw error;
  }
  const message = isFault ? `the database failed: ${error.message}` : error.message;
  console.error(`foyer: ${message.replace(/\s*\n\s*/g, " ")}`);
  process.exitCode = 1;
}
