import { memoize } from "../platform/memoize.ts";
import { columnFor, isEmptyCell, plainName } from "./columns.ts";
import type { Person } from "./person.ts";
import { type Fields, isObject } from "./record.ts";
import { yesOrNo } from "./values.ts";

// No reader knows every field that bears on signing in. So in any format, such a field is told by its
// name, and gets a note unless the reader has said that it reads it.

export const FACTOR_LEFT = "its second factor is left behind";
export const FURTHER_FACTOR_LEFT = "a further second factor is left behind";
export const BACKUP_CODES_LEFT = "its backup codes are left behind";
export const CHANGE_LEFT = "its required password change is left behind";

interface Concern {
  /** Of a field's name, as words in lower case. */
  words: RegExp;
  note: string;
  /** Where it is not that the field is set. */
  matters?(value: unknown): boolean;
  isMoot?(person: Person): boolean;
}

const SECOND_FACTOR: Concern = {
  words: /\b(?:mfa|2 ?fa|tfa|[th]?otp|(?:two|multi)factor|factors?|authenticators?|two step)\b/,
  note: FACTOR_LEFT,
  isMoot: ({ totpSecret }) => totpSecret !== undefined,
};

const SALT = /\b(?:salt|pepper)\b/;

const BARRING =
  /(?<!non |not )\b(?:blocked|banned|locked|suspended|disabled|deactivated|archived)\b/;
const BARRED: Omit<Concern, "words"> = {
  note: "it seems to be banned, but is not blocked here",
  isMoot: ({ isBlocked }) => isBlocked,
};

const CONCERNS: Concern[] = [
  {
    words: /\b(?:backup|recovery|fallback|scratch) codes?\b/,
    note: BACKUP_CODES_LEFT,
  },
  {
    words: /\b(?:web ?authn|passkeys?|fido|u2f|yubikey|security keys?)\b/,
    note: "its passkeys or security keys are left behind",
  },
  SECOND_FACTOR,
  {
    words: SALT,
    note: "its salt is not read, so its hash works only if it holds the salt itself",
    isMoot: ({ password }) => password === undefined,
  },
  {
    words:
      /\b(?:must|force|requires?|needs?) (?:\w+ )?(?:password|pw)\b|\bpassword (?:is )?(?:expired|temporary|\w+ required)\b|\bcredentials expired\b/,
    note: CHANGE_LEFT,
  },
  {
    words: /^(?:account |user )?(?:expire[sd]|expiry|expiration|valid until)(?: at| on| date)?$/,
    note: "its end date is left behind, and it does not expire here",
  },
  {
    words:
      /\b(?:google|facebook|github|apple|microsoft|twitter|oauth|oidc|saml|sso|ldap) (?:\w+ )?(?:id|uid|sub|dn|user)$|^(?:auth |oauth |login )?providers?$|^oauth$/,
    note: "its sign-in at another provider is left behind",
  },
  {
    words: /\bphone (?:numbers? )?(?:confirmed|verified)\b|^verified phone\b|\bweb3 wallets?\b/,
    note: "its sign-in by phone or wallet is left behind",
  },
  // A list is of those whom the person has blocked.
  { ...BARRED, words: BARRING, matters: (value) => !Array.isArray(value) && isSet(value) },
  {
    ...BARRED,
    words: /^(?:is )?(?:approved|activated)$|\bcan log ?in$/,
    matters: (value) => yesOrNo(value) === false,
  },
  {
    ...BARRED,
    words: /^(?:account|user|member|login) (?:status|state)$/,
    matters: isBarringWord,
  },
];

/** What stands for "no", or for the source's own sign-in. */
const UNSET = /^(?:\[\]|\{\}|none|disabled|inactive|never|email|local|password|credentials?)$/i;

const wordsOf = memoize((header): string =>
  header
    .slice(0, 200)
    .replace(/(?<=[a-z])(?=[A-Z]|2fa)|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, " ")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, " ")
    .trim(),
);

const concernOf = memoize((header): Concern | false => {
  const words = wordsOf(header);
  return (!columnFor(header) && CONCERNS.find((one) => one.words.test(words))) ?? false;
});

export function isBarringWord(value: unknown): boolean {
  return (
    typeof value === "string" && /block|bann|disab|suspend|lock|inactive|deactiv|delet/i.test(value)
  );
}

export function isSet(value: unknown): boolean {
  if (typeof value === "object" && value !== null) {
    return "enabled" in value ? isSet(value.enabled) : Object.values(value).some(isSet);
  }
  return !isEmptyCell(value) && yesOrNo(value) !== false && !UNSET.test(String(value));
}

/** `read` has the plain names of the fields that the format's reader has dealt with. */
export function notesOnUnread(fields: Fields, person: Person, read: string[] = []): string[] {
  const found = new Map<Concern, string>();
  for (const header of Object.keys(fields)) {
    const concern = concernOf(header);
    if (
      concern &&
      (concern.matters ?? isSet)(fields[header]) &&
      !read.includes(plainName(header))
    ) {
      found.set(concern, found.get(concern) ?? header);
    }
  }
  return [...found]
    .filter(
      ([{ isMoot, note }]) =>
        !isMoot?.(person) && !person.notes.some((one) => one.startsWith(note)),
    )
    .map(([{ note }, header]) => `${note} (${header.slice(0, 80)})`);
}

/** For JSON of no known system, in which `security.twoFactor` may say as much as `twoFactor`. */
export function nestedFields(fields: Fields): Fields {
  const nested = Object.entries(fields).flatMap(([name, value]) =>
    Object.entries(isObject(value) && !concernOf(name) ? value : {}).map(([key, inner]) => [
      `${name}.${key}`,
      inner,
    ]),
  );
  return Object.fromEntries(nested);
}

/** A system may keep the secret of a set-up that was never finished, or was turned off. */
export function isFactorTurnedOff(fields: Fields): boolean {
  const switches = Object.keys(fields)
    .filter((header) => concernOf(header) === SECOND_FACTOR)
    .filter((header) =>
      /\b(?:enabled|active|confirmed|verified|for login)\b/.test(wordsOf(header)),
    );
  return switches.length > 0 && !switches.some((header) => isSet(fields[header]));
}

export function hasSalt(fields: Fields): boolean {
  return Object.keys(fields).some((header) => SALT.test(wordsOf(header)) && isSet(fields[header]));
}
