import * as z from "zod";
import type { AccountExport, Core } from "../../core.ts";
import type { PortablePassword } from "../../methods/password/authenticator.ts";
import { ACCOUNT_STATES } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { exportedList, exportedText, exportedTime, orNull } from "../../model/export-fields.ts";
import { LANGUAGES, parseLanguageTag } from "../../model/language.ts";
import { isName } from "../../model/name.ts";
import { parseUsername } from "../../model/username.ts";
import type { PortableAttributes } from "../../services/attributes/tables.ts";
import type { PortableGroups } from "../../services/groups/tables.ts";
import { FOREIGN, readForeignHash } from "../../services/hashing/foreign-hash.ts";

// One line of `foyer export`, and what every other format is turned into. Files outlive releases:
// a key may be added, with a default, and none may change.

const accountFields = z.object({
  /** The version of this format. */
  foyer: z.literal(1),
  accountID: orNull(z.guid().toLowerCase()),
  /** Auth1's. */
  userId: orNull(z.int().min(1)),
  importedID: orNull(exportedText),
  importedFrom: orNull(exportedText),
  state: z.enum(ACCOUNT_STATES),
  created: exportedTime,
  email: orNull(exportedText.refine(parseEmailAddress)),
  emailAdded: orNull(exportedTime),
  emailVerified: orNull(exportedTime),
  mailboxProved: orNull(exportedTime),
  username: orNull(exportedText.refine(parseUsername)),
  name: orNull(exportedText.refine(isName)),
  /** Any tag, as it may be of a theme that this installation lacks. */
  language: exportedText.refine((tag) => parseLanguageTag(tag) === tag).default(LANGUAGES[0]),
  permissions: exportedList(exportedText),
});

export type AccountFields = z.output<typeof accountFields>;

/** It has the keys of every other part too. Only those are named that others read. */
export type PortableAccount = AccountFields &
  PortableAttributes &
  PortableGroups &
  PortablePassword;

/** What tables and authenticators add to a line, in the order of its keys. */
export function exportedParts({ tables, authenticators }: Core): AccountExport[] {
  // An import asks for each row, and `flatMap` takes ten times as long.
  return [...tables, ...authenticators]
    .map((owner) => owner.export)
    .filter((part) => part !== undefined);
}

export function portableAccountSchema(core: Core): z.ZodType<PortableAccount> {
  const shape = Object.assign({}, ...exportedParts(core).map(({ schema }) => schema.shape));
  const schema = accountFields.extend(shape) as z.ZodType as z.ZodType<PortableAccount>;
  return schema.refine(hasNoBadForeignHash, { path: ["passwordHash"] });
}

function hasNoBadForeignHash({ passwordHash }: PortablePassword): boolean {
  return (
    !passwordHash?.startsWith(FOREIGN) || readForeignHash(passwordHash.slice(FOREIGN.length)).ok
  );
}

/** The keys of every part, for an account from another system, which lacks some of them. */
export function emptyParts(core: Core): object {
  return Object.assign({}, ...exportedParts(core).map(({ schema }) => schema.parse({})));
}
