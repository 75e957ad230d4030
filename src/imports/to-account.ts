import type { Core } from "../core/core.ts";
import type { PortableAccount } from "../core/features/transfer/portable-account.ts";
import type { PortableIdentities } from "../core/methods/upstream/authenticator.ts";
import { parseEmailAddress } from "../core/model/email-address.ts";
import { parseGroupName } from "../core/model/group.ts";
import { LANGUAGES, matchLanguage } from "../core/model/language.ts";
import { tidyName } from "../core/model/name.ts";
import { parseUsername, UUID } from "../core/model/username.ts";
import { offeredLanguages } from "../core/services/accounts/offered-languages.ts";
import { stateWithEmail } from "../core/steps/email-verification/email-verification.ts";
import type { PortableTotp } from "../core/steps/mfa/authenticator.ts";
import { isTotpSecret } from "../core/steps/mfa/totp.ts";
import { toIsoTime } from "../platform/clock.ts";
import { type HashTerms, toStoredHash } from "./hashes.ts";
import { identitiesOf } from "./identities.ts";
import type { Person } from "./person.ts";
import { BadRow } from "./record.ts";
import { holdsHash, quoted } from "./values.ts";

/** Adds to `notes` what is left behind. Throws a BadRow. */
export function toAccount(
  core: Core,
  person: Person,
  terms: HashTerms,
  notes: string[],
): PortableAccount & PortableTotp & PortableIdentities {
  const { id, isVerified } = person;
  if ([id, person.email, person.username, person.name, ...(person.groups ?? [])].some(holdsHash)) {
    throw new BadRow("a password hash stands in another column; its cells have shifted");
  }
  const created = toIsoTime(person.createdAt ?? core.clock.now());
  const { email, username } = identifiersOf(person, notes);
  const identities = identitiesOf(core.settings.providers, person, terms.format, notes).map(
    (one) => ({
      ...one,
      email: null,
      name: null,
      created,
    }),
  );
  if (!email && !username && identities.length === 0) {
    throw new BadRow(
      ["it has no address, username or identity that Foyer can use", ...notes].join("; "),
    );
  }
  if (id !== undefined && !/^\P{C}{1,255}$/u.test(id)) {
    throw new BadRow("its ID is too long, or has control characters");
  }
  if (person.totpSecret !== undefined && !isTotpSecret(person.totpSecret)) {
    throw new BadRow("its TOTP secret cannot be read");
  }
  const isUuid = UUID.test(id?.toLowerCase() ?? "");
  // As in `pt_BR.UTF-8`. Spreadsheets also say `Deutsch`.
  const wishes = [person.language?.split(/[.@,\s]/)[0], /^de/i.exec(person.language ?? "")?.[0]];
  const language = matchLanguage(wishes, offeredLanguages(core.settings.brand));
  const usableState = email && isVerified === false ? stateWithEmail(core, "none") : "active";

  return {
    foyer: 1,
    accountID: isUuid ? (id?.toLowerCase() ?? null) : null,
    userId: null,
    importedID: isUuid ? null : (id ?? null),
    importedFrom: terms.format,
    state: person.isBlocked ? "blocked" : usableState,
    created,
    email,
    emailAdded: null,
    // The source vouches for it. That is no proof of the mailbox, which would let Google in.
    emailVerified: email && isVerified ? created : null,
    mailboxProved: null,
    username,
    name: tidyName(person.name ?? "") ?? null,
    language: language ?? LANGUAGES[0],
    permissions: [],
    groups: groupsOf(person, notes),
    passwordHash: toStoredHash(person.passwordHash, terms, notes),
    passwordSet: null,
    totp: person.totpSecret
      ? {
          secret: person.totpSecret,
          added: created,
          lastStep: null,
          backupCodeHashes: [],
          backupCodesMade: null,
        }
      : null,
    identities,
  };
}

/** Some systems let an address be the username. */
function identifiersOf(
  person: Person,
  notes: string[],
): Pick<PortableAccount, "email" | "username"> {
  const usernameAsEmail = parseEmailAddress(person.username ?? "");
  const email = person.email === undefined ? usernameAsEmail : parseEmailAddress(person.email);
  if (person.email !== undefined && !email) {
    throw new BadRow(`${quoted(person.email)} is not an email address`);
  }
  const username = parseUsername(person.username ?? "");
  const isLost =
    person.username !== undefined && !username && (!email || usernameAsEmail?.key !== email.key);
  if (isLost) {
    const cause = `${quoted(person.username)} cannot be a username here`;
    if (!email) {
      throw new BadRow(cause);
    }
    notes.push(`${cause}, so it signs in by its address`);
  }
  return { email: email?.text ?? null, username: username?.text ?? null };
}

function groupsOf({ groups = [] }: Person, notes: string[]): PortableAccount["groups"] {
  return groups
    .filter((given) => given.trim())
    .flatMap((given) => {
      const name = parseGroupName(given);
      if (!name) {
        const rule = "a name has up to 100 characters, and no comma";
        notes.push(`its group ${quoted(given)} is left behind: ${rule}`);
      }
      return name ? { groupID: null, name } : [];
    });
}
