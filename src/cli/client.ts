import { Command } from "commander";
import type { Core } from "../core/core.ts";
import { exportClients } from "../core/features/administration/export-clients.ts";
import {
  type LockOut,
  lockOutsByChange,
  lockOutsWithoutClient,
} from "../core/features/administration/lock-outs.ts";
import {
  isReadOnly,
  listSelfRegistrations,
  registerClient,
  removeClient,
  replaceClient,
} from "../core/features/administration/manage-clients.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { Client } from "../core/model/client.ts";
import { type DefinitionError, toDefinition } from "../core/model/client-definition.ts";
import { clientsSchema } from "../core/model/clients-schema.ts";
import { type Reason, refuse } from "../core/model/refusals.ts";
import type { Refusal, Success } from "../core/outcome.ts";
import { warningsOfClients } from "../core/services/clients/client-warnings.ts";
import { DEMO_CLIENT } from "../core/services/clients/clients-file.ts";
import { allClients, findAnyParty } from "../core/services/clients/find-client.ts";
import { toIsoTime } from "../platform/clock.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { randomSecret } from "../platform/secrets.ts";
import { nextStepsFor } from "./client-next-steps.ts";
import { clientOptions, explainMistake, toWrittenClient } from "./client-options.ts";
import { addUpdateOptions, namedKeys, toUpdatedClient } from "./client-update.ts";
import { examples } from "./help.ts";
import { toText } from "./next-steps.ts";
import {
  askFirst,
  type JsonOption,
  jsonOption,
  printable,
  report,
  toColumns,
  yesOption,
} from "./terminal.ts";
import {
  withCore,
  withCoreAsServed,
  withExistingCore,
  withExistingCoreAsServed,
  withStoredClients,
} from "./with-core.ts";

type CreateOptions = JsonOption & Record<string, unknown>;

const REFUSALS: Partial<Record<string, string>> = {
  not_found: `is not a client; see: ${foyerCommand("client list")}`,
  client_taken: `is a client already; choose another ID, or change it with: ${foyerCommand("client update")}`,
  client_read_only: "is in the clients file; remove it there",
  changed_meanwhile: "has just been changed by someone else; run the command again",
} satisfies Partial<Record<Reason, string>>;

const CREATE_EXAMPLES = [
  "client create shop --callback-url http://localhost:4000/callback",
  "client create wiki --secret --redirect-uri https://wiki.example.com/callback",
  "client create dashboard --origin https://dashboard.example.com",
  'client create orders --resource https://api.example.com/orders \\\n    --scope "orders:read=See your orders" \\\n    --scope "orders:refund=Refund orders" --scope-permission orders:refund=refunds',
  'client create nightly --secret --client-credentials \\\n    --use-resource "https://api.example.com/orders orders:read"',
];

export function clientCommand(): Command {
  const client = new Command("client")
    .summary("Manage clients, the apps that may use Foyer")
    .description(
      "Manage clients. A client is the registration of an app that may use Foyer. It is " +
        "stored either in the database or in the clients file, and these commands change only " +
        "the database.",
    );
  client
    .command("list")
    .summary("List the clients")
    .description("List the clients of the clients file and of the database.")
    .option(
      "--self-registered",
      "List instead the clients that registered themselves under " +
        "FOYER_CLIENT_REGISTRATION=open, most recently used first. They chose their own names, " +
        "which nobody has checked.",
    )
    .addOption(jsonOption())
    .action((options: JsonOption & { selfRegistered?: boolean }) =>
      withCore((core) => (options.selfRegistered ? listStrangers : list)(core, options)),
    );
  client
    .command("show")
    .summary("Show one client")
    .description("Show a client's fields and any warnings about them. Its secret is not shown.")
    .argument("<clientID>", "The client's ID.")
    .addOption(jsonOption())
    .action((clientID: string, options) =>
      withCoreAsServed((core) => show(core, clientID, options)),
    );
  const creation = client
    .command("create")
    .summary("Register an app")
    .description(
      "Add a client to the database. A running server uses it at once. Each option sets one " +
        "field of the client. The command prints the client's ID on standard output, and the " +
        "next step for this kind of client on standard error, except with --json.",
    )
    .argument(
      "<clientID>",
      "The new client's ID, of up to 128 letters, digits, dots, underscores, tildes or hyphens.",
    )
    .addHelpText("after", examples(...CREATE_EXAMPLES));
  for (const option of Object.values(clientOptions())) {
    creation.addOption(option);
  }
  creation
    .option("--secret", "Generate a secret for the app's backend, and print it once. Sets secret.")
    .addOption(jsonOption())
    .action((clientID: string, options) =>
      withCoreAsServed((core) => create(core, clientID, options)),
    );
  const updating = client
    .command("update")
    .summary("Change a client")
    .description(
      "Change the fields that the options name, and leave the others as they are. A " +
        "repeatable option replaces the whole list. Each option has an opposite that restores " +
        "the default, like --no-allowed-group, --no-admin or --manage-account. If people would " +
        "lose access, the command says who, and asks for confirmation on a terminal.",
    )
    .argument("<clientID>", "The ID of a client in the database.")
    .addHelpText(
      "after",
      examples("client update wiki --allowed-group staff --no-require-second-factor"),
    );
  addUpdateOptions(updating);
  updating
    .option("--secret", "Replace the client's secret with a new one, and print it once.")
    .option("--no-secret", "Remove the client's secret.")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((clientID: string, options) =>
      withExistingCoreAsServed((core) => update(core, clientID, options)),
    );
  client
    .command("export")
    .summary("Print the database's clients as a clients file")
    .description(
      "Print the database's clients in the format of the clients file, without their secrets.",
    )
    .addHelpText("after", examples("client export > exported-clients.json"))
    .action(() => withStoredClients(printExport));
  client
    .command("schema")
    .summary("Print the JSON Schema of the clients file")
    .description("Print the JSON Schema of the clients file, with which an editor can check it.")
    .action(() => console.log(JSON.stringify(clientsSchema(), null, 2)));
  client
    .command("delete")
    .summary("Delete a client")
    .description(
      "Delete a client from the database, and revoke its tokens and the consents that people " +
        "gave it. This also works for a self-registered client, which can then register again.",
    )
    .argument("<clientID>", "The client's ID.")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((clientID: string, options) =>
      withExistingCore((core) => remove(core, clientID, options)),
    );
  return client;
}

