import type { Row } from "../columns.ts";
import { isSet } from "../left-behind.ts";
import { asHash, type Person } from "../person.ts";
import { digestHash } from "./named-hashes.ts";
import type { Source } from "./source.ts";

/** The table `wp_users`, or what `wp user list` prints. */
export const wordpress: Source = {
  remark: (has) =>
    has("userpass")
      ? "WordPress's plugins keep second factors and bans in other tables, so those are left behind."
      : "This file has no user_pass, so nobody brings a password; export the table wp_users.",

  complete(person: Person, row: Row): void {
    // Its first releases kept a bare MD5, and it still takes one.
    const text = person.password?.text.trim() ?? "";
    if (/^[\da-f]{32}$/i.test(text)) {
      person.password = asHash(digestHash("md5", Buffer.from(text, "hex")));
    }
    // WordPress itself ignores the status. Its multisite mode and BuddyPress bar whoever has one.
    const mark = ["spam", "user_status"].find((name) => isSet(row.named(name.replace("_", ""))));
    if (mark) {
      person.isBlocked = true;
      person.notes.push(`it is blocked, as its ${mark} is not 0`);
    }
  },
};
