import type { Attribute } from "../core/model/attribute.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { attributeFor } from "./attribute-columns.ts";
import { type ColumnMap, IGNORE } from "./column-map.ts";
import { columnFor } from "./columns.ts";

const USUAL =
  "id, email, username, name, first_name, last_name, password_hash, plain_password, email_verified, blocked, enabled, deleted, status, created, groups, language, totp_secret";

/** Throws an OperatorError unless each column is mapped to one that is read, and no two to the same. */
export function checkTargets(map: ColumnMap, attributes: readonly Attribute[]): void {
  const taken = new Set<unknown>();
  for (const { theirs, ours } of map.filter((one) => one.ours !== IGNORE)) {
    const meaning = columnFor(ours) ?? attributeFor(attributes, ours);
    if (!meaning) {
      throw new OperatorError(
        `--map ${theirs}=${ours} names no column of Foyer's; give one of ${USUAL}, attributes.NAME or ${IGNORE}`,
      );
    }
    if (taken.has(meaning)) {
      throw new OperatorError(`--map gives two columns as ${ours}; keep one`);
    }
    taken.add(meaning);
  }
}
