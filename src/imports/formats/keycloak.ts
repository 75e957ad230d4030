import { totpSecretWith } from "../../core/steps/mfa/totp.ts";
import { toTime } from "../dates.ts";
import { BadRow, type Fields } from "../record.ts";
import { joinNames, quoted, toFlag, toObject, toObjects, toText } from "../values.ts";
import type { ReadPerson } from "./reading.ts";

/** Keycloak holds no more of such a user than an ID and what it has added. */
export function isFederated({ id }: Fields): boolean {
  return typeof id === "string" && /^f:[\w-]+:/.test(id);
}

export const readKeycloak: ReadPerson = (user) => {
  if (user.realm !== undefined) {
    throw new BadRow("it is a whole realm; export one realm to a file of its own");
  }
  if (isFederated(user)) {
    throw new BadRow("it is a federated user, whose name and password are in another store");
  }
  if (user.serviceAccountClientId) {
    return undefined;
  }
  const credentials = toObjects(user.credentials, "credentials");
  const password = credentials.find(({ type }) => type === "password");
  const otp = credentials.find(({ type }) => type === "otp");
  const others = credentials.filter(
    (one) => one !== password && one !== otp && one.type !== "password-history",
  );
  const actions = [user.requiredActions ?? []].flat();
  const paths = [user.groups ?? []].flat().flatMap((path) => toText(path, "group") ?? []);

  return {
    id: toText(user.id, "ID"),
    email: toText(user.email, "email"),
    username: toText(user.username, "username"),
    name: joinNames(user.firstName, user.lastName),
    language: toText([toObject(user.attributes, "attributes").locale].flat()[0], "locale"),
    isVerified: toFlag(user.emailVerified, "emailVerified"),
    isBlocked: toFlag(user.enabled, "enabled") === false,
    createdAt: toTime(user.createdTimestamp, undefined),
    groups: paths.map((path) => path.replace(/^\//, "")),
    passwordHash: password && toPhc(password),
    totpSecret: otp && toTotpSecret(otp),
    identities: toObjects(user.federatedIdentities, "federatedIdentities").map((identity) => ({
      provider: toText(identity.identityProvider, "identityProvider"),
      subject: toText(identity.userId, "identity"),
    })),
    notes: [
      ...others.map(({ type }) => `a credential of the type ${quoted(type)} is left behind`),
      ...actions.map((action) => `its required action ${quoted(action)} is left behind`),
      ...(user.federationLink && !password ? ["its password is in LDAP, and is left behind"] : []),
    ],
  };
};

function toPhc({ secretData, credentialData }: Fields): string {
  const { value, salt } = toObject(secretData, "secretData");
  const { algorithm, hashIterations, additionalParameters } = toObject(
    credentialData,
    "credentialData",
  );
  const saltAndKey = `${salt}$${value}`.replaceAll("=", "");
  if (algorithm !== "argon2") {
    return `$${algorithm === "pbkdf2" ? "pbkdf2-sha1" : algorithm}$i=${hashIterations}$${saltAndKey}`;
  }
  // Each is a list of one text. The defaults are Keycloak's.
  const {
    type = "id",
    version = "1.3",
    memory = 7168,
    parallelism = 1,
  } = toObject(additionalParameters, "additionalParameters");
  const cost = `m=${memory},t=${hashIterations},p=${parallelism}`;
  return `$argon2${type}$v=${String(version) === "1.0" ? 16 : 19}$${cost}$${saltAndKey}`;
}

function toTotpSecret({ secretData, credentialData }: Fields): string {
  const value = toText(toObject(secretData, "secretData").value, "OTP secret") ?? "";
  const {
    subType = "totp",
    digits = 6,
    period = 30,
    algorithm = "HmacSHA1",
    secretEncoding,
  } = toObject(credentialData, "credentialData");
  if (subType !== "totp") {
    throw new BadRow("its second factor is counter-based (HOTP), which Foyer does not take");
  }
  const parameters = {
    digits: Number(digits),
    period: Number(period),
    algorithm: String(algorithm).replace(/^Hmac/, ""),
  };
  return totpSecretWith(secretEncoding === "BASE32" ? value : Buffer.from(value), parameters);
}
