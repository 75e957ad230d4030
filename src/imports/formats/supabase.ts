import type { Row } from "../columns.ts";
import { FACTOR_LEFT, FURTHER_FACTOR_LEFT } from "../left-behind.ts";
import { microsoftIds, type Person, type SourceIdentity } from "../person.ts";
import type { Fields } from "../record.ts";
import { orNote, quoted, toList, toObject, toObjects, toSubject, toText } from "../values.ts";
import { tidySecret } from "./read-columns.ts";
import type { Source } from "./source.ts";

/** The table `auth.users`, perhaps with lists of identities and factors, or the admin API's list. */
export const supabase: Source = {
  reads: ["mfafactors", "factors"],
  // Other frameworks have an `encrypted_password` too.
  isUnknown: (has) =>
    !["aud", "rawusermetadata", "rawappmetadata", "identities", "mfafactors"].some(has),
  remark: (has) =>
    has("aud") && !has("mfafactors") && !has("factors")
      ? "Second factors are in the table auth.mfa_factors, which this file lacks; a pg_dump brings them."
      : undefined,

  complete(person: Person, row: Row): void {
    const { notes } = person;
    // The admin API leaves out what is not set.
    person.isVerified ??= row.hasNamed("aud") ? false : undefined;
    // Users can write their own metadata, so it may give a name, and never an identity.
    const metadata = row.named("rawusermetadata") ?? row.named("usermetadata");
    const { full_name, name } =
      orNote(notes, "name", () => toObject(metadata, "user metadata")) ?? {};
    person.name ??= [full_name, name].find((value) => typeof value === "string");
    orNote(notes, "list of identities", () => readIdentities(person, row));
    orNote(notes, "second factor", () => readFactors(person, row));
  },

  relation: {
    keyOf: ({ table, user_id }) => `${table} ${user_id}`,
    attach: (user, kept) => ({
      ...user,
      identities: kept(`identities ${user.id}`),
      mfa_factors: kept(`mfa_factors ${user.id}`),
    }),
  },
};

function readIdentities(person: Person, row: Row): void {
  const identities = toObjects(row.named("identities"), "identities").map(toIdentity);
  person.identities = identities;
  const metadata = toObject(
    row.named("rawappmetadata") ?? row.named("appmetadata"),
    "app metadata",
  );
  const lost = toList(metadata.providers ?? metadata.provider, "list").filter(
    (one) => one !== "email" && !identities.some(({ provider }) => provider === one),
  );
  person.notes.push(
    ...lost.map(
      (one) => `its sign-in with ${quoted(one)} is left behind, as it has no identity for it`,
    ),
  );
}

function toIdentity(identity: Fields): SourceIdentity {
  const data = identity.provider === "azure" ? toObject(identity.identity_data, "identity") : {};
  const { tid, oid } = Object(data.custom_claims);
  return {
    provider: toText(identity.provider, "provider"),
    subject: toSubject(identity.provider_id ?? identity.id),
    ...microsoftIds(tid, oid),
  };
}

/** A factor that is not verified was never asked for. */
function readFactors(person: Person, row: Row): void {
  const all = toObjects(row.named("mfafactors") ?? row.named("factors"), "factors");
  const factors = all.filter(({ status }) => status !== "unverified");
  const usable = factors.find((factor) => whyUnusable(factor) === undefined);
  if (usable) {
    person.totpSecret = tidySecret(String(usable.secret));
  }
  for (const factor of factors.filter((one) => one !== usable)) {
    const why = whyUnusable(factor) ?? "an account has one authenticator here";
    person.notes.push(`${usable ? FURTHER_FACTOR_LEFT : FACTOR_LEFT}: ${why}`);
  }
}

function whyUnusable({ factor_type: type, secret }: Fields): string | undefined {
  if (type !== "totp") {
    return `it is of the type ${quoted(type)}`;
  }
  if (!secret) {
    return "the file lacks its TOTP secret";
  }
  return typeof secret === "string" && !secret.startsWith("{")
    ? undefined
    : "Supabase has encrypted its TOTP secret";
}
