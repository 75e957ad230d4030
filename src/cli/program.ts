import { Command } from "commander";
import { DatabaseFault } from "../platform/database-fault.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { packageVersion } from "../platform/package-files.ts";
import { watchOutput } from "./command-output.ts";
import { serveCommand } from "./serve.ts";

const program = new Command("foyer")
  .description("A self-hosted identity provider. Settings come from the environment or .env.")
  .version(packageVersion())
  .addCommand(serveCommand());

// The server starts sooner without them.
if (process.argv[2] !== "serve") {
  for (const command of (await import("./commands.ts")).otherCommands()) {
    program.addCommand(command);
  }
}

watchOutput();
try {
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
