import { Command } from "commander";
import {
  backUpInstallation,
  copyInstallation,
} from "../core/features/installation/backup-and-copy.ts";
import { loadSettings, type Settings } from "../platform/settings/settings.ts";
import { commandLog } from "./with-core.ts";

export function dbCommand(): Command {
  const db = new Command("db").description("back up or move the SQLite database");
  db.command("backup")
    .description("write a copy of the database, also while the server runs")
    .argument("<file>", "a file that does not exist yet")
    .action(backup);
  db.command("copy")
    .description("copy everything to an empty PostgreSQL database; stop the server first")
    .requiredOption("--to <url>", "postgres://…")
    .action(copy);
  return db;
}

async function backup(file: string): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  await backUpInstallation(settings, file, commandLog());
  console.log(`Wrote ${file}. It opens only with ${secretOf(settings)}, so keep that too.`);
}

async function copy({ to }: { to: string }): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  const counts = await copyInstallation(settings, to, commandLog());
  console.log(`Copied ${counts.get("accounts")} accounts and ${counts.get("tokens")} tokens.`);
  console.log(`Now set DATABASE_URL, and give every node ${secretOf(settings)} as FOYER_SECRET.`);
}

function secretOf({ storage }: Settings): string {
  const isGenerated = storage.kind === "sqlite" && storage.secret === undefined;
  return isGenerated ? `the secret in ${storage.folder}/secret` : "the present secret";
}
