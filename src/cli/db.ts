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
import { fileArgument } from "./file-argument.ts";
import { examples } from "./help.ts";
import { askFirst } from "./terminal.ts";
import { commandLog, commandSettings, settingsAsServed } from "./with-core.ts";

export function dbCommand(): Command {
  const db = new Command("db")
    .summary("Back up, move, compact or clone the database")
    .description("Back up, move, compact or clone the database.");
  db.command("backup")
    .summary("Back up the SQLite database")
    .description(
      "Write a backup of the SQLite database. The server can keep running. The backup only " +
        'opens with the same secret (FOYER_SECRET, or else the file "secret" in the data ' +
        "folder), so keep that too. For PostgreSQL, use pg_dump.",
    )
    .argument("<file>", "The file to write. It must not exist yet.", fileArgument)
    .addHelpText("after", examples("db backup backup.sqlite"))
    .action(backup);
  db.command("copy")
    .summary("Move from SQLite to PostgreSQL")
    .description(
      "Copy everything from SQLite to an empty PostgreSQL database. Stop the server first, " +
        "as whatever it writes afterwards is missing from the copy. Then set DATABASE_URL, and " +
        "set FOYER_SECRET to the secret in use.",
    )
    .requiredOption("--to <url>", "The URL of the empty PostgreSQL database.")
    .addHelpText("after", examples("db copy --to postgres://foyer@db.example.com/foyer"))
    .action(copy);
  db.command("compact")
    .summary("Remove all traces of deleted data from the SQLite file")
    .description(
      "Rewrite the SQLite file, so that it holds no trace of deleted accounts or other " +
        "deleted data.",
    )
    .action(compactFile);
  db.command("clone")
    .summary("Turn a restored backup into a staging copy")
    .description(
      "Turn a restored backup into a staging copy. This changes the database in place: it " +
        "replaces the signing keys, and deletes tokens, sessions, invites, queued mail, " +
        "webhook endpoints, and the mail server and providers that were set in the console. It " +
        "refuses a database that is in use.",
    )
    .option(
      "--scrub",
      "Also replace every email address, and delete names, IP addresses and the audit log.",
    )
    .option(
      "-y, --yes",
      "Do not ask for confirmation, and accept a database that may be the original. Without " +
        "this, the database must have been last served under another FOYER_URL.",
    )
    .addHelpText("after", examples("db clone --scrub"))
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
  console.log(`Now set DATABASE_URL, and set FOYER_SECRET on every node to ${secretOf(settings)}.`);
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
  const settings = await settingsAsServed();
  const log = commandLog();
  const name = await checkIsCopy(settings, log, { isSure: yes });
  const lost = `signing keys, tokens, invites${scrub ? ", queued mail, names and email addresses" : " and queued mail"}`;
  await askFirst(`Delete the ${lost} of the database ${name} permanently?`, { yes });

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
      ? `Every email address is now user-NUMBER@example.invalid. Administrators: ${administrators.join(", ") || "none"}`
      : "It still has people's real email addresses, and will mail them; --scrub replaces those.",
  );
  if (lostPasswords > 0) {
    console.log(`Accounts whose password was at the old server now have none: ${lostPasswords}.`);
  }
  if (hadServices) {
    console.log(
      "The console's mail server, providers and reCAPTCHA are gone; set up new ones for this copy.",
    );
  }
  if (!settings.previousSecret) {
    console.log(
      "If this copy still uses the original's secret, set a new FOYER_SECRET, and put the " +
        "old one in FOYER_PREVIOUS_SECRET for one start.",
    );
  }
  for (const file of upgradeBackupsOf(settings)) {
    console.log(`Delete ${file}: it still has the original's keys and addresses.`);
  }
}

function secretOf({ storage }: Settings): string {
  const isGenerated = storage.kind === "sqlite" && storage.secret === undefined;
  return isGenerated ? `the secret in ${storage.folder}/secret` : "the current secret";
}
