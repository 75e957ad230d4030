import { type CredentialField, type Refused, refuse } from "./refusals.ts";

export type MissingCredentials = Refused<"missing_credentials">;

export function checkPresent(
  fields: Partial<Record<CredentialField, string | undefined>>,
): MissingCredentials | undefined {
  const missing = (Object.keys(fields) as CredentialField[]).filter(
    (field) => fields[field] === undefined,
  );
  return missing.length > 0 ? refuse("missing_credentials", { missing }) : undefined;
}

export function unlessBlank(typed: string | undefined): string | undefined {
  return typed?.trim() ? typed : undefined;
}
