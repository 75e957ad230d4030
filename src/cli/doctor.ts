import { Command } from "commander";
import { examine, type Finding, failure } from "../core/doctor/doctor.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { loadSettings } from "../platform/settings/settings.ts";
import { commandLog } from "./with-core.ts";

const MARKS = { ok: "ok  ", warning: "warn", failure: "FAIL" };

export function doctorCommand(): Command {
  return new Command("doctor")
    .description("check settings, clients, database and SMTP; exits with 1 if any fails")
    .action(doctor);
}

async function doctor(): Promise<void> {
  for (const [part, findings] of Object.entries(await examineAll())) {
    for (const { level, text, remedy } of findings) {
      console.log(`${MARKS[level]}  ${part}: ${text.replace(/\s+/g, " ")}`);
      if (remedy) {
        console.log(`      ${remedy}`);
      }
      if (level === "failure") {
        process.exitCode = 1;
      }
    }
  }
}

async function examineAll(): Promise<Record<string, Finding[]>> {
  try {
    return await examine(loadSettings(process.env, process.cwd()), commandLog());
  } catch (error) {
    if (error instanceof OperatorError) {
      return {
        Settings: [failure(error, "Correct it in the environment or .env, and run this again.")],
      };
    }
    throw error;
  }
}
