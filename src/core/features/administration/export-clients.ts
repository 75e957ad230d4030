import { isDeepStrictEqual } from "node:util";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import {
  DEFAULT_ACCESS_TOKEN_LIFETIME,
  toClient,
  toDefinition,
} from "../../model/client-definition.ts";
import type { Forbidden } from "../../model/refusals.ts";
import { knownStrategies } from "../../model/strategies.ts";
import type { Success } from "../../outcome.ts";
import { escapeVariables } from "../../services/clients/clients-file.ts";
import { findStoredClients } from "../../services/clients/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export interface ExportedClients {
  /** As they stand in a clients file. */
  clients: object[];
  /** What the file cannot say. */
  notes: string[];
}

/** Those of the database. A secret becomes a variable, so that no client turns into a public one. */
export async function exportClients(
  core: Core,
  actor: Actor,
): Promise<Success<ExportedClients> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const stored = await findStoredClients(core.db);
  stored.sort((one, other) => (one.clientID < other.clientID ? -1 : 1));
  const known = knownStrategies(core.settings);
  const variables = new Set<string>();
  const notes: string[] = [];

  const clients = stored.map((client) => {
    const { clientID, secretHash } = client;
    const disabledStrategies = client.disabledStrategies.filter((name) => known.includes(name));
    for (const name of client.disabledStrategies.filter((one) => !known.includes(one))) {
      notes.push(`${clientID} turns off ${name}, which is no provider any more and is left out`);
    }
    const written = Object(escapeVariables(unusualKeys({ ...client, disabledStrategies })));
    if (!secretHash) {
      return written;
    }
    const variable = newVariable(clientID, variables);
    notes.push(
      `The secret of ${clientID} is not exported. Set ${variable}; until then, only the secret in the database is accepted`,
    );
    return { ...written, secret: `\${${variable}}`, keepSecret: true };
  });
  return { ok: true, clients, notes };
}

/** Only what a person would have written. */
function unusualKeys(client: Client): object {
  const { clientID } = client;
  const { config = {}, ...keys } = toDefinition(client);
  const usual = toDefinition(toClient({ clientID }));
  const unusualConfig = unlike(config ?? {}, usual.config ?? {});
  return {
    clientID,
    ...unlike(keys, { ...usual, scopes: {}, accessTokenLifetime: DEFAULT_ACCESS_TOKEN_LIFETIME }),
    ...(Object.keys(unusualConfig).length > 0 && { config: unusualConfig }),
  };
}

function unlike(keys: object, usual: Record<string, unknown>): object {
  return Object.fromEntries(
    Object.entries(keys).filter(([key, value]) => !isDeepStrictEqual(value, usual[key])),
  );
}

/** `my-app` and `my.app` must not share one, and none may be a setting, like FOYER_SECRET. */
function newVariable(clientID: string, taken: Set<string>): string {
  const stem = `CLIENT_${clientID.toUpperCase().replace(/\W/g, "_")}_SECRET`;
  let name = stem;
  for (let number = 2; taken.has(name); number++) {
    name = `${stem}_${number}`;
  }
  taken.add(name);
  return name;
}
