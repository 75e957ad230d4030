import type { AmbiguousId } from "../core/features/account/account-details.ts";
import type { EditRefusal } from "../core/features/account/edit-account.ts";
import type { SendResetRefusal } from "../core/features/administration/account-support.ts";
import type { VerifiedAccountRefusal } from "../core/features/administration/create-verified-account.ts";
import type { SignOutRefusal } from "../core/features/devices/end-devices.ts";
import { foyerCommand, shellWord } from "../platform/command-spelling.ts";

export type UserRefusal =
  VerifiedAccountRefusal | EditRefusal | SendResetRefusal | SignOutRefusal | AmbiguousId;

export function explain(refusal: UserRefusal, account: string): string {
  switch (refusal.reason) {
    case "not_found":
      return `there is no account ${account}; see: ${foyerCommand("user list")}`;
    case "ambiguous_id":
      return `several accounts were imported as ${account}; see: ${foyerCommand(`user list ${shellWord(account)}`)}`;
    case "last_administrator":
      return `${account} is the last administrator; first make another account an administrator`;
    case "no_email":
      return `${account} has no email address to mail a link to; set a password with --password-stdin`;
    case "address_unproved":
      return `${account} has to verify its email address before it can get a reset link; set a password with --password-stdin`;
    case "account_blocked":
      return `${account} is blocked; first run: ${foyerCommand(`user unblock ${shellWord(account)}`)}`;
    case "invalid_email":
      return `${account} is not an email address`;
    case "email_taken":
      return `${account} already has an account`;
    case "invalid_username":
      return "a username has up to 64 letters, digits or . _ + -";
    case "username_taken":
      return "another account has this username";
    case "last_authenticator":
      return `${account} would have no way left to sign in`;
    case "password_too_short":
      return `the password needs at least ${refusal.minLength} characters`;
    case "password_too_long":
      return `the password may have at most ${refusal.maxLength} characters`;
    case "password_too_common":
      return refusal.isName
        ? "the password is the account's email address or username, or the name of an app"
        : `the password ${refusal.isBreached ? "has appeared in a data breach" : "is too common"}`;
    case "password_unchanged":
      return "the password is the one that was generated";
    // The operator may do everything, and needs no invite.
    case "forbidden":
    case "admin_factor_needed":
    case "read_only_token":
    case "scope_missing":
    case "fresh_sign_in_needed":
    case "changed_meanwhile":
    case "unknown_group":
    case "proof_needed":
    case "role_of_administrator":
    case "bad_attribute_values":
    case "attributes_unreadable":
    case "signup_closed":
    case "email_domain_refused":
    case "invite_required":
    case "invite_used":
    case "invalid_invite":
      return `refused: ${refusal.reason}`;
  }
}
