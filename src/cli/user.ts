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
import { examples } from "./help.ts";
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
    new Option(
      "--password-stdin",
      `Read the password from standard input. On a terminal, Foyer asks for it without showing what you type. Without this option, ${otherwise}.`,
    );

  const user = new Command("user").summary("Manage accounts").description("Manage accounts.");
  user
    .command("create")
    .summary("Create an account")
    .description(
      "Create an account with a verified email address, and print its ID. This works " +
        "whatever FOYER_SIGNUP is set to.",
    )
    .argument("<email>", "The account's email address.")
    .option("--admin", "Make the account an administrator.")
    .addOption(stdin("Foyer generates a password and prints it"))
    .addHelpText("after", examples("user create ada@example.com --admin"))
    .addOption(jsonOption())
    .action(create);

  for (const command of [listCommand(), showCommand(), ...editingCommands()]) {
    user.addCommand(command);
  }
  return user
    .addCommand(
      changing(
        "block",
        {
          summary: "Block an account",
          description: "Block an account, so that it cannot sign in, and revoke its tokens.",
        },
        "Blocked",
        block,
      ),
    )
    .addCommand(
      changing(
        "unblock",
        { summary: "Unblock an account", description: "Let a blocked account sign in again." },
        "Unblocked",
        unblock,
      ),
    )
    .addCommand(
      changing(
        "unlock",
        {
          summary: "Lift an account's lockout after wrong guesses",
          description:
            "Lift the lockout that follows wrong passwords or codes, and the lock on the account's " +
            "recovery.",
        },
        "Unlocked",
        unlock,
      ),
    )
    .addCommand(
      changing(
        "remove-second-factor",
        {
          summary: "Remove an account's authenticator app and backup codes",
          description:
            "Remove an account's authenticator app and backup codes, for someone who has lost " +
            "both. Make sure first that the request really comes from the account's owner.",
        },
        "Removed the second factor of",
        removeSecondFactor,
      ).option("--passkeys", "Remove the account's passkeys too."),
    )
    .addCommand(
      changing(
        "sign-out",
        {
          summary: "Sign an account out everywhere",
          description:
            "Revoke an account's tokens and sessions, and cancel any email change or password " +
            "reset that is under way.",
        },
        "Signed out",
        signOut,
      ),
    )
    .addCommand(signOutAllCommand())
    .addCommand(mergeCommand())
    .addCommand(
      changing(
        "reset-password",
        {
          summary: "Mail a password reset link, or set a password",
          description:
            "Queue a mail with a password reset link, or set the account's password with " +
            "--password-stdin.",
        },
        ({ passwordStdin }: Options) => (passwordStdin ? "Reset" : "Queued a reset mail to"),
        reset,
      ).addOption(stdin("Foyer queues a reset mail, which the running server sends")),
    )
    .addCommand(
      changing(
        "delete",
        {
          summary: "Delete an account",
          description:
            "Erase an account's data, and free its email address and username for others. This " +
            "cannot be undone.",
        },
        "Deleted",
        erase,
      ).addOption(yesOption()),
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
  await askFirst(`Delete ${labelOf(await accountNamed(core, uuid))} permanently?`, options);
  return editAccount(core, OPERATOR, uuid, { state: "deleted" });
};

function signOutAllCommand(): Command {
  return new Command("sign-out-all")
    .summary("Sign every account out")
    .description(
      "Revoke the tokens and sessions of every account, and cancel the email changes and " +
        "password resets that are under way. Guests keep their tokens, as they could never " +
        "sign in again. The exception is guests with permissions, which serve as API tokens: " +
        "create those again afterwards.",
    )
    .addOption(yesOption())
    .addOption(jsonOption())
    .action((options: Options) =>
      withExistingCore(async (core) => {
        await askFirst("Sign everybody out?", options, "nobody was signed out");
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
