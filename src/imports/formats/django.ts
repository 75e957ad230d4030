import { toTime } from "../dates.ts";
import { joinNames, toFlag, toObject, toText } from "../values.ts";
import type { ReadPerson } from "./reading.ts";

/** Takes a project's own user model too: any with a password. */
export const readDjango: ReadPerson = ({ pk, fields: given }, { dateOrder }) => {
  const user = toObject(given, "fields");
  if (!("password" in user)) {
    return undefined;
  }
  // With --natural-foreign each group is a list of its name, and without, a number.
  const groups = [user.groups ?? []].flat(2);
  const names = groups.filter((group) => typeof group === "string");
  return {
    id: toText(pk, "pk"),
    email: toText(user.email, "email"),
    username: toText(user.username, "username"),
    name: joinNames(user.first_name, user.last_name),
    isBlocked: toFlag(user.is_active, "is_active") === false,
    createdAt: toTime(user.date_joined, dateOrder),
    groups: names,
    passwordHash: toText(user.password, "password"),
    notes:
      names.length < groups.length
        ? ["its groups are left behind; dump with --natural-foreign"]
        : [],
  };
};
