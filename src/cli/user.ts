import { randomBytes } from "node:crypto";
import { Command, Option } from "commander";
import type { Core } from "../core/core.ts";
import { editAccount } from "../core/features/account/edit-account.ts";
import {
  clearLockOut,
  removeAllPasskeys,
  replacePassword,
  sendPasswordReset,
  unblockAccount,
} from "../core/features/administration/account-support.ts";
import { createVerifiedAccount } from "../core/features/administration/create-verified-account.ts";
import { endEveryonesDevices, endOtherDevices } from "../core/features/devices/end-devices.ts";
import { labelOf, summarizeAccount } from "../core/model/account.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { ADMIN_PERMISSION } from "../core/model/permissions.ts";
import type { Success } from "../core/outcome.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { readPassword } from "./read-password.ts";
import { askFirst, type JsonOption, jsonOption, report, yesOption } from "./terminal.ts";
import { changing } from "./user-changing.ts";
import { editingCommands } from "./user-editing.ts";
import { mergeCommand } from "./user-merge.ts";
import { accountNamed, listCommand, showCommand } from "./user-reading.ts";
import { explain, type UserRefusal } from "./user-refusals.ts";
import { withCore, withExistingCore } from "./with-core.ts";

interface Options extends JsonOption {
  admin?: boolean;
  passkeys?: boolean;
  passwordStdin?: boolean;
  yes?: boolean;
}

type Change = (core: Core, uuid: string, options: Options) => Promise<Success | UserRefusal>;

export function userCommand(): Command {
  const stdin = (otherwise: string): Option =>
    new Option("--password-stdin", `read the password from standard input; else ${otherwise}`);

  const user = new Command("user").description("manage accounts");
  user
    .command("create")
    .description("make a verified account, whatever FOYER_SIGNUP is, and print its ID")
    .argument("<email>", "its address")
    .option("--admin", "make it an administrator")
    .addOption(stdin("one is made and printed"))
    .addOption(jsonOption())
    .action(create);

  for (const command of [listCommand(), showCommand(), ...editingCommands()]) {
    user.addCommand(command);
  }
  return user
    .addCommand(changing("block", "refuse its sign-ins, and end its tokens", "Blocked", block))
    .addCommand(changing("unblock", "let it sign in again", "Unblocked", unblock))
    .addCommand(changing("unlock", "end its waits after wrong guesses", "Unlocked", unlock))
    .addCommand(
      changing(
        "remove-second-factor",
        "remove its authenticator app and backup codes",
        "Removed the second factor of",
        removeSecondFactor,
      ).option("--passkeys", "remove its passkeys too"),
    )
    .addCommand(changing("sign-out", "end its tokens and sessions", "Signed out", signOut))
    .addCommand(signOutAllCommand())
    .addCommand(mergeCommand())
    .addCommand(
      changing(
        "reset-password",
        "mail it a reset link, or set its password",
        ({ passwordStdin }: Options) => (passwordStdin ? "Reset" : "Queued a reset mail to"),
        reset,
      ).addOption(stdin("the running server mails a link")),
    )
    .addCommand(
      changing("delete", "erase its data, and free its identifiers", "Deleted", erase).addOption(
        yesOption(),
      ),
    );
}

const block: Change = (core, uuid) => editAccount(core, OPERATOR, uuid, { state: "blocked" });

const unblock: Change = (core, uuid) => unblockAccount(core, OPERATOR, uuid);

const unlock: Change = (core, uuid) => clearLockOut(core, OPERATOR, uuid);

const removeSecondFactor: Change = async (core, uuid, { passkeys }) => {
  const removed = await editAccount(core, OPERATOR, uuid, { removesTotp: true });
  return removed.ok && passkeys ? removeAllPasskeys(core, OPERATOR, uuid) : removed;
};

const signOut: Change = (core, uuid) => endOtherDevices(core, OPERATOR, uuid);

const reset: Change = async (core, uuid, { passwordStdin }) =>
  passwordStdin
    ? replacePassword(core, OPERATOR, uuid, await readPassword())
    : sendPasswordReset(core, OPERATOR, uuid);

const erase: Change = async (core, uuid, options) => {
  await askFirst(`Delete ${labelOf(await accountNamed(core, uuid))} for good?`, options);
  return editAccount(core, OPERATOR, uuid, { state: "deleted" });
};

function signOutAllCommand(): Command {
  return new Command("sign-out-all")
    .description("end the tokens and sessions of all accounts but the guests without permissions")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((options: Options) =>
      withExistingCore(async (core) => {
        await askFirst("Sign everybody out?", options);
        await endEveryonesDevices(core);
        report(options, { signedOut: true }, "Signed everybody out");
      }),
    );
}

async function create(email: string, options: Options): Promise<void> {
  const given = options.passwordStdin ? await readPassword() : undefined;
  const permissions = options.admin ? [ADMIN_PERMISSION] : [];

  await withCore(async (core) => {
    const password = given ?? makePassword(core.settings.passwordPolicy.minLength);
    const person = { email, password, passwordIsGenerated: given === undefined, permissions };
    const outcome = await createVerifiedAccount(core, OPERATOR, person);
    if (!outcome.ok) {
      throw new OperatorError(explain(outcome, email));
    }
    const made = given === undefined ? password : undefined;
    const text = outcome.account.uuid + (made ? `\nPassword: ${made}` : "");
    report(options, { ...summarizeAccount(outcome.account), password: made }, text);
  });
}

function makePassword(minLength: number): string {
  const length = Math.max(minLength, 24);
  return randomBytes(length).toString("base64url").slice(0, length);
}
