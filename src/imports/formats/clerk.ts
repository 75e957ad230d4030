import type { Row } from "../columns.ts";
import { unknownHash } from "../passwords.ts";
import { asHash, type Person } from "../person.ts";
import { type Fields, isObject } from "../record.ts";
import { orNote, quoted, toObjects, toSubject, toText, yesOrNo } from "../values.ts";
import { digestHash, firebaseHash, pbkdf2Hash } from "./named-hashes.ts";
import type { Source } from "./source.ts";

/** The dashboard's CSV, which has the hashes, and the Backend API's list, which has the identities. */
export const clerk: Source = {
  remark: (has) =>
    has("externalaccounts")
      ? undefined
      : "Clerk's CSV has no bans, passkeys or sign-ins at other providers; its Backend API lists them.",

  flatten(user: Fields): Fields {
    if (!Array.isArray(user.email_addresses)) {
      return user;
    }
    const addresses = user.email_addresses.filter(isObject);
    const primary =
      addresses.find(({ id }) => id === user.primary_email_address_id) ?? addresses[0];
    const verified = addresses.filter((one) => Object(one.verification).status === "verified");
    // A lock follows wrong guesses, and ends by itself.
    const { locked: _, ...rest } = user;
    return {
      ...rest,
      primary_email_address: primary?.email_address,
      verified_email_addresses: verified.map((one) => one.email_address).join("|"),
      verified_phone_numbers: user.phone_numbers,
    };
  },

  complete(person: Person, row: Row): void {
    const [verified = [], unverified = []] = ["verified", "unverified"].map((kind) =>
      String(row.named(`${kind}emailaddresses`) ?? "")
        .split(/[|,]/)
        .map((one) => one.trim())
        .filter(Boolean),
    );
    person.email ??= verified[0] ?? unverified[0];
    const isOwn = (address: string): boolean =>
      address.toLowerCase() === person.email?.toLowerCase();
    person.isVerified ??= row.hasNamed("verifiedemailaddresses") ? verified.some(isOwn) : undefined;
    for (const address of verified.filter((one) => !isOwn(one)).slice(0, 10)) {
      person.notes.push(`its other email address ${quoted(address)} is left behind`);
    }
    const hasher = toText(row.named("passwordhasher"), "password_hasher");
    if (hasher && person.password) {
      person.password = asHash(toStandard(hasher, person.password.text.trim()));
    }
    person.hasPassword = yesOrNo(row.named("passwordenabled"));
    const accounts = orNote(person.notes, "list of identities", () =>
      toObjects(row.named("externalaccounts"), "external_accounts").filter(isFinished),
    );
    person.identities = (accounts ?? []).map((account) => ({
      provider: String(account.provider ?? account.object).replace(
        /^oauth_(?:custom_)?|_account$/g,
        "",
      ),
      subject: toSubject(account.provider_user_id ?? account.google_id ?? account.facebook_id),
    }));
  },
};

function isFinished({ verification }: Fields): boolean {
  return !isObject(verification) || verification.status === "verified";
}

/** Its other hashers keep the form that their makers gave them. */
function toStandard(hasher: string, digest: string): string {
  const [first = "", second = "", third = "", fourth = "", fifth, sixth] = digest.split("$");
  switch (hasher) {
    case "md5":
    case "sha256":
      return digestHash(hasher, Buffer.from(digest, "hex"));
    // Unlike Django's, which looks the same, its salt is in base64.
    case "pbkdf2_sha256":
      return pbkdf2Hash(
        "sha256",
        second,
        Buffer.from(third, "base64"),
        Buffer.from(fourth, "base64"),
      );
    case "pbkdf2_sha1":
      return pbkdf2Hash(
        "sha1",
        second,
        Buffer.from(third, fifth ? "hex" : "utf8"),
        Buffer.from(fourth, "hex"),
      );
    case "scrypt_firebase":
      return firebaseHash({
        hash: first,
        salt: second,
        signerKey: third,
        saltSeparator: fourth,
        rounds: fifth,
        memCost: sixth,
      });
    case "scrypt_werkzeug":
      return digest.replace(/^\$/, "");
    // These look like a plain bcrypt or phpass hash, and no password would fit them.
    case "bcrypt_peppered":
    case "md5_phpass":
      return unknownHash(hasher);
    default:
      return digest;
  }
}
