import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

export const MICROSOFT_ORIGIN = "https://login.microsoftonline.com";

/** The one tenant that all personal accounts are in. */
export const PERSONAL_TENANT = "9188040d-6c67-4c5b-b112-36a304b66dad";

/** Under these, people sign in whom the operator's organisation does not manage. */
const SHARED_TENANTS = ["common", "organizations", "consumers", PERSONAL_TENANT];

export interface MicrosoftSettings {
  kind: "microsoft";
  clientID: string;
  clientSecret: string;
  tenant: string;
  /** Where discovery starts. An ID token's own issuer has the tenant's ID in the place of `tenant`. */
  issuer: string;
  domains: string[] | undefined;
  groupsClaim: string | undefined;
}

export function toMicrosoftSettings(
  values: SettingValues,
  credentials: Pick<MicrosoftSettings, "clientID" | "clientSecret">,
): MicrosoftSettings {
  const tenant = values.FOYER_MICROSOFT_TENANT;
  // Anyone can make a tenant, and choose what it says of its people.
  for (const name of ["FOYER_MICROSOFT_DOMAINS", "FOYER_MICROSOFT_GROUPS_CLAIM"] as const) {
    if (values[name] && SHARED_TENANTS.includes(tenant)) {
      throw new SettingError(
        name,
        `${name} needs your own tenant's ID in FOYER_MICROSOFT_TENANT, as any other tenant could claim the same`,
      );
    }
  }
  return {
    kind: "microsoft",
    ...credentials,
    tenant,
    issuer: values.FOYER_MICROSOFT_ISSUER ?? `${MICROSOFT_ORIGIN}/${tenant}/v2.0`,
    domains: values.FOYER_MICROSOFT_DOMAINS,
    groupsClaim: values.FOYER_MICROSOFT_GROUPS_CLAIM,
  };
}
