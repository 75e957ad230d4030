import { type Row, toRow } from "../columns.ts";
import { microsoftIds, type Person, type SourceIdentity } from "../person.ts";
import type { Fields } from "../record.ts";
import { toObject, toObjects, toText } from "../values.ts";
import type { ReadPerson } from "./reading.ts";
import { readColumns } from "./spreadsheet.ts";

/** The export of users, the export of hashes, and Auth0's own import format. */
export const readAuth0: ReadPerson = (fields, reading) => {
  const row = toRow(withoutApostrophes(fields));
  const person = readColumns(row, reading);
  if (!person) {
    return undefined;
  }
  // The export of hashes has the ID without the name of its provider.
  const isBare =
    person.id && Object.keys(fields).some((key) => /^_id\b/i.test(key)) && !person.id.includes("|");
  const id = isBare ? `auth0|${toText(row.named("altid"), "alt_id") ?? person.id}` : person.id;
  const factors = toObjects(row.named("mfafactors"), "mfa_factors");
  const totp = factors.find((factor) => factor.totp)?.totp;
  const hasFactor = factors.length > 0 || /\w/.test(String(row.named("multifactor") ?? ""));

  return Object.assign(person, {
    id,
    // Auth0 fills in the address where it has no name.
    name: person.name === person.email ? undefined : person.name,
    passwordHash: person.passwordHash ?? customHash(row),
    totpSecret: totp ? (toText(toObject(totp, "totp").secret, "TOTP secret") ?? "") : undefined,
    identities: identitiesOf(id, row),
    notes: [...person.notes, ...(hasFactor && !totp ? ["its second factor is left behind"] : [])],
  });
};

/** Its CSV has one before every text. */
function withoutApostrophes(fields: Fields): Fields {
  const isMarked = Object.values(fields).some((value) => /^'[\w-]+\|/.test(String(value)));
  const strip = (value: unknown): unknown =>
    typeof value === "string" ? value.replace(/^'/, "") : value;
  return isMarked
    ? Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, strip(value)]))
    : fields;
}

/** A kind with a salt of its own comes out as no hash that Foyer knows, and is refused as one. */
function customHash(row: Row): string | undefined {
  const custom = row.named("custompasswordhash");
  if (custom === undefined) {
    return undefined;
  }
  const { hash, salt, algorithm } = toObject(custom, "custom_password_hash");
  const isWhole = salt === undefined && ["bcrypt", "argon2", "pbkdf2"].includes(String(algorithm));
  return (isWhole && toText(toObject(hash, "hash").value, "hash")) || `$${algorithm}$`;
}

function identitiesOf(id: string | undefined, row: Row): Person["identities"] {
  const listed = toObjects(row.named("identities"), "identities");
  const [, provider, user_id] = /^([^|]*)\|(.*)/.exec(id ?? "") ?? [];
  // The profile of the first identity is the user's own. Those linked to it bring theirs.
  const own = { tenantid: row.named("tenantid"), oid: row.named("oid") };
  const identities: Fields[] = listed.length > 0 || !provider ? listed : [{ provider, user_id }];
  return identities.map((identity, index) =>
    toIdentity(identity, Object(identity.profileData ?? (index === 0 ? own : {}))),
  );
}

function toIdentity(identity: Fields, { tenantid, oid }: Fields): SourceIdentity {
  const provider = toText(identity.provider, "provider");
  const subject = toText(identity.user_id, "identity");
  // An OpenID connection's name stands before the subject.
  const [, connection, sub] = /^([^|]+)\|(.+)/.exec(subject ?? "") ?? [];
  return connection && (provider === "oidc" || provider === "okta")
    ? { provider: connection, subject: sub }
    : { provider, subject, ...microsoftIds(tenantid, oid) };
}
