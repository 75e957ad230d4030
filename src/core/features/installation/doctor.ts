import type { Log } from "../../../platform/log.ts";
import { type Settings, withStored } from "../../../platform/settings/settings.ts";
import type { Client } from "../../model/client.ts";
import { warningsAmong } from "../../services/clients/client-warnings.ts";
import { loadFileClients } from "../../services/clients/clients-file.ts";
import { examineDatabase, warningsAbout } from "./doctor-database.ts";
import { examineMail } from "./doctor-mail.ts";
import { examineOldLogin } from "./doctor-old-login.ts";
import { examineSettings } from "./doctor-settings.ts";
import { type Finding, failure, ok, warning } from "./finding.ts";
import { peekAtStored } from "./peek-settings.ts";
import { allOf, findChangesByStrict, findObstacles } from "./strict-mode.ts";
import type { StrictFacts } from "./strict-store.ts";

/**
 * Examines each part on its own, so that one fault does not hide the next. Changes nothing, and
 * sends no mail but one to `mailTo`.
 */
export async function runChecks(
  given: Settings,
  log: Log,
  mailTo?: string,
): Promise<Record<string, Finding[]>> {
  // Why a database cannot be read is told in its own part.
  const stored = await peekAtStored(given, log).catch(() => given.sources.stored);
  const settings = withStored(given, stored);
  const file = examineClientsFile(settings);
  const database = await examineDatabase(settings, file.clients, log);
  return {
    Settings: examineSettings(settings),
    Clients: [...file.findings, ...examineApis(settings, file, database.facts)],
    Database: database.findings,
    Mail: await examineMail(settings, mailTo),
    "Old login": await examineOldLogin(settings, database.oldLogin),
    "Strict mode": describeStrictMode(settings, file.clients, database.facts),
  };
}

interface ExaminedFile {
  clients: Client[];
  findings: Finding[];
}

function examineClientsFile(settings: Settings): ExaminedFile {
  try {
    const clients = [...loadFileClients(settings).values()];
    const count = ok(`${clients.length} in ${settings.clientsFile}`);
    return { clients, findings: [count, ...warningsAbout(clients, settings)] };
  } catch (error) {
    const remedy =
      "Correct the file, or point FOYER_CLIENTS to another. Until then, a running server keeps the last valid version, and a new server does not start.";
    return { clients: [], findings: [failure(error, remedy)] };
  }
}

/** Without the file, each of its APIs would be reported as unknown. */
function examineApis(
  settings: Settings,
  file: ExaminedFile,
  facts: StrictFacts | undefined,
): Finding[] {
  const isRead = file.findings.every(({ level }) => level !== "failure");
  const all = isRead ? allOf(file.clients, facts) : [];
  return all.flatMap((client) => warningsAmong(settings, client, all)).map((text) => warning(text));
}

/** What FOYER_STRICT would refuse here. Once it is on, these are what is left to mend. */
function describeStrictMode(
  settings: Settings,
  fileClients: Client[],
  facts: StrictFacts | undefined,
): Finding[] {
  const obstacles = findObstacles(settings, fileClients, facts);
  if (settings.isStrict) {
    return [ok("on"), ...obstacles.map(({ text, remedy }) => warning(text, remedy))];
  }
  const notes = [...obstacles, ...findChangesByStrict(settings, fileClients, facts)];
  return [
    ok("off; with FOYER_STRICT=on:"),
    ...notes.map((note): Finding => ({ level: "note", ...note })),
  ];
}
