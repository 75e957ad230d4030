import { defineRefusals, type RefusalOf } from "../outcome.ts";
import type { DefinitionError } from "./client-definition.ts";

export type CredentialField = "identifier" | "email" | "username" | "password";

/** When the next try is allowed. */
interface Wait {
  lockedUntil: number;
}

/** A method or step whose refusals nobody else gives has a table of its own, in its folder. */
export const refuse = defineRefusals({
  invalid: {
    account_missing: "accountID is missing, as a client has no account of its own",
    admin_by_group:
      "A group cannot carry the permission *. Give it to each administrator's own account",
    bad_client: ({ path, cause }: DefinitionError & { mistakes: DefinitionError[] }) =>
      `${path.join(".")} ${cause}`,
    bad_hash: ({ cause }: { cause: string }) => `The password hash is of no use: ${cause}`,
    client_missing: "clientID is missing",
    email_not_own: "The token's account has another email address",
    expiry_passed: "The expiry is in the past",
    identifier_missing: "Name the account, by username or email address",
    invalid_captcha: "The captcha is missing, wrong or could not be checked",
    invalid_email: "email is not an email address",
    invalid_group_name: "A group's name has up to 100 characters, and no comma",
    invalid_invite: "The invite is unknown or expired",
    invalid_username: "A username has up to 64 letters, digits or . _ + -",
    invalid_webhook_url: "url has to be an http or https URL without a password or a fragment",
    missing_credentials: ({ missing }: { missing: CredentialField[] }) =>
      `Missing: ${missing.join(", ")}`,
    password_too_common: ({ isName, isBreached }: { isName: boolean; isBreached?: boolean }) =>
      isName
        ? "The password may not be the account's address or username, or the name of an app"
        : `This password ${isBreached ? "has appeared in a data breach" : "is too common"}`,
    password_unchanged: "The new password is the one that was generated",
    password_too_long: ({ maxLength }: { maxLength: number }) =>
      `Use at most ${maxLength} characters`,
    password_too_short: ({ minLength }: { minLength: number }) =>
      `Use at least ${minLength} characters`,
    role_of_administrator:
      "An administrator has no adminRole. Take the permission * away in the same request",
    unknown_group: ({ given }: { given: string }) =>
      `No group has the ID or name ${JSON.stringify(given)}. Create the group first`,
    unknown_member: ({ given }: { given: string }) =>
      `No account has the ID or address ${JSON.stringify(given)}. Create the account first`,
    wrong_enrolment_code: "The code does not fit the new secret",
  },
  unauthenticated: {
    account_not_found: "There is no such account",
    client_secret_needed: "This client has to authenticate: send its ID and secret by Basic",
    client_secret_too_short: "This installation takes only client secrets of 32 characters or more",
    bad_dpop_proof: ({ cause }: { cause: string }) => `The DPoP proof is refused: ${cause}`,
    fresh_sign_in_needed:
      "This takes a token from a sign-in of the last ten minutes; sign in again",
    password_change_required: "The password was generated: send newPassword to replace it",
    session_changed: "The browser has signed out, or in to another account",
    sign_in_needed: "The browser has to sign in first",
    token_ended: "The token has expired or was logged out",
    token_invalid: "The token is not valid",
    token_missing: "Send an access token",
    totp_required: "The account has a second factor: send totpCode",
    wrong_password: (_: Wait) => "Wrong password",
    wrong_recovery_secret: "That does not recover this account",
    wrong_token_scheme: ({ cause }: { cause: string }) => cause,
    wrong_totp: (_: Wait & { isUsed?: boolean }) => "totpCode is wrong, or was used already",
  },
  forbidden: {
    account_blocked: "The account is blocked",
    admin_factor_needed:
      "Admin powers take a sign-in with a second factor: set one up at /account, and sign in again",
    admin_token_needed: "An administrator does this with a token for an admin client",
    challenge_expired: "The challenge is used, expired or another browser's",
    email_domain_refused: ({ domains }: { domains: string[] }) =>
      `An account needs an email address at ${domains.join(" or ")}`,
    email_not_verified: (_: { email: string }) => "Open the link that was mailed to the address",
    forbidden: "These credentials do not allow this",
    guests_off: "This installation makes no anonymous accounts",
    guests_unverifiable: "Every account needs a verified address, which a guest does not have",
    invite_required: "Sign-up needs an invite",
    not_api_account:
      "This is a person's account. Only one with no address, username or sign-in method gets a token here",
    not_in_group: "The account is in none of the groups that this client admits",
    passkey_needed:
      "An administrator who has a passkey signs in with it, or with a code, to change this",
    proof_needed: "An address brings rights here, so support cannot mark this one as verified",
    read_only_token: "This client's tokens can only read the account",
    recovery_locked: "Too many failed recoveries; ask an administrator, or reset by mail",
    scope_missing: ({ scope }: { scope: string }) =>
      `This takes the scope ${scope}, which the token lacks. Ask for a token that has it`,
    second_factor_needed: "This client admits only a sign-in with a second factor",
    setup_closed: "The setup link is used or expired",
    signup_closed: "Sign-up is closed",
    strategy_disabled: "This client does not allow that way of signing in",
  },
  not_found: {
    /** With the `state` of its flow, so that a new link can go on there. */
    bad_link: ({
      fault,
    }: {
      fault: "unknown" | "expired" | "spent";
      state?: string | undefined;
      isVerified?: boolean;
    }) => `The link is ${fault}`,
    client_not_found: "No client has this clientID",
    not_found: "There is no such resource",
  },
  conflict: {
    address_confirmed: "The address is confirmed, so it takes an ordinary change",
    address_unproved: "The account has to verify its address first",
    ambiguous_id: "Several accounts were imported under this ID",
    changed_meanwhile: "Someone else has changed this since it was read",
    client_read_only: "This client is from the clients file; change it there",
    client_taken: "clientID is taken",
    delivery_under_way: "The message is being sent right now",
    email_taken: "An account has this email address already",
    email_unchanged: "The account has this email address already",
    enrolment_expired: "The new TOTP secret has expired",
    enrolment_not_begun: "Ask for a TOTP secret first",
    group_name_in_use: ({ clientID }: { clientID: string }) =>
      `The client ${clientID} admits this group by its name. Add the new name to its allowedGroups first`,
    group_too_large: ({ limit }: { limit: number }) =>
      `A list of members is for groups of up to ${limit}. Add or remove them one by one`,
    group_taken: "A group has this name already",
    invite_used: "The invite is used already",
    key_in_use: "This key still signs; rotate it first",
    last_administrator: "The last administrator cannot be removed",
    last_authenticator: "The account would have no way left to sign in",
    logged_out_meanwhile: "The access token has just been logged out",
    member_already: "The account is a member of the group already",
    no_email: "The account has no email address",
    not_retryable: ({ cause }: { cause: string }) => cause,
    reset_token_exists: "The account has a reset token already",
    username_taken: "An account has this username already",
    too_many_webhooks: ({ limit }: { limit: number }) =>
      `There can be at most ${limit} webhook endpoints; delete one first`,
    webhook_locked: "This endpoint is from FOYER_WEBHOOK_URLS; change it there",
    webhook_url_taken: "An endpoint has this URL already",
  },
  throttled: {
    locked_out: (_: Wait) => "Too many failed attempts",
    rate_limited: (_: { waitMs: number }) => "Too many requests",
  },
  unavailable: {
    old_login_unavailable: (_: { retryAfterMs: number }) =>
      "The password cannot be checked right now; try again shortly",
  },
});

export type Reason = RefusalOf<typeof refuse>["reason"];

export type Refused<Reasons extends Reason> = RefusalOf<typeof refuse, Reasons>;

export type NotFound = Refused<"not_found">;
export type Forbidden = Refused<
  "forbidden" | "admin_factor_needed" | "read_only_token" | "scope_missing"
>;
export type ChangedMeanwhile = Refused<"changed_meanwhile">;
export type FreshSignInNeeded = Refused<"fresh_sign_in_needed">;
export type AccountNotFound = Refused<"account_not_found">;
export type RateLimited = Refused<"rate_limited">;
export type LockedOut = Refused<"locked_out">;
export type TokenRefusal = Refused<"token_missing" | "token_invalid" | "token_ended">;
