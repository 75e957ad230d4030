import { totpSecretWith } from "../../core/steps/mfa/totp.ts";
import { type Row, without } from "../columns.ts";
import {
  BACKUP_CODES_LEFT,
  FACTOR_LEFT,
  FURTHER_FACTOR_LEFT,
  isBarringWord,
  isSet,
} from "../left-behind.ts";
import type { Person } from "../person.ts";
import { type Fields, isObject } from "../record.ts";
import { orNote, quoted, toObject, toObjects, toText, yesOrNo } from "../values.ts";
import type { Source } from "./source.ts";

/** The models of django-allauth, python-social-auth, django-otp and their like. */
const RELATED =
  /socialaccount\.socialaccount|usersocialauth|account\.emailaddress|otp|mfa|two_factor|webauthn|passkey|fido/;

/** Under this key a user's record gets those of other models. */
const OWN = "related records";

/** Takes a project's own user model too, and from a whole dump what other models say of its users. */
export const django: Source = {
  flatten({ model, pk, fields: given, [OWN]: related }: Fields): Fields | undefined {
    const user = toObject(given, "fields");
    if (!isUser(String(model), user)) {
      return undefined;
    }
    // A project's own `state` may be a province, and its `user_id` is not what other tables refer to.
    const plain = without(user, "id", "state", "passwordHash");
    // A list is a relation to other rows, even if it is called `blocked`.
    for (const name of Object.keys(plain).filter((one) => Array.isArray(plain[one]))) {
      plain[name] = undefined;
    }
    // With --natural-foreign each group is a list of its name, and without, a number.
    const all = [user.groups ?? []].flat(2);
    const names = all.filter((group) => typeof group === "string");
    const isNamed = names.length === all.length;
    return Object.assign(plain, {
      id: pk,
      groups: names,
      [OWN]: { related, isNamed, status: user.status },
    });
  },

  complete(person: Person, row: Row): void {
    const { related, isNamed, status } = toObject(row.fields[OWN], OWN);
    if (!isNamed) {
      person.notes.push("its groups are left behind; dump with --natural-foreign");
    }
    if (isBarringWord(status)) {
      person.notes.push(`its status ${quoted(status)} is not read, as only is_active blocks`);
    }
    for (const { model, fields } of toObjects(related, OWN)) {
      orNote(person.notes, String(model), () =>
        addRelated(person, String(model), toObject(fields, "fields")),
      );
    }
  },

  relation: {
    mark: new RegExp(`model["']?: *["']?(?:auth\\.group|[\\w.]{0,50}(?:${RELATED.source}))`),
    keyOf({ model, pk, fields }: Fields): string | undefined {
      if (model === "auth.group") {
        return `group ${pk}`;
      }
      const isOfUser = isObject(fields) && RELATED.test(String(model)) && !isHistory(fields);
      return isOfUser && fields.user ? `user ${JSON.stringify(fields.user)}` : undefined;
    },
    attach(record: Fields, kept: (key: string) => Fields[]): Fields {
      const { model, pk, fields: user } = record;
      if (!isObject(user) || !isUser(String(model), user)) {
        return record;
      }
      // With --natural-foreign, a user is referred to by the name that they sign in with.
      const related = [pk, [user.username], [user.email]].map((key) =>
        kept(`user ${JSON.stringify(key)}`),
      );
      const nameOf = (group: unknown): unknown => Object(kept(`group ${group}`)[0]?.fields).name;
      const groups = [user.groups ?? []]
        .flat()
        .map((one) => (Array.isArray(one) ? one : (nameOf(one) ?? one)));
      const own = related.find(
        (records, index) => records.length > 0 && (index < 2 || !user.username),
      );
      return { model, pk, fields: { ...user, groups }, [OWN]: own };
    },
  },
};

/** django-simple-history and django-pghistory keep whole copies, also of users who are gone. */
function isHistory(fields: Fields): boolean {
  return ["history_type", "history_date", "pgh_label", "pgh_obj"].some((key) => key in fields);
}

/** Other models hold passwords too: those of mail servers, or a user's earlier ones. */
function isUser(model: string, fields: Fields): boolean {
  const hasMarks =
    ["last_login", "is_superuser", "is_staff", "date_joined"].some((key) => key in fields) ||
    (/(?:user|\.account|member|person)$/i.test(model) && !("user" in fields));
  return model === "auth.user" || ("password" in fields && hasMarks && !isHistory(fields));
}

function addRelated(person: Person, model: string, fields: Fields): void {
  if (/socialaccount|usersocialauth/.test(model)) {
    const [provider, subject] = [toText(fields.provider, "provider"), toText(fields.uid, "uid")];
    person.identities.push({ provider, subject });
  } else if (model === "account.emailaddress") {
    addAddress(person, fields);
  } else if (yesOrNo(fields.confirmed ?? fields.is_active ?? fields.enabled) !== false) {
    addDevice(person, model, fields);
  }
}

function addAddress(person: Person, { email, verified }: Fields): void {
  if (String(email).toLowerCase() === person.email?.toLowerCase()) {
    person.isVerified = isSet(verified);
  } else if (isSet(verified)) {
    person.notes.push(`its other email address ${quoted(email)} is left behind`);
  }
}

function addDevice(person: Person, model: string, fields: Fields): void {
  const secret = totpSecretOf(model, fields);
  if (secret && !person.totpSecret) {
    person.totpSecret = secret;
  } else if (model.startsWith("otp_static") || fields.type === "recovery_codes") {
    person.notes.push(BACKUP_CODES_LEFT);
  } else {
    person.notes.push(`${secret ? FURTHER_FACTOR_LEFT : FACTOR_LEFT} (${model})`);
  }
}

function totpSecretOf(model: string, fields: Fields): string | undefined {
  const { key, step = 30, digits = 6, t0 = 0, type, data } = fields;
  if (
    model === "otp_totp.totpdevice" &&
    /^(?:[\da-f]{2})+$/i.test(String(key)) &&
    Number(t0) === 0
  ) {
    const parameters = { algorithm: "SHA1", digits: Number(digits), period: Number(step) };
    return totpSecretWith(Buffer.from(String(key), "hex"), parameters);
  }
  return model === "mfa.authenticator" && type === "totp"
    ? toText(toObject(data, "data").secret, "secret")
    : undefined;
}
