import type { Command } from "commander";
import { clientCommand } from "./client.ts";
import { configCommand } from "./config.ts";
import { dbCommand } from "./db.ts";
import { doctorCommand } from "./doctor.ts";
import { explainCommand } from "./explain.ts";
import { exportCommand } from "./export.ts";
import { groupCommand } from "./group.ts";
import { importCommand } from "./import.ts";
import { inviteCommand } from "./invite.ts";
import { keysCommand } from "./keys.ts";
import { userCommand } from "./user.ts";

/** All but `serve`, in the order of the help. */
export function otherCommands(): Command[] {
  return [
    userCommand(),
    groupCommand(),
    explainCommand(),
    clientCommand(),
    inviteCommand(),
    importCommand(),
    exportCommand(),
    keysCommand(),
    configCommand(),
    dbCommand(),
    doctorCommand(),
  ];
}
