import type { Core } from "../../core.ts";
import type { CreationRefusal, NewAccountDetails } from "../../flows/sign-up/create-account.ts";
import { checkSignUpPolicy } from "../../flows/sign-up/sign-up-policy.ts";
import type { Client } from "../../model/client.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import {
  admitPasswordRequest,
  checkPresent,
  type MissingCredentials,
  type PasswordGateRefusal,
  unlessBlank,
} from "../../model/required-fields.ts";
import { parseUsername, type Username } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import { isEmailFree } from "../../services/accounts/availability.ts";
import { findAccountByUsername } from "../../services/accounts/store.ts";
import {
  checkNewPassword,
  type PasswordLengths,
  type PasswordRefusal,
} from "../../services/hashing/password-policy.ts";
import { checkCaptcha, type InvalidCaptcha } from "../../services/throttle/captcha.ts";

/** What a protocol asks of its sign-ups. It can only add to Foyer's own rules. */
export interface SignUpRules {
  identifiers: ("email" | "username")[];
  passwordLengths?: PasswordLengths;
  usernamePattern?: RegExp;
}

/** A sign-up with a password, as typed. */
export interface SignUpFields {
  email?: string | undefined;
  username?: string | undefined;
  password?: string | undefined;
  invite?: string | undefined;
  captcha?: string | undefined;
  client?: Client | undefined;
  state?: string | undefined;
  meta: RequestMeta;
}

type EntryRefusal = PasswordGateRefusal | InvalidCaptcha | MissingCredentials;

/** The first fault. Where the entries were looked at, `allReasons` has every one. */
export type SignUpFieldsRefusal = (
  | EntryRefusal
  | PasswordRefusal
  | CreationRefusal
  | Refused<"invalid_email" | "invalid_username">
) & { allReasons?: string[] };

/** The guards for anyone who wants a password: rate limit, captcha, and a complete form. */
export async function checkSignUpGuards(
  core: Core,
  { identifiers }: SignUpRules,
  fields: SignUpFields,
): Promise<EntryRefusal | undefined> {
  const typed = { username: fields.username, email: unlessBlank(fields.email) };
  const wanted = Object.fromEntries(identifiers.map((field) => [field, typed[field]]));
  return (
    (await admitPasswordRequest(core, "sign-up", fields)) ??
    (await checkCaptcha(core, fields.captcha)) ??
    checkPresent({ ...wanted, password: fields.password })
  );
}

/** All that can be checked before the transaction, which saves a hash where it fails. */
export async function validateSignUp(
  core: Core,
  form: SignUpRules,
  fields: SignUpFields,
): Promise<Success<{ details: NewAccountDetails }> | SignUpFieldsRefusal> {
  const turnedAway = await checkSignUpGuards(core, form, fields);
  if (turnedAway) {
    return turnedAway;
  }
  const { password = "", meta } = fields;
  const email = parseEmailAddress(fields.email ?? "");
  const username = readUsername(form, fields.username);
  const admission = await checkSignUpPolicy(core, core.db, fields);

  const faults = [
    fields.email !== undefined && !email && refuse("invalid_email"),
    !admission.ok && admission,
    await checkNewPassword(core.settings.passwordPolicy, password, form.passwordLengths),
    fields.username !== undefined && !username && refuse("invalid_username"),
    username && (await findAccountByUsername(core.db, username)) && refuse("username_taken"),
    email && !(await isEmailFree(core, core.db, email)) && refuse("email_taken"),
  ].filter((fault) => !!fault);
  const [first] = faults;
  if (first) {
    return { ...first, allReasons: faults.map(({ reason }) => reason) };
  }

  const passwordHash = await core.hasher.hash(password);
  return { ok: true, details: { email, username, passwordHash, language: meta.language } };
}

function readUsername({ usernamePattern }: SignUpRules, typed = ""): Username | undefined {
  return usernamePattern?.test(typed) === false ? undefined : parseUsername(typed);
}
