import { foyerCommand } from "../../../platform/command-spelling.ts";
import type { Queries } from "../../../platform/database/database.ts";
import {
  explainFailure,
  explainObstacle,
  UnusableDatabase,
} from "../../../platform/database/explain-failure.ts";
import {
  checkNewDatabase,
  checkRights,
  checkUpgrade,
  checkWritable,
  findFolderObstacle,
  findWrongEncoding,
  ROOM_TO_WRITE,
} from "../../../platform/database/fitness.ts";
import { isUnmade, rehearseMigrations } from "../../../platform/database/migrate.ts";
import {
  type InspectedStorage,
  inspectStorage,
  type OpenStorage,
} from "../../../platform/database/open-storage.ts";
import { asReader } from "../../../platform/database/reader.ts";
import type { Log } from "../../../platform/log.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import type { Client } from "../../model/client.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import { findAccountsWithPermission } from "../../services/accounts/list-store.ts";
import { findAttributes } from "../../services/attributes/store.ts";
import {
  clientWarnings,
  missingInDatabase,
  unknownGroupsAmong,
} from "../../services/clients/client-warnings.ts";
import { findStoredClients } from "../../services/clients/store.ts";
import {
  findOpeningSecret,
  HOW_TO_FIX_SECRET,
  WRONG_SECRET,
} from "../../services/keys/check-secret.ts";
import { readOutboxState } from "../../services/outbox/store.ts";
import { examineWebhooks } from "../delivery/examine-webhooks.ts";
import { type OldLoginFacts, readOldLoginFacts } from "./doctor-old-login.ts";
import { type Finding, failure, ok, warning } from "./finding.ts";
import { doubtServedUrl } from "./served-url.ts";
import { writeProbe } from "./store.ts";
import { readStrictFacts, type StrictFacts } from "./strict-store.ts";
import { upgradeBackupsOf } from "./upgrade.ts";
import { checkSchema, doubtSchema } from "./wrong-schema.ts";

/** The facts are missing unless the database is up to date. */
interface Examined {
  findings: Finding[];
  facts?: StrictFacts;
  oldLogin?: OldLoginFacts;
}

export async function examineDatabase(
  settings: Settings,
  fileClients: Client[],
  log: Log,
): Promise<Examined> {
  try {
    const storage = await inspectStorage(settings.storage, log);
    if (!storage) {
      return { findings: [examineFolder(settings)] };
    }
    return await examineContent(settings, fileClients, storage)
      .catch((error: unknown) => Promise.reject(explainFailure(error, storage)))
      .finally(() => storage.db.destroy());
  } catch (error) {
    return { findings: [toFinding(error, "failure")] };
  }
}

function examineFolder({ storage }: Settings): Finding {
  const obstacle = storage.kind === "sqlite" && findFolderObstacle(storage.folder);
  return obstacle
    ? toFinding(explainObstacle(obstacle), "failure")
    : ok("SQLite; the first start will create it");
}

/** What does not stop a start, but may mean that this is not the database that was meant. */
export async function doubtDatabase(settings: Settings, storage: OpenStorage): Promise<Finding[]> {
  const encoding = await findWrongEncoding(storage.db);
  const schema = await doubtSchema(settings, storage);
  return [
    encoding && toFinding(encoding, "failure"),
    schema && toFinding(schema, "warning"),
    await doubtServedUrl(storage.db, settings),
  ].filter((finding) => finding !== undefined);
}

function toFinding(error: unknown, level: Finding["level"]): Finding {
  return error instanceof UnusableDatabase
    ? { level, text: error.problem, remedy: error.remedy }
    : failure(error, "Correct that, and run this again.");
}

/** Throws what a start or a sign-in would run into. */
async function tryDatabase(settings: Settings, storage: InspectedStorage): Promise<void> {
  const { db, pending } = storage;
  await checkWritable(db);
  if (isUnmade(pending)) {
    await checkSchema(settings, storage);
    await checkNewDatabase(db);
    return rehearseMigrations(db);
  }
  await checkRights(db);
  await (pending.length > 0 ? checkUpgrade(db, storage.sqliteFile) : writeProbe(db, ROOM_TO_WRITE));
}

function describeSchema({ pending, sqliteFile }: InspectedStorage): string {
  if (pending.length === 0) {
    return "reachable, writable and up to date";
  }
  return isUnmade(pending)
    ? "reachable and empty; the first start will create its tables"
    : `reachable; the next start will ${sqliteFile ? "back it up and " : ""}bring its schema up to date`;
}

function noteBackups(settings: Settings): Finding[] {
  return upgradeBackupsOf(settings).map((file) => ({
    level: "note",
    text: `${file} is a backup from before an upgrade, and still holds accounts that were deleted since`,
    remedy: "Delete it once you are sure that the upgrade works.",
  }));
}

async function examineContent(
  settings: Settings,
  fileClients: Client[],
  storage: InspectedStorage,
): Promise<Examined> {
  const { db, pending } = storage;
  await tryDatabase(settings, storage);
  const findings = [
    ok(describeSchema(storage)),
    ...(await examineSecret(settings, storage)),
    ...(await doubtDatabase(settings, storage)),
    ...noteBackups(settings),
  ];
  if (pending.length > 0) {
    return { findings };
  }
  if ((await findAccountsWithPermission(db, ADMIN_PERMISSION)).length === 0) {
    findings.push(
      warning(
        "there is no administrator",
        `Open the link that the server prints when it starts, or run: ${foyerCommand("user create EMAIL --admin")}`,
      ),
    );
  }
  findings.push(...(await examineWebhooks(settings, storage)));
  const { failing, abandoned } = await readOutboxState(db);
  if (failing + abandoned > 0) {
    findings.push(
      warning(
        `${failing} mails, webhooks or logout tokens are waiting for a retry, and Foyer gave up on ${abandoned}`,
        "See the causes and retry them in the console, at /admin/delivery.",
      ),
    );
  }
  const stored = await findStoredClients(db);
  const missing = await missingForClients(db, [...fileClients, ...stored]);
  return {
    findings: [...findings, ...warningsAbout(stored, settings), ...missing],
    facts: await readStrictFacts(db),
    oldLogin: await readOldLoginFacts(asReader(db)),
  };
}

async function missingForClients(db: Queries, clients: Client[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  const attributes = await findAttributes(db);
  const unknownGroups = await unknownGroupsAmong(db, clients);
  for (const client of clients) {
    findings.push(
      ...(await missingInDatabase({ db, attributes }, client)).map((text) => warning(text)),
    );
    for (const name of unknownGroups(client)) {
      const text = `client ${client.clientID} admits the group ${name}, which does not exist`;
      findings.push(warning(text, "Create the group, or correct the client's allowedGroups."));
    }
  }
  return findings;
}

async function examineSecret(
  { previousSecret }: Settings,
  storage: OpenStorage,
): Promise<Finding[]> {
  const secret = await findOpeningSecret(storage, previousSecret);
  if (secret === "present") {
    return [];
  }
  return secret
    ? [warning("the next start will change its secret", "Stop every node first.")]
    : [failure(WRONG_SECRET, HOW_TO_FIX_SECRET)];
}

export function warningsAbout(clients: Client[], { url }: Settings): Finding[] {
  return clients.flatMap((client) => clientWarnings(client, url)).map((text) => warning(text));
}
