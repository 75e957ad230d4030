import { Command, InvalidArgumentError } from "commander";
import { runChecks } from "../core/features/installation/doctor.ts";
import { type Finding, failure } from "../core/features/installation/finding.ts";
import { parseEmailAddress } from "../core/model/email-address.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { packageVersion } from "../platform/package-files.ts";
import type { Brand } from "../platform/settings/brand-settings.ts";
import { examples } from "./help.ts";
import { commandLog, settingsAsServed } from "./with-core.ts";

const MARKS = { ok: "ok  ", note: "note", warning: "warn", failure: "FAIL" };

export function doctorCommand(): Command {
  return new Command("doctor")
    .summary("Check the installation, and say how to fix what is wrong")
    .description(
      "Check the settings, clients, database, SMTP server and theme, without changing " +
        "anything. The report names Foyer's version, and says where each setting comes from, " +
        "how to fix each problem, and what strict mode would refuse. The exit code is 1 if any " +
        "check fails.",
    )
    .option("--mail-to <address>", "Also send a real test mail to this email address.", toAddress)
    .addHelpText("after", examples("doctor --mail-to ada@example.com"))
    .action(doctor);
}

function toAddress(typed: string): string {
  const address = parseEmailAddress(typed);
  if (!address) {
    throw new InvalidArgumentError("Expected one email address, like ada@example.com.");
  }
  return address.text;
}

async function doctor({ mailTo }: { mailTo?: string }): Promise<void> {
  console.log(
    `${MARKS.ok}  Version: Foyer ${packageVersion()}, on Node.js ${process.versions.node}`,
  );
  for (const [part, findings] of Object.entries(await examineAll(mailTo))) {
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

async function examineAll(mailTo: string | undefined): Promise<Record<string, Finding[]>> {
  try {
    const settings = await settingsAsServed();
    const findings = await runChecks(settings, commandLog(), mailTo);
    return settings.brand.themeFolder
      ? { ...findings, Theme: [await examineTheme(settings.brand)] }
      : findings;
  } catch (error) {
    if (error instanceof OperatorError) {
      return {
        Settings: [failure(error, "Correct it in the environment or .env, and run this again.")],
      };
    }
    throw error;
  }
}

async function examineTheme(brand: Brand): Promise<Finding> {
  const { loadCatalogues } = await import("../ui/messages.ts");
  const { checkTemplates } = await import("../ui/theme.ts");
  const { themeAssets } = await import("../ui/theme-files.ts");
  try {
    themeAssets(brand);
    loadCatalogues(brand);
    checkTemplates(brand);
    return { level: "ok", text: `the messages and templates of ${brand.themeFolder} are valid` };
  } catch (error) {
    return failure(error, "Correct the file, or take it out of the theme.");
  }
}
