import type { Row } from "../columns.ts";
import { CHANGE_LEFT } from "../left-behind.ts";
import type { Person } from "../person.ts";
import type { Fields } from "../record.ts";
import { orNote, toObjects, toSubject, toText } from "../values.ts";
import type { Source } from "./source.ts";

const NEEDS_NEW_PASSWORD = ["FORCE_CHANGE_PASSWORD", "RESET_REQUIRED"];

/** What `aws cognito-idp list-users` prints, and the CSV that a pool imports. */
export const cognito: Source = {
  keepsHashes: true,
  remark: () =>
    "Cognito's list does not say who has an authenticator app, so those are left behind.",

  flatten({ Attributes, UserAttributes, ...user }: Fields): Fields {
    const pairs = toObjects(Attributes ?? UserAttributes, "Attributes");
    const { Username, ...all }: Fields = {
      ...user,
      ...Object.fromEntries(pairs.map(({ Name, Value }) => [Name, Value])),
    };
    const login = Username ?? all["cognito:username"];
    // Where people sign in by their address or at a provider, Cognito makes the username up.
    const isMadeUp = login === all.sub || all.UserStatus === "EXTERNAL_PROVIDER";
    return {
      ...all,
      id: all.sub,
      username: isMadeUp ? all.preferred_username : login,
      createdAt: all.UserCreateDate,
      blocked: all.UserStatus === "ARCHIVED" || all.UserStatus === "COMPROMISED",
    };
  },

  complete(person: Person, { fields }: Row): void {
    const status = String(fields.UserStatus);
    person.hasPassword = status !== "EXTERNAL_PROVIDER";
    const identities = orNote(person.notes, "list of identities", () =>
      toObjects(fields.identities, "identities"),
    );
    person.identities = (identities ?? []).map(({ providerName, userId }) => ({
      provider: toText(providerName, "providerName"),
      subject: toSubject(userId),
    }));
    if (NEEDS_NEW_PASSWORD.includes(status)) {
      person.notes.push(CHANGE_LEFT);
    }
  },
};
