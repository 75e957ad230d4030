import { Argument, Command } from "commander";
import { gatherDataOf } from "../core/features/account/personal-data.ts";
import {
  editIdentifiers,
  listPasskeysOf,
  removePasskeyOf,
  setRank,
} from "../core/features/administration/account-support.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { RANKS } from "../core/model/admin-role.ts";
import { accountName } from "../http/input/values.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { ACCOUNT_HELP, examples } from "./help.ts";
import type { JsonOption } from "./terminal.ts";
import { type Change, changing } from "./user-changing.ts";
import { accountNamed } from "./user-reading.ts";
import { explain } from "./user-refusals.ts";
import { withExistingCore } from "./with-core.ts";

interface EditOptions extends JsonOption {
  email?: string;
  verified?: boolean;
  username?: string;
  name?: string;
}

export function editingCommands(): Command[] {
  return [
    changing(
      "edit",
      {
        summary: "Change an account's email address, username or name",
        description:
          "Change an account's email address, username or name. Whatever you do not name stays " +
          "as it is.",
      },
      "Changed",
      edit,
    )
      .option("--email <address>", "The new email address. Foyer mails it a verification link.")
      .option("--verified", "Mark the email address as verified, and mail no link.")
      .option("--username <username>", "The new username. An empty value removes it.")
      .option("--name <name>", "The new name. An empty value removes it.")
      .addHelpText(
        "after",
        examples("user edit ada@exmaple.com --email ada@example.com --verified"),
      ),
    changing(
      "verify",
      {
        summary: "Mark an account's email address as verified",
        description: "Mark an account's email address as verified, without mailing a link.",
      },
      "Verified",
      verify,
    ),
    changing(
      "role",
      {
        summary: "Set an account's role in the console",
        description:
          "Set an account's role, which decides what it may do in the console and the admin API.",
      },
      "Set the role of",
      role,
    )
      .addArgument(
        new Argument("<role>", "The new role. It replaces the current one.").choices([
          "none",
          ...RANKS,
        ]),
      )
      .addHelpText("after", examples("user role ada@example.com support")),
    changing(
      "remove-passkey",
      {
        summary: "Remove one passkey from an account",
        description: "Remove one passkey from an account, for example after a device was lost.",
      },
      "Removed a passkey of",
      removePasskey,
    ).argument("<passkey>", "The passkey's name or ID."),
    exportCommand(),
  ];
}

const edit: Change<EditOptions> = async (core, uuid, { email, verified, username, name }) => {
  if ([email, verified, username, name].every((given) => given === undefined)) {
    throw new OperatorError("say what to change, with --email, --verified, --username or --name");
  }
  const parsed = accountName.optional().safeParse(name);
  if (!parsed.success) {
    throw new OperatorError("--name is too long, or has a control character");
  }
  const wanted = {
    email,
    isVerified: verified,
    username,
    name: parsed.data === "" ? null : parsed.data,
  };
  const edited = await editIdentifiers(core, OPERATOR, uuid, wanted);
  if (!edited.ok && /^(?:invalid_email|email_taken)$/.test(edited.reason)) {
    throw new OperatorError(explain(edited, email || "--email"));
  }
  return edited;
};

const verify: Change<JsonOption> = async (core, uuid) => {
  const edited = await editIdentifiers(core, OPERATOR, uuid, { isVerified: true });
  if (!edited.ok && edited.reason === "no_email") {
    throw new OperatorError(
      `the account has no email address; give it one with: ${foyerCommand(`user edit ${uuid} --email ADDRESS`)}`,
    );
  }
  return edited;
};

const role: Change<JsonOption> = (core, uuid, _, [named]) =>
  setRank(
    core,
    OPERATOR,
    uuid,
    RANKS.find((rank) => rank === named),
  );

const removePasskey: Change<JsonOption> = async (core, uuid, _, [named]) => {
  const listed = await listPasskeysOf(core, OPERATOR, uuid);
  if (!listed.ok) {
    return listed;
  }
  const [passkey, ...others] = listed.passkeys.filter(
    ({ id, name }) => id === named || name === named,
  );
  if (!passkey || others.length > 0) {
    const known = listed.passkeys.map(({ id, name }) => `${JSON.stringify(name)} (${id})`);
    const cause = passkey ? "several passkeys have the name" : "no passkey has the name or ID";
    throw new OperatorError(
      `${cause} ${JSON.stringify(named)}; the account has ${known.join(", ") || "none"}`,
    );
  }
  return removePasskeyOf(core, OPERATOR, uuid, passkey.id);
};

function exportCommand(): Command {
  return new Command("export")
    .summary("Print an account's personal data as JSON")
    .description(
      "Print an account's personal data as JSON. This is the same data that its owner can " +
        "download from the account page.",
    )
    .argument("<account>", ACCOUNT_HELP)
    .addHelpText("after", examples("user export ada@example.com > ada.json"))
    .action((identifier: string) =>
      withExistingCore(async (core) => {
        const { uuid } = await accountNamed(core, identifier);
        const gathered = await gatherDataOf(core, OPERATOR, uuid);
        if (!gathered.ok) {
          throw new OperatorError(explain(gathered, identifier));
        }
        console.log(JSON.stringify(gathered.data, null, 2));
      }),
    );
}
