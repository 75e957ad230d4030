import { Command } from "commander";
import type { Core } from "../core/core.ts";
import {
  isReadOnly,
  listSelfRegistrations,
  registerClient,
  removeClient,
} from "../core/features/administration/manage-clients.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { Client } from "../core/model/client.ts";
import { type DefinitionError, toDefinition } from "../core/model/client-definition.ts";
import type { Reason } from "../core/model/refusals.ts";
import { allClientWarnings } from "../core/services/clients/client-warnings.ts";
import { allClients } from "../core/services/clients/find-client.ts";
import { toIsoTime } from "../platform/clock.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { randomSecret } from "../platform/secrets.ts";
import { clientOptions, explainMistake, toWrittenClient } from "./client-options.ts";
import { askFirst, type JsonOption, jsonOption, report, toColumns, yesOption } from "./terminal.ts";
import { withCore, withExistingCore } from "./with-core.ts";

type CreateOptions = JsonOption & Record<string, unknown>;

const REFUSALS: Partial<Record<Reason, string>> = {
  not_found: "is not a client; see: foyer client list",
  client_taken: "is a client already",
  client_read_only: "is in the clients file; remove it there",
};

export function clientCommand(): Command {
  const client = new Command("client").description("manage the apps that may use Foyer");
  client
    .command("list")
    .description("print the clients of the file and of the database")
    .option("--self-registered", "print those that have registered themselves instead")
    .addOption(jsonOption())
    .action((options: JsonOption & { selfRegistered?: boolean }) =>
      withCore((core) => (options.selfRegistered ? listStrangers : list)(core, options)),
    );
  const creation = client
    .command("create")
    .description("add a client to the database; a running server knows it at once")
    .argument("<clientID>", "letters, digits and . _ ~ -");
  for (const option of Object.values(clientOptions())) {
    creation.addOption(option);
  }
  creation
    .option("--secret", "make a secret for its backend, and print it once")
    .addOption(jsonOption())
    .action((clientID: string, options) => withCore((core) => create(core, clientID, options)));
  client
    .command("delete")
    .description("remove a client from the database, and end its tokens")
    .argument("<clientID>", "its ID; that of a self-registered one too")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((clientID: string, options) =>
      withExistingCore((core) => remove(core, clientID, options)),
    );
  return client;
}

function describe(core: Core, client: Client): Record<string, unknown> {
  const source = isReadOnly(core, client.clientID) ? "file" : "database";
  return { ...toDefinition(client), hasSecret: client.secretHash !== undefined, source };
}

async function list(core: Core, options: JsonOption): Promise<void> {
  const clients = (await allClients(core)).map((client) => describe(core, client));
  const rows = clients.map(({ clientID, source, name = clientID, callbackURL = "-" }) =>
    [clientID, source, name, callbackURL].map(String),
  );
  report(options, clients, toColumns([["ID", "SOURCE", "NAME", "CALLBACK"], ...rows]));
}

async function listStrangers(core: Core, options: JsonOption): Promise<void> {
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

async function create(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const secret = options.secret ? randomSecret() : undefined;
  const written = { ...toWrittenClient(options), clientID, secret };
  const outcome = await registerClient(core, OPERATOR, written);
  if (!outcome.ok) {
    throw new OperatorError(
      outcome.reason === "bad_client"
        ? explainMistake(written, outcome.mistakes[0] as DefinitionError)
        : `${clientID} ${REFUSALS[outcome.reason] ?? outcome.message}`,
    );
  }
  for (const warning of await allClientWarnings(core, outcome.client)) {
    console.error(warning);
  }
  const text = clientID + (secret ? `\nSecret: ${secret}` : "");
  report(options, { ...describe(core, outcome.client), secret }, text);
}

async function remove(
  core: Core,
  clientID: string,
  options: JsonOption & { yes?: boolean },
): Promise<void> {
  await askFirst(`Delete ${clientID}, and end its tokens?`, options);
  const outcome = await removeClient(core, OPERATOR, clientID);
  if (!outcome.ok) {
    throw new OperatorError(`${clientID} ${REFUSALS[outcome.reason] ?? outcome.message}`);
  }
  report(options, { clientID, deleted: true }, `Deleted ${clientID}`);
}
