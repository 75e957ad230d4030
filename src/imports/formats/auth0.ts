import type { Row } from "../columns.ts";
import { FACTOR_LEFT } from "../left-behind.ts";
import { unknownHash } from "../passwords.ts";
import { asHash, microsoftIds, type Person, type SourceIdentity } from "../person.ts";
import type { Fields } from "../record.ts";
import { orNote, toObject, toObjects, toSubject, toText } from "../values.ts";
import { digestHash, hmacHash } from "./named-hashes.ts";
import { tidySecret } from "./read-columns.ts";
import type { Source } from "./source.ts";

/** The export of users, the export of hashes, and Auth0's own import format. */
export const auth0: Source = {
  reads: ["mfafactors", "provider"],
  complete(person: Person, row: Row): void {
    const { id, notes } = person;
    // The export of hashes has the ID without the name of its provider.
    if (id && !id.includes("|") && Object.keys(row.fields).some((key) => /^_id\b/i.test(key))) {
      person.id = `auth0|${toText(row.named("altid"), "alt_id") ?? id}`;
    }
    // Auth0 fills in the address where it has no name.
    person.name = person.name === person.email ? undefined : person.name;
    const custom = row.named("custompasswordhash");
    person.password ??= asHash(custom === undefined ? undefined : customHash(custom));
    person.identities =
      orNote(notes, "list of identities", () => identitiesOf(person.id, row)) ?? [];
    orNote(notes, "second factor", () => readFactors(person, row));
  },
};

function readFactors(person: Person, row: Row): void {
  const factors = toObjects(row.named("mfafactors"), "mfa_factors");
  const totp = factors.find((factor) => factor.totp)?.totp;
  if (totp) {
    person.totpSecret = tidySecret(toText(toObject(totp, "totp").secret, "TOTP secret") ?? "");
  }
  if (factors.length > (totp ? 1 : 0)) {
    person.notes.push(totp ? "its other second factors are left behind" : FACTOR_LEFT);
  }
}

function customHash(custom: unknown): string {
  const { algorithm, ...parts } = toObject(custom, "custom_password_hash");
  const hash = toObject(parts.hash, "hash");
  const salt = toObject(parts.salt, "salt");
  const { encoding = "utf8" } = toObject(parts.password, "password");
  const [key, saltBytes] = [bytesOf(hash), bytesOf(salt)];
  const name = String(algorithm);
  if (!["utf8", "ascii"].includes(String(encoding))) {
    return unknownHash(`${name}-${encoding}`);
  }
  if (/^(?:md5|sha1|sha256|sha512)$/.test(name)) {
    return digestHash(name, key, { [salt.position === "suffix" ? "suffix" : "prefix"]: saltBytes });
  }
  if (name === "scrypt") {
    const { cost = 16_384, blockSize = 8, parallelization = 1 } = parts;
    const encoded = [saltBytes, key].map((bytes) => bytes.toString("base64").replaceAll("=", ""));
    return `$scrypt$ln=${Math.log2(Number(cost))},r=${blockSize},p=${parallelization}$${encoded.join("$")}`;
  }
  // What is left would have its salt put before or after the password, and no stored form says that.
  if (saltBytes.length > 0) {
    return unknownHash(`${name}-salted`);
  }
  if (name === "hmac") {
    return hmacHash(String(hash.digest), bytesOf(toObject(hash.key, "key")), key);
  }
  const isWhole = ["bcrypt", "argon2", "pbkdf2", "ldap"].includes(name);
  return (isWhole && toText(hash.value, "hash")) || unknownHash(name);
}

function bytesOf({ value = "", encoding }: Fields): Buffer {
  return Buffer.from(
    String(value),
    encoding === "hex" || encoding === "base64" ? encoding : "utf8",
  );
}

function identitiesOf(id: string | undefined, row: Row): SourceIdentity[] {
  const listed = row.hasNamed("identities")
    ? toObjects(row.named("identities"), "identities")
    : inColumns(row);
  const { provider, user_id } = identityIn(id ?? "");
  // The profile of the first identity is the user's own. Those linked to it bring theirs.
  const own = { tenantid: row.named("tenantid"), oid: row.named("oid") };
  const identities: Fields[] = listed.length > 0 || !provider ? listed : [{ provider, user_id }];
  return identities.map((identity, index) =>
    toIdentity(identity, Object(identity.profileData ?? (index === 0 ? own : {}))),
  );
}

/** A user's ID is that of their first identity, after its provider. */
function identityIn(id: string): Fields {
  const [, provider, user_id] = /^([^|]*)\|(.*)/.exec(id) ?? [];
  return { provider, user_id };
}

/** A CSV has them as `identities[0].provider`, or as the `provider` of the first. */
function inColumns(row: Row): Fields[] {
  const at = (index: number): Fields => ({
    provider: row.named(`identities${index}provider`),
    user_id: row.named(`identities${index}userid`),
  });
  const [own, first] = [identityIn(String(row.get("id"))), at(0)];
  const provider = own.provider ?? first.provider ?? row.named("provider");
  const identities: Fields[] = [{ provider, user_id: own.user_id ?? first.user_id }];
  while (row.hasNamed(`identities${identities.length}provider`)) {
    identities.push(at(identities.length));
  }
  return identities;
}

function toIdentity(identity: Fields, { tenantid, oid }: Fields): SourceIdentity {
  const provider = toText(identity.provider, "provider");
  const subject = toSubject(identity.user_id);
  // An OpenID connection's name stands before the subject.
  const [, connection, sub] = /^([^|]+)\|(.+)/.exec(subject ?? "") ?? [];
  return connection && (provider === "oidc" || provider === "okta")
    ? { provider: connection, subject: sub }
    : { provider, subject, ...microsoftIds(tenantid, oid) };
}
