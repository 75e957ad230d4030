#!/usr/bin/env node
import { Command } from "commander";
import { DatabaseFault } from "../platform/database-fault.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { packageVersion } from "../platform/package-files.ts";
import { clientCommand } from "./client.ts";
import { watchOutput } from "./command-output.ts";
import { configCommand } from "./config.ts";
import { dbCommand } from "./db.ts";
import { doctorCommand } from "./doctor.ts";
import { explainCommand } from "./explain.ts";
import { exportCommand } from "./export.ts";
import { groupCommand } from "./group.ts";
import { importCommand } from "./import.ts";
import { inviteCommand } from "./invite.ts";
import { keysCommand } from "./keys.ts";
import { serveCommand } from "./serve.ts";
import { userCommand } from "./user.ts";

const program = new Command("foyer")
  .description("A self-hosted identity provider. Settings come from the environment or .env.")
  .version(packageVersion())
  .addCommand(serveCommand())
  .addCommand(userCommand())
  .addCommand(groupCommand())
  .addCommand(explainCommand())
  .addCommand(clientCommand())
  .addCommand(inviteCommand())
  .addCommand(importCommand())
  .addCommand(exportCommand())
  .addCommand(keysCommand())
  .addCommand(configCommand())
  .addCommand(dbCommand())
  .addCommand(doctorCommand());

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
