import { Command } from "commander";
import {
  backUpInstallation,
  compactInstallation,
  copyInstallation,
} from "../core/features/installation/backup-and-copy.ts";
import { checkIsCopy, makeClone } from "../core/features/installation/clone.ts";
import { FOR_A_COMMAND, upgradeBackupsOf } from "../core/features/installation/upgrade.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { systemClock } from "../platform/clock.ts";
import { isForOutsideService } from "../platform/settings/editable.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { askFirst } from "./terminal.ts";
import { commandLog, commandSettings } from "./with-core.ts";

export function dbCommand(): Command {
  const db = new Command("db").description("back up, move or clone the database");
  db.command("backup")
    .description("write a copy of the SQLite database, also while the server runs")
    .argument("<file>", "a file that does not exist yet")
    .action(backup);
  db.command("copy")
    .description(
      "copy everything from SQLite to an empty PostgreSQL database; stop the server first",
    )
    .requiredOption("--to <url>", "postgres://…")
    .action(copy);
  db.command("compact")
    .description("write the SQLite file anew, without any trace of what was deleted")
    .action(compactFile);
  db.command("clone")
    .description(
      "make a restored backup safe for staging, in place: new keys, no tokens, no queued mail",
    )
    .option("--scrub", "also replace every email address, and drop names and the audit log")
    .option("-y, --yes", "do not ask first, even if the database may be the original")
    .action(clone);
  return db;
}

async function backup(file: string): Promise<void> {
  const settings = await commandSettings();
  await backUpInstallation(settings, file, commandLog());
  console.log(`Wrote ${file}. It opens only with ${secretOf(settings)}, so keep that too.`);
}

async function copy({ to }: { to: string }): Promise<void> {
  const settings = await commandSettings();
  const counts = await copyInstallation(settings, to, commandLog());
  console.log(`Copied ${counts.get("accounts")} accounts and ${counts.get("tokens")} tokens.`);
  console.log(`Now set DATABASE_URL, and give every node ${secretOf(settings)} as FOYER_SECRET.`);
}

async function compactFile(): Promise<void> {
  await compactInstallation(await commandSettings(), commandLog());
  console.log("Compacted the database.");
}

async function clone({
  scrub = false,
  yes = false,
}: {
  scrub?: boolean;
  yes?: boolean;
}): Promise<void> {
  const settings = await commandSettings();
  const log = commandLog();
  const name = await checkIsCopy(settings, log, { isSure: yes });
  const lost = `signing keys, tokens, invites${scrub ? ", queued mail, names and email addresses" : " and queued mail"}`;
  await askFirst(`Delete the ${lost} of the database ${name} for good?`, { yes });

  // As no server is running, this command may change the secret too.
  const opening = { ...FOR_A_COMMAND, skipsBackup: true, isForBulkWork: true };
  const core = await openCore(settings, log, systemClock, opening);
  const hadServices = [...core.settings.sources.stored.values.keys()].some(isForOutsideService);
  const { administrators, lostPasswords } = await makeClone(core, { scrub }).finally(() =>
    closeCore(core),
  );

  console.log(`The database ${name} has new keys, and no tokens, invites or queued mail.`);
  console.log(
    scrub
      ? `Every address is now user-NUMBER@example.invalid. Administrators: ${administrators.join(", ") || "none"}`
      : "It still has people's real addresses, and will mail them; --scrub replaces those.",
  );
  if (lostPasswords > 0) {
    console.log(`Accounts whose password was at the old server now have none: ${lostPasswords}.`);
  }
  if (hadServices) {
    console.log("The console's mail server, providers and reCAPTCHA are gone; set its own.");
  }
  if (!settings.previousSecret) {
    console.log("If its secret is the original's, change that with FOYER_PREVIOUS_SECRET.");
  }
  for (const file of upgradeBackupsOf(settings)) {
    console.log(`Delete ${file}: it still has the original's keys and addresses.`);
  }
}

function secretOf({ storage }: Settings): string {
  const isGenerated = storage.kind === "sqlite" && storage.secret === undefined;
  return isGenerated ? `the secret in ${storage.folder}/secret` : "the present secret";
}
