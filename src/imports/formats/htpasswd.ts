import { hasShapeOfDes, seemsHashed } from "../passwords.ts";
import { asHash, type Person } from "../person.ts";
import { digestHash } from "./named-hashes.ts";
import type { Source } from "./source.ts";

/** Each line has a name, and a hash or the password itself. */
export const htpasswd: Source = {
  complete(person: Person): void {
    const entry = person.password?.text ?? "";
    const [, realm, md5] = /^([^:$]+):([\da-f]{32})$/.exec(entry) ?? [];
    if (md5) {
      // From htdigest.
      const prefix = Buffer.from(`${person.username}:${realm}:`);
      person.password = asHash(digestHash("md5", Buffer.from(md5, "hex"), { prefix }));
      return;
    }
    // A comment may follow a hash. In a Compose file, each of its dollar signs is doubled.
    const [first = ""] = (entry.startsWith("$$") ? entry.replaceAll("$$", "$") : entry).split(":");
    const hash = first.replace(/^[!*]+/, "");
    if (hasShapeOfDes(hash) || seemsHashed(hash)) {
      person.password = asHash(hasShapeOfDes(hash) ? `{CRYPT}${hash}` : hash);
      person.isBlocked = hash !== first;
      return;
    }
    // `*` and `!` alone mean no password, and Unix's passwd has more fields and none either.
    const hasNone = hash === "" || entry.split(":").length > 3;
    person.isBlocked = !hasNone && hash !== first;
    person.password = hasNone || person.isBlocked ? undefined : { text: entry, form: "clear" };
    if (person.password || person.isBlocked) {
      const reading = person.isBlocked ? "a lock" : "the password itself";
      person.notes.push(`what follows its name is not a hash, and is read as ${reading}`);
    }
  },
};
