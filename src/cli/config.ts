import { Command } from "commander";
import { hasStoredEndpoints } from "../core/features/administration/settings/manage-settings.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { editableSettings, isSecret } from "../platform/settings/editable.ts";
import { isPortable, toEnvLine } from "../platform/settings/env-file.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { lockOf } from "../platform/settings/stored.ts";
import { examples } from "./help.ts";
import { withExistingCore } from "./with-core.ts";

export function configCommand(): Command {
  const config = new Command("config")
    .summary("Export the settings that were saved in the console")
    .description("Work with the settings that were saved in the console.");
  config
    .command("export")
    .summary("Print the console's settings as .env lines")
    .description(
      "Print the settings that were saved in the console as lines for a .env file. Secrets " +
        "are left out, and a comment names each one.",
    )
    .addHelpText("after", examples("config export > console.env"))
    .action(exportSettings);
  return config;
}

function exportSettings(): Promise<void> {
  return withExistingCore(async (core) => {
    const hasWebhooks = await hasStoredEndpoints(core);
    const note = "# Webhook endpoints from the console have no variable; GET /webhook lists them";
    console.log([...toEnvLines(core.settings), ...(hasWebhooks ? [note] : [])].join("\n"));
  });
}

function toEnvLines({ sources, ignored }: Settings): string[] {
  const { values, logo } = sources.stored;
  const names = editableSettings([...values.keys()]).filter((name) => values.has(name));
  const lines = names.flatMap((name) => {
    if (isSecret(name)) {
      return `# ${name} is a secret, and is left out`;
    }
    const text = values.get(name)?.text ?? "";
    const line = toEnvLine(name, text);
    // In .env, such a value would stop the start.
    if (!line || ignored.some((unit) => unit.names.includes(name))) {
      return `# ${name} is not in use, and is left out; ${foyerCommand("doctor")} says why`;
    }
    const lock = lockOf(sources, name);
    return [
      ...(lock ? [`# At present, ${lock} in the environment overrides the next line`] : []),
      ...(isPortable(text)
        ? []
        : ["# Foyer reads the next line as it is. For a shell or Compose, escape it"]),
      line,
    ];
  });
  if (logo) {
    lines.push("# The uploaded logo has no variable; FOYER_LOGO_URL can name a copy of it");
  }
  return lines.length > 0 ? lines : ["# No settings are saved in the console"];
}
