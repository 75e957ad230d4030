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
import { OperatorError } from "../platform/operator-error.ts";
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
    changing("edit", "change its address, username or name", "Changed", edit)
      .option("--email <address>", "its new address, which gets a link to verify it")
      .option("--verified", "count the address as verified, and mail no link")
      .option("--username <username>", "its new username; an empty one removes it")
      .option("--name <name>", "its new name; an empty one removes it"),
    changing("verify", "mark its address as verified", "Verified", verify),
    changing(
      "role",
      "set what it may do in the console and the admin API",
      "Set the role of",
      role,
    ).addArgument(
      new Argument("<role>", "in place of the one that it has").choices(["none", ...RANKS]),
    ),
    changing(
      "remove-passkey",
      "remove one of its passkeys",
      "Removed a passkey of",
      removePasskey,
    ).argument("<passkey>", "its name or ID"),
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
      "the account has no address; give it one with: foyer user edit --email",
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
    .description("print as JSON the data that its owner can download")
    .argument("<account>", "its address, username or ID")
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
