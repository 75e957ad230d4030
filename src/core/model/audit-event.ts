/** What the audit log knows. The names are stored, so they never change. */
export const EVENT_KINDS = [
  "signed_in",
  "sign_in_failed",
  "sign_in_refused",
  "session_started",
  "signed_out",
  "token_created",
  "tokens_ended",
  "account_created",
  "profile_changed",
  "account_blocked",
  "account_unblocked",
  "account_activated",
  "account_deactivated",
  "account_unlocked",
  "account_deleted",
  "account_merged",
  "account_merged_away",
  "permissions_changed",
  "role_changed",
  "data_downloaded",
  "email_verified",
  "email_added",
  "email_change_requested",
  "email_changed",
  "email_change_undone",
  "email_change_cancelled",
  "email_removed",
  "password_changed",
  "password_removed",
  "password_reset_requested",
  "identity_connected",
  "identity_disconnected",
  "totp_enabled",
  "totp_removed",
  "backup_codes_created",
  "backup_code_used",
  "recovery_key_created",
  "passkey_added",
  "passkey_removed",
  "browser_trusted",
  "browser_untrusted",
  "sign_in_disowned",
  "terms_accepted",
  "group_joined",
  "group_left",
  "group_created",
  "group_renamed",
  "group_permissions_changed",
  "group_deleted",
  "consent_given",
  "consent_withdrawn",
  "attribute_created",
  "attribute_changed",
  "attribute_deleted",
  "invites_created",
  "invite_used",
  "invite_withdrawn",
  "client_created",
  "client_changed",
  "client_deleted",
  "client_secret_failed",
  "audit_exported",
  "webhook_created",
  "webhook_changed",
  "webhook_secret_rotated",
  "webhook_disabled",
  "webhook_gone",
  "webhook_enabled",
  "webhook_tested",
  "webhook_deleted",
  "delivery_retried",
  "delivery_discarded",
  "accounts_imported",
  "key_rotated",
  "key_retired",
  "key_imported",
  "settings_changed",
  "test_mail_sent",
] as const;

export type EventKind = (typeof EVENT_KINDS)[number];

/** The changes to how an account signs in, which its owner is told of by mail. */
const NOTIFIED = [
  "password_changed",
  "password_removed",
  "identity_connected",
  "identity_disconnected",
  "totp_enabled",
  "totp_removed",
  "backup_codes_created",
  "recovery_key_created",
  "passkey_added",
  "passkey_removed",
] as const satisfies EventKind[];

export type NotifiedKind = (typeof NOTIFIED)[number];

export function isNotified(kind: EventKind): kind is NotifiedKind {
  return NOTIFIED.some((notified) => notified === kind);
}

export interface NewEvent {
  kind: EventKind;
  at: number;
  accountId?: number | undefined;
  /** Only if it is another than the account. */
  actorId?: number | undefined;
  /** The client that acted for itself. `clientID` may be another, which the event is about. */
  actorClientID?: string | undefined;
  clientID?: string | undefined;
  /** None for a command. */
  ipAddress?: string | undefined;
  detail?: string | undefined;
}
