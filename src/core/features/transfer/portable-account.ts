import * as z from "zod";
import { PROVIDERS } from "../../../platform/settings/provider-settings.ts";
import { SUBJECT } from "../../methods/upstream/profile.ts";
import { ACCOUNT_STATES } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { GROUP_NAME } from "../../model/group.ts";
import { LANGUAGES } from "../../model/language.ts";
import { isName } from "../../model/name.ts";
import { parseUsername } from "../../model/username.ts";
import { FOREIGN, readForeignHash } from "../../services/hashing/foreign-hash.ts";
import { isTotpSecret } from "../../steps/mfa/totp.ts";

// One line of `foyer export`, and what every other format is turned into. Files outlive releases:
// a key may be added, with a default, and none may change.

const OWN_HASH =
  /^\$argon2id\$v=19\$m=(\d{1,7}),t=(\d{1,2}),p=1\$[A-Za-z\d+/]{11,}\$[A-Za-z\d+/]{43}$/;

const text = z
  .string()
  .max(2000)
  .refine((value) => value.isWellFormed() && !value.includes("\0"));
const time = z.iso.datetime();
const orNull = <Type extends z.ZodType>(type: Type): z.ZodDefault<z.ZodNullable<Type>> =>
  type.nullable().default(null);
const listOf = <Type extends z.ZodType>(type: Type): z.ZodDefault<z.ZodArray<Type>> =>
  z.array(type).max(1000).default([]);
const count = z.int().min(0);

function isStoredHash(hash: string): boolean {
  const [, memory, passes] = OWN_HASH.exec(hash)?.map(Number) ?? [];
  // The most that Foyer's own settings allow.
  const isOwn = memory !== undefined && memory <= 1_048_576 && Number(passes) <= 32;
  return isOwn || (hash.startsWith(FOREIGN) && readForeignHash(hash.slice(FOREIGN.length)).ok);
}

export const portableAccount = z.object({
  /** The version of this format. */
  foyer: z.literal(1),
  accountID: orNull(z.guid().toLowerCase()),
  /** Auth1's. */
  userId: orNull(z.int().min(1)),
  importedID: orNull(text),
  importedFrom: orNull(text),
  state: z.enum(ACCOUNT_STATES),
  created: time,

  email: orNull(text.refine(parseEmailAddress)),
  emailAdded: orNull(time),
  emailVerified: orNull(time),
  mailboxProved: orNull(time),
  username: orNull(text.refine(parseUsername)),
  name: orNull(text.refine(isName)),
  language: z.enum(LANGUAGES).default(LANGUAGES[0]),
  permissions: listOf(text),
  groups: listOf(z.object({ groupID: orNull(z.guid()), name: text.regex(GROUP_NAME) })),

  passwordHash: orNull(text.refine(isStoredHash)),
  passwordSet: orNull(time),
  recoveryKeyHash: orNull(text),
  recoveryKeySet: orNull(time),
  recoveryMisses: count.max(1000).default(0),
  totp: orNull(
    z.object({
      secret: text.refine(isTotpSecret),
      added: time,
      lastStep: orNull(count),
      backupCodeHashes: listOf(text),
      backupCodesMade: orNull(time),
    }),
  ),
  identities: listOf(
    z.object({
      provider: z.enum(PROVIDERS),
      subject: z.string().regex(SUBJECT),
      email: orNull(text),
      name: orNull(text),
      created: time,
    }),
  ),
  passkeys: listOf(
    z.object({
      id: z.guid(),
      credentialId: z.base64url(),
      publicKey: z.base64url(),
      counter: count,
      name: text,
      created: time,
      used: orNull(time),
    }),
  ),
  /** Only a guest's, who has no other way in. */
  tokens: listOf(
    z.object({
      id: z.guid(),
      hash: text,
      clientID: orNull(text),
      issued: time,
      expires: orNull(time),
    }),
  ),
});

export type PortableAccount = z.output<typeof portableAccount>;
