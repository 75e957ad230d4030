import type { Core } from "../core/core.ts";
import { exportClients } from "../core/features/administration/export-clients.ts";
import {
  isReadOnly,
  listSelfRegistrations,
} from "../core/features/administration/manage-clients.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { Client } from "../core/model/client.ts";
import { type DefinitionError, toDefinition } from "../core/model/client-definition.ts";
import { type Reason, refuse } from "../core/model/refusals.ts";
import type { Refusal } from "../core/outcome.ts";
import { warningsOfClients } from "../core/services/clients/client-warnings.ts";
import { DEMO_CLIENT } from "../core/services/clients/clients-file.ts";
import { allClients, findAnyParty } from "../core/services/clients/find-client.ts";
import { toIsoTime } from "../platform/clock.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { explainMistake } from "./client-options.ts";
import { type JsonOption, printable, report, toColumns } from "./terminal.ts";

const REFUSALS: Partial<Record<string, string>> = {
  not_found: `is not a client; see: ${foyerCommand("client list")}`,
  client_taken: `is a client already; choose another ID, or change it with: ${foyerCommand("client update")}`,
  client_read_only: "is in the clients file; remove it there",
  changed_meanwhile: "has just been changed by someone else; run the command again",
} satisfies Partial<Record<Reason, string>>;

export function describe(core: Core, client: Client): Record<string, unknown> {
  const kept = client.selfRegistered ? "self-registered" : "database";
  const source = isReadOnly(core, client.clientID) ? "file" : kept;
  return { ...toDefinition(client), hasSecret: client.secretHash !== undefined, source };
}

export async function list(core: Core, options: JsonOption): Promise<void> {
  const clients = (await allClients(core)).map((client) => describe(core, client));
  const rows = clients.map(({ clientID, source, name = clientID, callbackURL = "-" }) =>
    [clientID, source, name, callbackURL].map(String),
  );
  report(options, clients, toColumns([["ID", "SOURCE", "NAME", "CALLBACK"], ...rows]));
}

export async function listStrangers(core: Core, options: JsonOption): Promise<void> {
  const listed = await listSelfRegistrations(core, OPERATOR);
  if (!listed.ok) {
    throw new OperatorError(listed.message);
  }
  if (!core.settings.isRegistrationOpen) {
    console.error("FOYER_CLIENT_REGISTRATION is off, so no such client can register or be used");
  }
  const clients = listed.registrations.map(({ client, createdAt, usedAt }) => ({
    clientID: client.clientID,
    name: client.name,
    redirectURIs: client.redirectURIs,
    hasSecret: client.secretHash !== undefined,
    source: "self-registered",
    created: toIsoTime(createdAt),
    lastUsed: toIsoTime(usedAt),
  }));
  // The name comes last and in quotes, so that it cannot pass for another column.
  const rows = clients.map(({ clientID, name, redirectURIs: [first = "-"], lastUsed }) =>
    [clientID, lastUsed?.slice(0, 10) ?? "never", first.slice(0, 60), JSON.stringify(name)].map(
      (cell) => cell.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "\uFFFD"),
    ),
  );
  report(options, clients, toColumns([["ID", "LAST USED", "RETURNS TO", "NAME"], ...rows]));
}

export function toError(clientID: string, refusal: Refusal, written: object = {}): OperatorError {
  return new OperatorError(
    refuse.is(refusal, "bad_client")
      ? explainMistake(written, refusal.mistakes[0] as DefinitionError)
      : `${clientID} ${REFUSALS[refusal.reason] ?? refusal.message}`,
  );
}

export async function mustFind(core: Core, clientID: string): Promise<Client> {
  const client = await findAnyParty(core, clientID);
  if (!client) {
    throw toError(clientID, refuse("not_found"));
  }
  return client;
}

export async function printWarnings(core: Core, client: Client): Promise<void> {
  for (const warning of await warningsOfClients(core, [client])) {
    console.error(printable(warning));
  }
}

export async function show(core: Core, clientID: string, options: JsonOption): Promise<void> {
  const client = await mustFind(core, clientID);
  await printWarnings(core, client);
  const described = describe(core, client);
  const { config, ...keys } = described;
  const rows = Object.entries({ ...keys, ...Object(config) }).flatMap(([key, value]) =>
    [value ?? []]
      .flat()
      .map((item, index) => [
        index === 0 ? key : "",
        typeof item === "object" ? JSON.stringify(item) : String(item),
      ]),
  );
  report(options, described, toColumns(rows));
}

export async function printExport(core: Core): Promise<void> {
  const exported = await exportClients(core, OPERATOR);
  if (!exported.ok) {
    throw new OperatorError(exported.message);
  }
  for (const note of exported.notes) {
    console.error(note);
  }
  const inFile = [...core.fileClients.keys()].filter((id) => id !== DEMO_CLIENT);
  if (inFile.length > 0) {
    console.error(
      `The clients of the clients file are not exported. Keep them in your file: ${inFile.join(", ")}`,
    );
  }
  console.log(JSON.stringify(exported.clients, null, 2));
}
