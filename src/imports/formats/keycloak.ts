import { looksLikeHash } from "../../core/services/hashing/foreign-hash.ts";
import { totpSecretWith } from "../../core/steps/mfa/totp.ts";
import type { Row } from "../columns.ts";
import { CHANGE_LEFT } from "../left-behind.ts";
import { unknownHash } from "../passwords.ts";
import { asHash, type Person, type SourcePassword } from "../person.ts";
import { BadRow, BadValue, type Fields } from "../record.ts";
import {
  orNote,
  quoted,
  toObject,
  toObjects,
  toSubject,
  toText,
  toTexts,
  yesOrNo,
} from "../values.ts";
import type { Source } from "./source.ts";

const NOT_ENABLED =
  "it does not say that it is enabled; Keycloak would disable it, and it is not blocked here";

/** Keycloak holds no more of such a user than an ID and what it has added. */
export function isFederated({ id }: Fields): boolean {
  return typeof id === "string" && /^f:[\w-]+:/.test(id);
}

export const keycloak: Source = {
  flatten(user: Fields): Fields | undefined {
    if (user.realm !== undefined) {
      throw new BadRow(
        `it is a whole realm; take one out of the list with: jq '.[] | select(.realm == "NAME")'`,
      );
    }
    if (isFederated(user)) {
      throw new BadRow("it is a federated user, whose name and password are in another store");
    }
    const locale = [Object(user.attributes).locale].flat()[0];
    const isService = user.serviceAccountClientId;
    return isService ? undefined : { locale, createdAt: user.createdTimestamp, ...user };
  },

  complete(person: Person, { fields: user }: Row): void {
    const { notes } = person;
    const credentials = toObjects(user.credentials, "credentials");
    const password = credentials.find(({ type = "password" }) => type === "password");
    const otp = credentials.find(({ type }) => type === "otp" || type === "totp");
    const others = credentials.filter(
      (one) => one !== password && one !== otp && one.type !== "password-history",
    );
    person.password ??= password && passwordOf(password);
    person.hasPassword = password && true;
    person.totpSecret ??= otp && orNote(notes, "second factor", () => totpSecretOf(otp));
    person.groups = person.groups.map(({ name }) => ({ name: name.replace(/^\//, "") }));
    // Its first releases called them social links.
    const links = toObjects(user.federatedIdentities ?? user.socialLinks, "federatedIdentities");
    person.identities = links.map((link) => ({
      provider: toText(link.identityProvider ?? link.socialProvider, "identityProvider"),
      subject: toSubject(link.userId ?? link.socialUserId),
    }));
    const actions = orNote(notes, "required action", () => toTexts(user.requiredActions, "action"));
    notes.push(
      ...others.map(({ type }) => `${kindOf(type)} of the type ${quoted(type)} is left behind`),
      ...(actions ?? []).map((action) => `its required action ${quoted(action)} is left behind`),
      ...(password && user.enabled === undefined ? [NOT_ENABLED] : []),
      ...(yesOrNo(password?.temporary) ? [CHANGE_LEFT] : []),
      ...(user.federationLink && !password ? ["its password is in LDAP, and is left behind"] : []),
    );
  },
};

function kindOf(type: unknown): string {
  return /otp|^webauthn$/.test(String(type)) ? "a second factor" : "a credential";
}

/** Up to version 7, all of this stood in the credential itself. */
function partsOf(credential: Fields): Fields {
  const data = toObject(credential.credentialData, "credentialData");
  const { value, salt } = toObject(credential.secretData, "secretData");
  const own = credential.credentialData === undefined ? credential : data;
  return Object.assign({}, own, {
    value: value ?? credential.hashedSaltedValue ?? credential.value,
    salt: salt ?? credential.salt,
  });
}

function passwordOf(credential: Fields): SourcePassword | undefined {
  // As people write a realm by hand. Keycloak too takes this before a hash.
  if (toText(credential.value, "password") !== undefined) {
    return { text: String(credential.value), form: "clear" };
  }
  const { value, salt = "", algorithm, hashIterations, additionalParameters } = partsOf(credential);
  if (typeof value !== "string") {
    return undefined;
  }
  // An extension, like the one for bcrypt, keeps a whole hash there.
  if (looksLikeHash(value) && /^[${]/.test(value)) {
    return asHash(value);
  }
  const saltAndKey = `${salt}$${value}`.replace(/[=\s]/g, "");
  const digest = /^pbkdf2(?:-(sha\d+))?$/.exec(String(algorithm ?? "pbkdf2"));
  if (digest) {
    return asHash(`$pbkdf2-${digest[1] ?? "sha1"}$i=${hashIterations || 1}$${saltAndKey}`);
  }
  // Each is a list of one text. The defaults are Keycloak's.
  const {
    type = "id",
    version = "1.3",
    memory = 7168,
    parallelism = 1,
  } = toObject(additionalParameters, "additionalParameters");
  const cost = `m=${memory},t=${hashIterations},p=${parallelism}`;
  const argon2 = `$argon2${type}$v=${String(version) === "1.0" ? 16 : 19}$${cost}$${saltAndKey}`;
  return asHash(algorithm === "argon2" ? argon2 : unknownHash(algorithm));
}

function totpSecretOf(credential: Fields): string {
  const {
    value,
    subType = "totp",
    digits,
    period,
    algorithm,
    secretEncoding,
  } = partsOf(credential);
  const secret = toText(value, "secret");
  if (subType !== "totp" || !secret) {
    throw new BadValue(secret ? "it is counter-based (HOTP)" : "the file lacks its secret");
  }
  // Older releases write 0 for what is as usual.
  const parameters = {
    digits: Number(digits || 6),
    period: Number(period || 30),
    algorithm: String(algorithm ?? "SHA1").replace(/^Hmac/, ""),
  };
  return totpSecretWith(secretEncoding === "BASE32" ? secret : Buffer.from(secret), parameters);
}
