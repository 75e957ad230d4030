import { OperatorError } from "../../platform/operator-error.ts";
import { withoutFormulaMark } from "../cells.ts";
import { type Row, without } from "../columns.ts";
import { isSet } from "../left-behind.ts";
import { asHash, type Person } from "../person.ts";
import { BadRow, type Fields } from "../record.ts";
import { quoted, toObjects, toSubject, toText } from "../values.ts";
import { firebaseHash } from "./named-hashes.ts";
import type { Reading, Source } from "./source.ts";

const NAMED_COLUMNS: Record<number, string> = {
  0: "localId",
  1: "email",
  2: "emailVerified",
  3: "passwordHash",
  4: "salt",
  5: "displayName",
  7: "google.com",
  11: "facebook.com",
  15: "twitter.com",
  19: "github.com",
  23: "createdAt",
  25: "phoneNumber",
  26: "disabled",
  28: "apple.com",
  32: "microsoft.com",
  36: "gc.apple.com",
  40: "playgames.google.com",
  44: "linkedin.com",
  48: "yahoo.com",
};

/** Older exports end with the custom claims, as JSON without quotes that runs on into these columns. */
const SPILT_JSON = /["{}[\]]|:\s*(?:true|false|null|\d)/;

/** What stands for a hash where the exporting account may not read them. */
const REDACTED = btoa("REDACTED");

/** Its CSV has no header. These are the names that its JSON has. */
export const FIREBASE_COLUMNS: string[] = Array.from(
  { length: 56 },
  (_, index) => NAMED_COLUMNS[index] ?? "",
);

const PROVIDER_COLUMNS = FIREBASE_COLUMNS.filter((name) => name.endsWith(".com"));

/** The files of `firebase auth:export`, and the users that its Admin SDK lists. */
export const firebase: Source = {
  reads: ["salt", "passwordsalt"],
  flatten: (user) => ({
    emailVerified: false,
    createdAt: Object(user.metadata).creationTime,
    ...without(user, "id"),
    id: user.localId ?? user.uid,
  }),

  complete(person: Person, { fields: user }: Row, reading: Reading): void {
    const { password, notes } = person;
    if (password?.form === "hash") {
      person.password = asHash(toStandard(password.text, user, reading));
    }
    const listed = toObjects(user.providerUserInfo ?? user.providerData, "providerUserInfo");
    const inColumns: Fields[] = PROVIDER_COLUMNS.filter(
      (name) => user[name] && !SPILT_JSON.test(String(user[name])),
    ).map((name) => ({ providerId: name, rawId: user[name] }));
    const identities = [...listed, ...inColumns].filter(({ providerId }) => providerId !== "phone");
    person.identities = identities.map(({ providerId, rawId, uid }) => ({
      provider: toText(providerId, "providerId"),
      subject: toSubject(rawId ?? uid),
    }));
    person.hasPassword = listed.some(({ providerId }) => providerId === "password") || undefined;
    if (isSet(user.phoneNumber)) {
      notes.push("its sign-in by phone is left behind");
    }
    if (isSet(user.tenantId)) {
      notes.push(`its tenant ${quoted(user.tenantId)} is left behind`);
    }
  },
};

function toStandard(hash: string, user: Fields, { firebase }: Reading): string {
  if (hash === REDACTED) {
    throw new OperatorError("Firebase has redacted the hashes; export them as the project's owner");
  }
  if (!firebase) {
    throw new OperatorError(
      "Firebase's hashes need --firebase-signer-key and --firebase-salt-separator, from its console under Authentication, Users, Password hash parameters",
    );
  }
  const salt = toText(user.salt ?? user.passwordSalt, "salt");
  if (salt === undefined) {
    throw new BadRow("its password hash has no salt");
  }
  return firebaseHash({ hash, salt: withoutFormulaMark(salt), ...firebase });
}
