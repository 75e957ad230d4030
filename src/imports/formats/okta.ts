import { type Row, without } from "../columns.ts";
import { CHANGE_LEFT } from "../left-behind.ts";
import type { Person } from "../person.ts";
import type { Fields } from "../record.ts";
import { quoted, toObject } from "../values.ts";
import type { Source } from "./source.ts";

/** Any other status is refused as unknown. A lock-out follows wrong guesses, and is no ban. */
const STATES: Record<string, string> = {
  STAGED: "blocked",
  DEPROVISIONED: "blocked",
  PROVISIONED: "unverified",
  RECOVERY: "active",
  PASSWORD_EXPIRED: "active",
  LOCKED_OUT: "active",
};

/** What `GET /api/v1/users` answers. */
export const okta: Source = {
  keepsHashes: true,
  remark: () => "Okta's list has no second factors, so those are left behind.",

  flatten: ({ id, status, created, profile, credentials }: Fields) => ({
    // Its `state` is a part of the postal address.
    ...without(toObject(profile, "profile"), "id", "state"),
    id,
    created,
    status: STATES[String(status)] ?? status,
    okta: { status, credentials },
  }),

  complete(person: Person, { fields }: Row): void {
    const { status, credentials } = toObject(fields.okta, "user");
    const { password, provider } = toObject(credentials, "credentials");
    const { type, name } = toObject(provider, "provider");
    const isUpstream = type === "SOCIAL" || type === "FEDERATION";
    person.hasPassword = password !== undefined || (isUpstream ? false : undefined);
    if (isUpstream) {
      person.notes.push(`its sign-in with ${quoted(name)} is left behind`);
    }
    if (status === "PASSWORD_EXPIRED" || status === "RECOVERY") {
      person.notes.push(CHANGE_LEFT);
    }
  },
};
