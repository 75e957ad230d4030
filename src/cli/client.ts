import { Command } from "commander";
import type { Core } from "../core/core.ts";
import {
  isReadOnly,
  registerClient,
  removeClient,
} from "../core/features/administration/manage-clients.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { Client } from "../core/model/client.ts";
import { toDefinition } from "../core/model/client-definition.ts";
import type { Reason } from "../core/model/refusals.ts";
import { allClientWarnings } from "../core/services/clients/client-warnings.ts";
import { allClients } from "../core/services/clients/find-client.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { randomSecret } from "../platform/secrets.ts";
import { askFirst, type JsonOption, jsonOption, report, toColumns, yesOption } from "./terminal.ts";
import { withCore, withExistingCore } from "./with-core.ts";

interface CreateOptions extends JsonOption {
  name?: string;
  callbackUrl?: string;
  redirectUri?: string[];
  allowedGroup?: string[];
  origin?: string[];
  admin?: boolean;
  secret?: boolean;
}

const REFUSALS: Partial<Record<Reason, string>> = {
  not_found: "is not a client; see: foyer client list",
  client_taken: "is a client already",
  client_read_only: "is in the clients file; remove it there",
};

const OPTIONS: Record<string, string> = {
  name: "--name",
  callbackURL: "--callback-url",
  redirectURIs: "--redirect-uri",
  allowedGroups: "--allowed-group",
  origins: "--origin",
};

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function clientCommand(): Command {
  const client = new Command("client").description("manage the apps that may use Foyer");
  client
    .command("list")
    .description("print the clients of the file and of the database")
    .addOption(jsonOption())
    .action((options: JsonOption) => withCore((core) => list(core, options)));
  client
    .command("create")
    .description("add a client to the database; a running server knows it at once")
    .argument("<clientID>", "letters, digits and . _ ~ -")
    .option("--name <name>", "what its pages and mails call it")
    .option("--callback-url <url>", "where visitors return to with their token")
    .option("--redirect-uri <url>", "makes it an OpenID client; repeatable", collect)
    .option("--allowed-group <name>", "admit only members of this group; repeatable", collect)
    .option("--origin <url>", "a further site whose forms may post to Foyer; repeatable", collect)
    .option("--admin", "an administrator's token for it has admin powers")
    .option("--secret", "make a secret for its backend, and print it once")
    .addOption(jsonOption())
    .action((clientID: string, options) => withCore((core) => create(core, clientID, options)));
  client
    .command("delete")
    .description("remove a client from the database, and end its tokens")
    .argument("<clientID>", "its ID")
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
  const rows = clients.map(({ clientID, source, name, callbackURL = "-" }) =>
    [clientID, source, name, callbackURL].map(String),
  );
  report(options, clients, toColumns([["ID", "SOURCE", "NAME", "CALLBACK"], ...rows]));
}

async function create(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const { name, callbackUrl: callbackURL, origin: origins, admin } = options;
  const secret = options.secret ? randomSecret() : undefined;
  const { redirectUri: redirectURIs, allowedGroup: allowedGroups } = options;
  const written = {
    clientID,
    name,
    callbackURL,
    redirectURIs,
    allowedGroups,
    origins,
    admin,
    secret,
  };
  const outcome = await registerClient(core, OPERATOR, written);
  if (!outcome.ok) {
    throw new OperatorError(
      outcome.reason === "bad_client"
        ? `${OPTIONS[String(outcome.path[0])] ?? "the ID"} ${outcome.cause}`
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
