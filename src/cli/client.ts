import { Command } from "commander";
import { clientsSchema } from "../core/model/clients-schema.ts";
import { create, remove, update } from "./client-changing.ts";
import { clientOptions } from "./client-options.ts";
import { list, listStrangers, printExport, show } from "./client-reading.ts";
import { addUpdateOptions } from "./client-update.ts";
import { examples } from "./help.ts";
import { type JsonOption, jsonOption, yesOption } from "./terminal.ts";
import { settingsAsServed, withCore, withExistingCore, withStoredClients } from "./with-core.ts";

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
      withCore((core) => show(core, clientID, options), settingsAsServed),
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
      withCore((core) => create(core, clientID, options), settingsAsServed),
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
      withExistingCore((core) => update(core, clientID, options), settingsAsServed),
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
