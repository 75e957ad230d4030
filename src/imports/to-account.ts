import type { Core } from "../core/core.ts";
import type { PortableAccount } from "../core/features/transfer/portable-account.ts";
import { oldLoginMark } from "../core/methods/password/old-login-mark.ts";
import type { PortableIdentities } from "../core/methods/upstream/authenticator.ts";
import { parseGroupName } from "../core/model/group.ts";
import { LANGUAGES, type Language, matchLanguage } from "../core/model/language.ts";
import { tidyName } from "../core/model/name.ts";
import {
  ADMIN_PERMISSION,
  MAX_PERMISSION_LENGTH,
  MAX_PERMISSIONS,
} from "../core/model/permissions.ts";
import { offeredLanguages } from "../core/services/accounts/offered-languages.ts";
import { stateWithEmail } from "../core/steps/email-verification/email-verification.ts";
import type { PortableTotp } from "../core/steps/mfa/authenticator.ts";
import { isTotpSecret } from "../core/steps/mfa/totp.ts";
import { toIsoTime } from "../platform/clock.ts";
import type { Format } from "./format-names.ts";
import { SOURCES } from "./formats/sources.ts";
import { identifiersOf, noteOnFault } from "./identifiers.ts";
import { identitiesOf } from "./identities.ts";
import { FACTOR_LEFT } from "./left-behind.ts";
import { type Password, toPassword } from "./passwords.ts";
import type { Person } from "./person.ts";
import { BadRow } from "./record.ts";
import { holdsHash, quoted, shiftedCells, toUuid } from "./values.ts";

export interface Terms {
  format: Format;
  isCsv: boolean;
  dropsBadHashes: boolean;
  asksOldLogin: boolean;
}

export interface Converted {
  account: PortableAccount & PortableTotp & PortableIdentities;
  clearPassword: string | undefined;
}

/** Adds to the person's notes what is left behind. Throws a BadRow. */
export function toAccount(core: Core, person: Person, terms: Terms): Converted {
  const { isVerified, groups, notes } = person;
  if (
    [person.id, person.email, person.username, person.name].some(holdsHash) ||
    groups.some(({ name }) => holdsHash(name))
  ) {
    throw shiftedCells();
  }
  const created = toIsoTime(person.createdAt ?? core.clock.now());
  const id = idOf(person);
  const uuid = toUuid(id) ?? null;
  const identifiers = identifiersOf(person, terms.isCsv, notes);
  const { email, username, faults } = identifiers;
  const identities = identitiesOf(core.settings.providers, person, terms);
  if (!email && !username && identities.length === 0 && !(person.isApiAccount && uuid)) {
    const nothing = ["it has no email address, username or identity that Foyer can use", ...notes];
    throw new BadRow((faults.length > 0 ? faults : nothing).join("; "));
  }
  notes.push(...faults.map((fault) => noteOnFault(fault, identifiers)));
  const password = toPassword(person.password, terms, notes);
  const usableState = email && isVerified === false ? stateWithEmail(core, "none") : "active";

  const account: Converted["account"] = {
    foyer: 1,
    accountID: uuid,
    userId: null,
    importedID: uuid ? null : (id ?? null),
    importedFrom: terms.format,
    state: person.isBlocked ? "blocked" : usableState,
    created,
    email,
    emailAdded: null,
    // The source vouches for it. That is no proof of the mailbox, which would let Google in.
    emailVerified: email && isVerified && !identifiers.isStandIn ? created : null,
    mailboxProved: null,
    username,
    name: tidyName(person.name ?? "") ?? null,
    language: languageOf(core, person),
    permissions: permissionsOf(person.permissions, notes),
    groups: groupsOf(person),
    passwordHash: password.storedHash ?? withoutHash(person, password, email, terms),
    passwordSet: null,
    totp: totpOf(person, created),
    identities: identities.map((one) => ({ ...one, email: null, name: null, created })),
  };
  return { account, clearPassword: password.clear };
}

function idOf({ id, notes }: Person): string | undefined {
  if (id === undefined || /^\P{C}{1,255}$/u.test(id)) {
    return id;
  }
  notes.push("its ID is left behind: it is too long, or has control characters");
  return undefined;
}

/** The mark that makes a sign-in ask the old server, or nothing. */
function withoutHash(
  { hasPassword, password: given, notes }: Person,
  password: Password,
  email: string | null,
  { asksOldLogin, format }: Terms,
): string | null {
  if (password.clear !== undefined || password.isNone || hasPassword === false) {
    return null;
  }
  if (asksOldLogin && email) {
    return oldLoginMark(email);
  }
  if (asksOldLogin) {
    notes.push("the old login cannot be asked for its password, as it has no email address");
  } else if (hasPassword && !given && !SOURCES[format].keepsHashes) {
    notes.push("its password is left behind: the file lacks its hash");
  }
  return null;
}

function totpOf({ totpSecret, notes }: Person, added: string): PortableTotp["totp"] {
  if (totpSecret === undefined) {
    return null;
  }
  if (!isTotpSecret(totpSecret)) {
    notes.push(`${FACTOR_LEFT}: its TOTP secret is encrypted, damaged or too short`);
    return null;
  }
  return { secret: totpSecret, added, lastStep: null, backupCodeHashes: [], backupCodesMade: null };
}

function languageOf(core: Core, { language }: Person): Language {
  // As in `pt_BR.UTF-8`. Spreadsheets also say `Deutsch`.
  const wishes = [language?.split(/[.@,\s]/)[0], /^de/i.exec(language ?? "")?.[0]];
  return matchLanguage(wishes, offeredLanguages(core.settings.brand)) ?? LANGUAGES[0];
}

/** An import makes nobody an administrator. */
function permissionsOf(given: string[], notes: string[]): string[] {
  const fits = (name: string): boolean =>
    name !== ADMIN_PERMISSION && name.length <= MAX_PERMISSION_LENGTH && !/\p{C}/u.test(name);
  const kept = [...new Set(given.filter(fits))];
  notes.push(
    ...given
      .filter((name) => !fits(name))
      .slice(0, 10)
      .map((name) => `the permission ${quoted(name)} is left behind`),
  );
  if (kept.length > MAX_PERMISSIONS) {
    notes.push(`the permissions after the first ${MAX_PERMISSIONS} are left behind`);
  }
  return kept.slice(0, MAX_PERMISSIONS);
}

function groupsOf({ groups, notes }: Person): PortableAccount["groups"] {
  return groups.flatMap(({ name: given, id, permissions = [] }) => {
    const name = parseGroupName(given);
    if (!name && given.trim()) {
      const rule = "a name has up to 100 characters, and no comma";
      notes.push(`its group ${quoted(given)} is left behind: ${rule}`);
    }
    const groupID = toUuid(id) ?? null;
    return name ? { groupID, name, permissions: permissionsOf(permissions, notes) } : [];
  });
}
