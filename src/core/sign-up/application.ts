import { type EmailAddress, parseEmailAddress } from "../accounts/email-address.ts";
import { isEmailFree } from "../accounts/email-available.ts";
import { findAccountByUsername } from "../accounts/store.ts";
import { parseUsername, type Username } from "../accounts/username.ts";
import { checkCaptcha, type InvalidCaptcha } from "../captcha/captcha.ts";
import type { Client } from "../clients/client.ts";
import type { Core } from "../core.ts";
import { type Refusals, refuse, type Success } from "../outcome.ts";
import {
  checkNewPassword,
  type PasswordLengths,
  type PasswordRefusal,
} from "../passwords/policy.ts";
import {
  admitPasswordRequest,
  checkPresent,
  type MissingCredentials,
  type PasswordGateRefusal,
  unlessBlank,
} from "../sign-in/credentials.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { checkAdmission } from "./admission.ts";
import type { AccountDetails, CreationRefusal } from "./create-account.ts";

/** What a protocol asks of its sign-ups. It can only add to Foyer's own rules. */
export interface Form {
  identifiers: ("email" | "username")[];
  passwordLengths?: PasswordLengths;
  usernamePattern?: RegExp;
}

/** A sign-up with a password, as typed. */
export interface Application {
  email?: string | undefined;
  username?: string | undefined;
  password?: string | undefined;
  invite?: string | undefined;
  captcha?: string | undefined;
  client?: Client | undefined;
  state?: string | undefined;
  visitor: Visitor;
}

export type EntryRefusal =
  PasswordGateRefusal | InvalidCaptcha | MissingCredentials | Refusals<"invalid_email">;

export type ApplicationRefusal =
  EntryRefusal | PasswordRefusal | CreationRefusal | Refusals<"invalid_username">;

/** The guards for anyone who wants a password: rate limit, captcha, and a complete form. */
export async function readEntries(
  core: Core,
  { identifiers }: Form,
  application: Application,
): Promise<Success<{ email: EmailAddress | undefined; password: string }> | EntryRefusal> {
  const typed = { username: application.username, email: unlessBlank(application.email) };
  const wanted = Object.fromEntries(identifiers.map((field) => [field, typed[field]]));
  const refusal =
    (await admitPasswordRequest(core, "sign-up", application)) ??
    (await checkCaptcha(core, application.captcha)) ??
    checkPresent({ ...wanted, password: application.password });
  if (refusal) {
    return refusal;
  }
  const email = typed.email === undefined ? undefined : parseEmailAddress(typed.email);
  return typed.email !== undefined && !email
    ? refuse("invalid_email")
    : { ok: true, email, password: application.password ?? "" };
}

/** All that can be checked before the transaction, which saves a hash where it fails. */
export async function examineApplication(
  core: Core,
  form: Form,
  application: Application,
): Promise<Success<{ details: AccountDetails }> | ApplicationRefusal> {
  const entries = await readEntries(core, form, application);
  if (!entries.ok) {
    return entries;
  }
  const { email, password } = entries;
  const admission = await checkAdmission(core, core.db, application);
  if (!admission.ok) {
    return admission;
  }
  const badPassword = await checkNewPassword(
    core.settings.passwordPolicy,
    password,
    form.passwordLengths,
  );
  if (badPassword) {
    return badPassword;
  }
  const username = readUsername(form, application.username);
  if (application.username !== undefined && !username) {
    return refuse("invalid_username");
  }
  if (username && (await findAccountByUsername(core.db, username))) {
    return refuse("username_taken");
  }
  if (email && !(await isEmailFree(core, core.db, email))) {
    return refuse("email_taken");
  }

  const passwordHash = await core.hasher.hash(password);
  return {
    ok: true,
    details: { email, username, passwordHash, language: application.visitor.language },
  };
}

function readUsername({ usernamePattern }: Form, typed = ""): Username | undefined {
  return usernamePattern?.test(typed) === false ? undefined : parseUsername(typed);
}
