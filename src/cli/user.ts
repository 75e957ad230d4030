import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { Command } from "commander";
import { ADMIN_PERMISSION } from "../core/permissions/permissions.ts";
import {
  createAccountAsOperator,
  type OperatorAccountRefusal,
} from "../core/sign-up/operator-account.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { decodeText } from "../platform/text-file.ts";
import { withCore } from "./with-core.ts";

interface CreateOptions {
  admin?: boolean;
  passwordStdin?: boolean;
}

export function userCommand(): Command {
  const user = new Command("user").description("manage accounts");
  user
    .command("create")
    .description("make a verified account, whatever FOYER_SIGNUP is, and print its ID")
    .argument("<email>", "its address")
    .option("--admin", "make it an administrator")
    .option(
      "--password-stdin",
      "read the password from standard input; else one is made and printed",
    )
    .action(create);
  return user;
}

async function create(email: string, { admin, passwordStdin }: CreateOptions): Promise<void> {
  const given = passwordStdin ? await readPassword() : undefined;
  const permissions = admin ? [ADMIN_PERMISSION] : [];

  await withCore(async (core) => {
    const password = given ?? makePassword(core.settings.passwordPolicy.minLength);
    const outcome = await createAccountAsOperator(core, { email, password, permissions });
    if (!outcome.ok) {
      throw new OperatorError(explain(outcome, email));
    }
    console.log(outcome.account.uuid);
    if (given === undefined) {
      console.log(`Password: ${password}`);
    }
  });
}

/** The line break that `echo` or a file ends with is not part of it. */
async function readPassword(): Promise<string> {
  const password = decodeText(await buffer(process.stdin), "standard input").replace(/\n$/, "");
  if (password.includes("\n")) {
    throw new OperatorError("the password on standard input has more than one line");
  }
  return password;
}

function makePassword(minLength: number): string {
  const length = Math.max(minLength, 24);
  return randomBytes(length).toString("base64url").slice(0, length);
}

function explain(refusal: OperatorAccountRefusal, email: string): string {
  switch (refusal.reason) {
    case "invalid_email":
      return `${email} is not an email address`;
    case "email_taken":
      return `${email} already has an account`;
    case "password_too_short":
      return `the password needs at least ${refusal.minLength} characters`;
    case "password_too_long":
      return `the password may have at most ${refusal.maxLength} characters`;
    case "password_too_common":
      return "the password is too common";
    case "username_taken":
    case "signup_closed":
    case "invite_required":
    case "invite_used":
    case "invalid_invite":
      return "sign-up was refused";
  }
}
