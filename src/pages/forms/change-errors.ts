import type { EditRefusal } from "../../core/features/account/edit-account.ts";
import type { SendResetRefusal } from "../../core/features/administration/account-support.ts";
import type { SetupClosed } from "../../core/features/administration/first-administrator.ts";
import type { ClientChangeRefusal } from "../../core/features/administration/manage-clients.ts";
import type { GroupRefusal } from "../../core/features/administration/manage-groups.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { LastAuthenticator } from "../../core/services/accounts/last-authenticator.ts";
import type { ClientRefusal } from "../../core/services/clients/find-client.ts";
import type { SensitiveChangeRefusal } from "../../core/services/permissions/permissions.ts";
import type { EnrolmentRefusal } from "../../core/steps/mfa/enrol-totp.ts";
import type { MessageKey } from "../../ui/messages.ts";
import type { FormErrors } from "./form-messages.ts";

/** What only the account page and the console are told. */
export type ChangeRefusal =
  | EditRefusal
  | LastAuthenticator
  | GroupRefusal
  | ClientRefusal
  | ClientChangeRefusal
  | SetupClosed
  | Refusal<"too_many_passkeys">
  | Refusal<"form_outdated">
  | Refusal<"expiry_passed">
  | Exclude<EnrolmentRefusal, SensitiveChangeRefusal>
  | Exclude<SendResetRefusal, Refusal<"account_blocked">>;

interface Placed {
  status: number;
  spot: string;
  key: MessageKey;
}

const beside = (spot: string, key: MessageKey): Placed => ({ status: 400, spot, key });
const above = (status: number, key: MessageKey): Placed => ({ status, spot: "form", key });

const PLACES: Record<ChangeRefusal["reason"], Placed> = {
  forbidden: above(403, "error.notAdmin.text"),
  not_found: above(404, "error.gone.text"),
  form_outdated: above(409, "refusal.formOutdated"),
  last_administrator: above(409, "refusal.lastAdministrator"),
  last_way_in: above(409, "refusal.lastWayIn"),
  too_many_passkeys: above(409, "refusal.tooManyPasskeys"),
  enrolment_not_begun: above(409, "error.gone.text"),
  enrolment_expired: above(409, "refusal.enrolmentExpired"),
  wrong_enrolment_code: beside("totpCode", "refusal.wrongCode"),

  expiry_passed: beside("days", "refusal.fieldInvalid"),
  no_email: above(409, "console.noEmail"),
  setup_closed: above(403, "error.setupClosed.text"),
  invalid_group_name: beside("name", "console.groupNameInvalid"),
  group_taken: beside("name", "console.groupTaken"),
  client_missing: beside("clientID", "refusal.fieldMissing"),
  client_not_found: beside("clientID", "error.gone.text"),
  client_taken: beside("clientID", "console.clientTaken"),
  client_read_only: above(409, "console.clientReadOnly"),
  bad_client: above(400, "console.badClient"),
};

export function isChangeRefusal(refusal: { reason: string }): refusal is ChangeRefusal {
  return Object.hasOwn(PLACES, refusal.reason);
}

export function toChangeErrors(refusal: ChangeRefusal): FormErrors {
  const { status, spot, key } = PLACES[refusal.reason];
  if (refusal.reason !== "bad_client") {
    return { status, messages: { [spot]: { key } } };
  }
  const messages: FormErrors["messages"] = {};
  for (const { path, cause } of refusal.mistakes) {
    const field = path.findLast((step) => typeof step === "string") ?? spot;
    messages[field] ??= { key, values: { cause } };
  }
  return { status, messages };
}
