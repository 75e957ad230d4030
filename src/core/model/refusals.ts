import { defineRefusals, type RefusalOf } from "../outcome.ts";
import type { DefinitionError } from "./client-definition.ts";

export type CredentialField = "identifier" | "email" | "username" | "password";

/** When the next try is allowed. */
interface Wait {
  lockedUntil: number;
}

const LINK_FAULTS = {
  unknown: "is unknown or incomplete",
  expired: "has expired",
  spent: "was already used or cancelled",
};

/** A method or step whose refusals nobody else gives has a table of its own, in its folder. */
export const refuse = defineRefusals({
  invalid: {
    account_missing:
      "accountID is missing. A client has no account of its own, so send the ID of the account that you mean",
    admin_by_group:
      "A group cannot have the permission *. Give it to each administrator's own account",
    bad_client: ({ path, cause }: DefinitionError & { mistakes: DefinitionError[] }) =>
      `${path.join(".")} ${cause}`,
    bad_hash: ({ cause }: { cause: string }) => `Foyer cannot use this password hash: ${cause}`,
    client_missing: "clientID is missing. Send the ID of your app's client",
    email_not_own:
      "email differs from the email address of the token's account. Send that account's address",
    expiry_passed: "The expiry time is in the past. Send a time in the future",
    identifier_missing: "No account was named. Send a username or an email address",
    invalid_captcha:
      "The captcha response is missing or wrong, or could not be checked. Send a new one",
    invalid_email: "email must be an email address, like name@example.com",
    invalid_group_name: "A group name must have 1 to 100 characters, and no comma",
    invalid_invite: "The invite is unknown or has expired. Check the code, or ask for a new invite",
    invalid_username: "A username must have 1 to 64 letters, digits or . _ + -",
    invalid_webhook_url: "url must be an http or https URL without a password or a fragment",
    missing_credentials: ({ missing }: { missing: CredentialField[] }) =>
      `Missing required fields: ${missing.join(", ")}`,
    password_too_common: ({ isName, isBreached }: { isName: boolean; isBreached?: boolean }) =>
      isName
        ? "The password must not be the account's email address or username, or the name of an app"
        : `This password ${isBreached ? "has appeared in a data breach" : "is too common"}. Choose another`,
    password_unchanged: "The new password is the same as the generated one. Choose another",
    password_too_long: ({ maxLength }: { maxLength: number }) =>
      `The password is too long. Use at most ${maxLength} characters`,
    password_too_short: ({ minLength }: { minLength: number }) =>
      `The password is too short. Use at least ${minLength} characters`,
    role_of_administrator:
      "An administrator cannot also have an adminRole. Remove the permission * in the same request",
    unknown_group: ({ given }: { given: string }) =>
      `No group has the ID or name ${JSON.stringify(given)}. Create the group first`,
    unknown_member: ({ given }: { given: string }) =>
      `No account has the ID or email address ${JSON.stringify(given)}. Create the account first`,
    wrong_enrolment_code:
      "The code does not match the new TOTP secret. Send the code that the authenticator app shows now",
  },
  unauthenticated: {
    account_not_found: "There is no such account",
    client_secret_needed:
      "This client has to authenticate: send its ID and secret with HTTP Basic authentication",
    client_secret_too_short:
      "In strict mode, a client secret must have at least 32 characters. Give the client a new secret",
    bad_dpop_proof: ({ cause }: { cause: string }) => `The DPoP proof is refused: ${cause}`,
    fresh_sign_in_needed:
      "This requires a sign-in within the last ten minutes. Sign in again, and use the new token",
    password_change_required:
      "The password is a temporary, generated one. Send newPassword to replace it",
    session_changed:
      "The browser has signed out, or has signed in to another account. Sign in again",
    sign_in_needed: "The user has to sign in first",
    token_ended: "The token has expired or was revoked. Sign in again to get a new one",
    token_invalid:
      "The token is not valid. Send a complete, unchanged token that this server issued",
    token_missing: "The request has no access token. Send one in the Authorization header",
    totp_required:
      "The account has a second factor. Send the code from the authenticator app as totpCode",
    wrong_password: (_: Wait) => "Wrong password",
    wrong_recovery_secret:
      "The recovery key, registration code or password is not valid for this account",
    wrong_token_scheme: ({ cause }: { cause: string }) => cause,
    wrong_totp: (_: Wait & { isUsed?: boolean }) =>
      "totpCode is wrong or was already used. Send the next code",
  },
  forbidden: {
    account_blocked: "The account is blocked. An administrator can unblock it",
    admin_factor_needed:
      "Admin access requires a sign-in with a second factor. Set one up at /account, and sign in again",
    admin_token_needed:
      "An administrator, auditor or support user can make this change only with a token for an admin client. Sign in to one, or use /account",
    challenge_expired:
      "The passkey challenge has expired, was already used or belongs to another browser. Start again",
    email_domain_refused: ({ domains }: { domains: string[] }) =>
      `An account needs an email address at ${domains.join(" or ")}`,
    email_not_verified: (_: { email: string }) =>
      "The email address is not verified. Open the link that was sent to it",
    forbidden: "These credentials do not have permission for this request",
    guests_off: "Anonymous accounts are turned off, by FOYER_GUESTS=off or by FOYER_SIGNUP_DOMAINS",
    guests_unverifiable:
      "Anonymous accounts are not available, because every account needs a verified email address",
    invite_required: "Sign-up requires an invite. Send an invite code",
    not_api_account:
      "This is a person's account. API tokens are only for accounts without an email address, username or sign-in method",
    not_in_group:
      "The account is not in any of the client's allowedGroups. An administrator can add it to one",
    passkey_needed:
      "An administrator who has a passkey must use a second factor to change this. Sign in again with the passkey or a code",
    proof_needed:
      "Here a verified email address can grant access, so support cannot mark this one as verified. Ask an administrator",
    read_only_token:
      "This client's tokens can only read the account, because its manageAccount is false",
    recovery_locked:
      "Recovery is locked after too many failed attempts. Ask an administrator, or reset the password by email",
    scope_missing: ({ scope }: { scope: string }) =>
      `This request requires the scope ${scope}, which the token lacks. Ask for a token that has it`,
    second_factor_needed:
      "This client requires a sign-in with a second factor. Set one up at /account, and sign in again",
    setup_closed: "The setup link has expired or was already used",
    signup_closed: "Sign-up is closed. Only an administrator can create accounts",
    strategy_disabled:
      "This client does not allow that sign-in method. Use another, or remove it from the client's disableStrategies",
  },
  not_found: {
    /** With the `state` of its flow, so that a new link can go on there. */
    bad_link: ({
      fault,
    }: {
      fault: keyof typeof LINK_FAULTS;
      state?: string | undefined;
      isVerified?: boolean;
    }) => `The link ${LINK_FAULTS[fault]}. Ask for a new one`,
    client_not_found: "No client has this clientID. Check its spelling, or register the client",
    not_found: "There is no such resource",
  },
  conflict: {
    address_confirmed:
      "The email address is already verified, so it cannot be corrected. Request an email change instead",
    address_unproved: "The account has to verify its email address first",
    ambiguous_id:
      "Several accounts were imported under this ID. Use the email address or Foyer's own account ID",
    changed_meanwhile:
      "Someone else has changed this since you read it. Read it again, and repeat your change",
    client_read_only: "This client is defined in the clients file. Change it there",
    client_taken: "clientID is taken by another client. Choose another",
    delivery_under_way: "The message is being sent right now",
    email_taken: "An account with this email address already exists",
    email_unchanged: "This is already the account's email address",
    enrolment_expired: "The new TOTP secret has expired. Request another",
    enrolment_not_begun: "There is no new TOTP secret to confirm. Request one first",
    group_name_in_use: ({ clientID }: { clientID: string }) =>
      `The client ${clientID} refers to this group by name. Add the new name to its allowedGroups first`,
    group_too_large: ({ limit }: { limit: number }) =>
      `The whole member list can be set only for groups of up to ${limit} members. Add or remove them one by one`,
    group_taken: "A group with this name already exists",
    invite_used: "The invite was already used. Ask for a new one",
    key_in_use: "This is the current signing key. Rotate it first",
    last_administrator:
      "The last administrator cannot be removed. Make someone else an administrator first",
    last_authenticator: "This is the account's only sign-in method. Add another first",
    logged_out_meanwhile: "The access token has just been revoked by another request",
    member_already: "The account is a member of the group already",
    no_email: "The account has no email address",
    not_retryable: ({ cause }: { cause: string }) => cause,
    reset_token_exists: "The account already has a reset token. Use it, or wait until it expires",
    username_taken: "An account with this username already exists",
    too_many_webhooks: ({ limit }: { limit: number }) =>
      `There can be at most ${limit} webhook endpoints; delete one first`,
    webhook_locked: "This endpoint is set by FOYER_WEBHOOK_URLS. Change it there",
    webhook_url_taken: "An endpoint with this URL already exists",
  },
  throttled: {
    locked_out: (_: Wait) => "Too many failed attempts. Wait before you try again",
    rate_limited: (_: { waitMs: number }) => "Too many requests. Wait before you try again",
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
