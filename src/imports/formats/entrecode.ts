import type { Row } from "../columns.ts";
import { isSet } from "../left-behind.ts";
import type { Person, SourceGroup } from "../person.ts";
import type { Fields } from "../record.ts";
import { orNote, quoted, toObjects, toSubject, toText, toTexts, yesOrNo } from "../values.ts";
import type { Source } from "./source.ts";

/** The list `ec:accounts`, which Foyer serves too, and a Data Manager's `ec:dm-accounts`. */
export const entrecode: Source = {
  keepsHashes: true,
  reads: ["recoverylocked"],

  /** An account is `inactive`, or in a Data Manager `pending`, until its address is verified. */
  flatten(account: Fields): Fields {
    const { state, pending } = account;
    const isPending = state === "inactive" || yesOrNo(pending);
    const isKnown = state === "active" || isPending !== undefined;
    return {
      ...(isKnown && { emailVerified: !isPending }),
      ...account,
      state: state === "inactive" ? "active" : state,
    };
  },

  complete(person: Person, row: Row): void {
    const { notes } = person;
    const { fields } = row;
    person.name = person.name === person.email ? undefined : person.name;
    person.hasPassword = yesOrNo(fields.hasPassword);
    person.permissions = orNote(notes, "list of permissions", () => permissionsOf(fields)) ?? [];
    if (Array.isArray(fields.groups)) {
      person.groups =
        orNote([], "groups", () => toObjects(fields.groups, "groups").map(toGroup)) ??
        person.groups;
    }
    const links = toObjects(row.named("openid"), "openID");
    for (const { iss, sub, pending } of links) {
      if (isSet(pending)) {
        notes.push(`its sign-in with ${quoted(iss)} is left behind, as it was never confirmed`);
      } else {
        person.identities.push({ provider: toText(iss, "iss"), subject: toSubject(sub) });
      }
    }
    if (isSet(fields.hasPendingEmail)) {
      notes.push("its change of email address, which was not confirmed, is left behind");
    }
    const isPerson = [
      row.get("email"),
      row.get("username"),
      links,
      fields.oauth,
      fields.hasPassword,
    ].some(isSet);
    if (!isPerson) {
      person.isApiAccount = true;
      notes.push("its API token is left behind; POST /account/tokens?accountID= creates another");
    }
  },
};

/** Where there are both, `permissions` has those of its groups too. */
function permissionsOf({ nativePermissions, permissions }: Fields): string[] {
  return toTexts(nativePermissions ?? permissions, "permission");
}

function toGroup(group: Fields): SourceGroup {
  return {
    id: toText(group.groupID, "groupID"),
    name: toText(group.name, "group") ?? "",
    permissions: permissionsOf(group),
  };
}
