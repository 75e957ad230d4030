import { createHash } from "node:crypto";
import { createReadStream, existsSync, statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { causeOf } from "../../../platform/operator-error.ts";
import { packageFile } from "../../../platform/package-files.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import { readEnvFile } from "../../../platform/settings/env-file.ts";
import type { Environment, Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { knownStrategies } from "../../model/strategies.ts";
import { warningsOfClients } from "./client-warnings.ts";
import { loadFileClients, MAX_CLIENTS_FILE_BYTES } from "./clients-file.ts";

// The file is read again by its name, and not watched. So it makes no difference whether it is written
// in place, renamed over, swapped by a symlink as in Kubernetes, or on a mount that sends no events.

/** For an editor to finish writing, so that half a file is not reported as a broken one. */
const SETTLES_IN = 200;

/** Takes over a saved file. A broken one is reported once, and changes nothing. */
export async function refreshClientsFile(core: Core): Promise<void> {
  const { clientsFile: before, settings, log } = core;
  const path = choosePath(settings, before.path);
  const seen = await fingerprintOf(settings, path);
  if (seen === before.seen) {
    return;
  }
  await sleep(SETTLES_IN);
  if (seen !== (await fingerprintOf(settings, path)) || core.clientsFile !== before) {
    return;
  }
  let loaded: Map<string, Client>;
  try {
    if (isPipeOrDevice(path)) {
      throw new Error(`${path} is a pipe or device, which is read only at the start`);
    }
    const variables = withSavedVariables(settings);
    loaded = loadFileClients({ ...settings, variables, clientsFile: path });
  } catch (error) {
    const message = causeOf(error);
    const isKnown = message === before.fault?.message;
    const fault = isKnown ? before.fault : { message, since: core.clock.now() };
    core.clientsFile = { path: before.path, seen, fault };
    if (!isKnown) {
      log.error(`The clients file is not used, and the last good one stays: ${message}`);
    }
    return;
  }
  const differing = takeOver(core, path, loaded);
  core.clientsFile = { path, seen };
  await warnAbout(core, differing);
}

/** The packaged file stands in only until there is one of the installation's own. */
function choosePath({ sources, variables }: Settings, inUse: string): string {
  const own = join(sources.folder, "clients.json");
  const standsIn = inUse === packageFile("clients.json") && !variables.FOYER_CLIENTS;
  return standsIn && existsSync(own) ? own : inUse;
}

/** Of all that decides what the file means. */
async function fingerprintOf(settings: Settings, path: string): Promise<string> {
  const read = (file: string): Promise<string> => hashOfFile(file).catch(causeOf);
  const texts = await Promise.all([path, join(settings.sources.folder, ".env")].map(read));
  return hashSecret(JSON.stringify([path, texts, knownStrategies(settings)]));
}

/** Reads no further than it takes to see that a file is over its limit. */
async function hashOfFile(file: string): Promise<string> {
  if (!(await stat(file)).isFile()) {
    return "no file";
  }
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file, { end: MAX_CLIENTS_FILE_BYTES })) {
    hash.update(chunk);
  }
  return hash.digest("hex");
}

/** Waiting for one would hold up every request. */
function isPipeOrDevice(file: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** A client's secret is usually saved in `.env` at the same time. Foyer's own settings stay as they are. */
function withSavedVariables({ sources, variables }: Settings): Environment {
  const file = join(sources.folder, ".env");
  const isFixed = (name: string): boolean =>
    name.startsWith("FOYER_") ||
    (sources.environment.has(name) && !sources.environment.get(name)?.place);
  const isReadable = existsSync(file) && !isPipeOrDevice(file);
  const saved = (isReadable ? [...readEnvFile(file)] : []).flatMap(([name, { value }]) =>
    value && !isFixed(name) ? [[name, value]] : [],
  );
  return { ...variables, ...Object.fromEntries(saved) };
}

/** Returns the new and the changed ones. */
function takeOver(core: Core, path: string, loaded: Map<string, Client>): Client[] {
  const { fileClients, clientsFile, log } = core;
  const differing = [...loaded.values()].filter(
    (client) => !isDeepStrictEqual(client, fileClients.get(client.clientID)),
  );
  const ids = differing.map(({ clientID }) => clientID);
  const changes = Object.entries({
    added: ids.filter((id) => !fileClients.has(id)),
    changed: ids.filter((id) => fileClients.has(id)),
    removed: [...fileClients.keys()].filter((id) => !loaded.has(id)),
  }).flatMap(([verb, some]) => (some.length > 0 ? `${verb} ${some.join(", ")}` : []));

  if (changes.length > 0 || clientsFile.fault) {
    log.info(`Using the clients of ${path} anew: ${changes.join("; ") || "none has changed"}`);
  }
  if (changes.length > 0) {
    core.fileClients = loaded;
    core.accessEnded.call();
  }
  return differing;
}

/** These ask the database, whose faults are none of the file's. */
async function warnAbout(core: Core, clients: Client[]): Promise<void> {
  for (const warning of await warningsOfClients(core, clients).catch(() => [])) {
    core.log.warn(warning);
  }
}