function describe(core: Core, client: Client): Record<string, unknown> {
  const kept = client.selfRegistered ? "self-registered" : "database";
  const source = isReadOnly(core, client.clientID) ? "file" : kept;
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

function toError(clientID: string, refusal: Refusal, written: object = {}): OperatorError {
  return new OperatorError(
    refuse.is(refusal, "bad_client")
      ? explainMistake(written, refusal.mistakes[0] as DefinitionError)
      : `${clientID} ${REFUSALS[refusal.reason] ?? refusal.message}`,
  );
}

async function mustFind(core: Core, clientID: string): Promise<Client> {
  const client = await findAnyParty(core, clientID);
  if (!client) {
    throw toError(clientID, refuse("not_found"));
  }
  return client;
}

async function printWarnings(core: Core, client: Client): Promise<void> {
  for (const warning of await warningsOfClients(core, [client])) {
    console.error(printable(warning));
  }
}

async function show(core: Core, clientID: string, options: JsonOption): Promise<void> {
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

async function create(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const secret = options.secret ? randomSecret() : undefined;
  const written = { ...toWrittenClient(options), clientID, secret };
  const outcome = await registerClient(core, OPERATOR, written);
  if (!outcome.ok) {
    throw toError(clientID, outcome, written);
  }
  await reportSaved(core, outcome.client, secret, options);
  if (!options.json) {
    const steps = nextStepsFor(outcome.client, core.settings.url.base);
    console.error(toText(`Created the client ${clientID}. What to do next:`, steps));
  }
}

async function reportSaved(
  core: Core,
  client: Client,
  secret: string | undefined,
  options: JsonOption,
): Promise<void> {
  await printWarnings(core, client);
  const text = client.clientID + (secret ? `\nSecret: ${secret}` : "");
  report(options, { ...describe(core, client), secret }, text);
}

async function update(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const client = await mustFind(core, clientID);
  if (isReadOnly(core, clientID)) {
    throw new OperatorError(`${clientID} is in the clients file; change it there`);
  }
  if (client.selfRegistered) {
    throw new OperatorError(`${clientID} has registered itself, and can only be deleted`);
  }
  if (namedKeys(options).size === 0 && options.secret === undefined) {
    throw new OperatorError(
      `name what to change with an option; see: ${foyerCommand("client update --help")}`,
    );
  }
  const secret = options.secret ? randomSecret() : undefined;
  const written = {
    ...toUpdatedClient(client, options),
    secret: options.secret === false ? null : secret,
  };
  if (warnOf(await lockOutsByChange(core, OPERATOR, clientID, written))) {
    await askFirst("Save it anyway?", { yes: Boolean(options.yes) }, "nothing was changed");
  }
  const outcome = await replaceClient(core, OPERATOR, clientID, written, client);
  if (!outcome.ok) {
    throw toError(clientID, outcome, written);
  }
  await reportSaved(core, outcome.client, secret, options);
}

/** Returns whether anyone is locked out. What is refused here is told by the change itself. */
function warnOf(found: Success<{ lockOuts: LockOut[] }> | Refusal): boolean {
  const lockOuts = found.ok ? found.lockOuts : [];
  for (const { sentence } of lockOuts) {
    console.error(printable(sentence));
  }
  return lockOuts.length > 0;
}

async function printExport(core: Core): Promise<void> {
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

async function remove(
  core: Core,
  clientID: string,
  options: JsonOption & { yes?: boolean },
): Promise<void> {
  // A script is not asked, and so need not be told.
  if (process.stdin.isTTY && !options.yes && !isReadOnly(core, clientID)) {
    warnOf(await lockOutsWithoutClient(core, OPERATOR, clientID));
  }
  await askFirst(`Delete ${clientID}, and revoke its tokens?`, options);
  const outcome = await removeClient(core, OPERATOR, clientID);
  if (!outcome.ok) {
    throw toError(clientID, outcome);
  }
  report(options, { clientID, deleted: true }, `Deleted ${clientID}`);
}
