import type { Attribute } from "../core/model/attribute.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { attributeFor } from "./attribute-columns.ts";
import { type ColumnMap, findField, IGNORE } from "./column-map.ts";
import { columnFor } from "./columns.ts";
import type { Format } from "./format-names.ts";
import type { Fields } from "./record.ts";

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

/** A mistyped name would else import everyone without that column. */
export async function checkSources(
  path: string,
  format: Format,
  map: ColumnMap,
  all: AsyncIterable<Fields>,
): Promise<void> {
  let missing = map;
  if (format === "foyer" && map.length > 0) {
    throw new OperatorError(`${path} is Foyer's own export, which takes no --map`);
  }
  for await (const fields of map.length > 0 ? all : []) {
    missing = missing.filter(({ theirs }) => !findField(fields, theirs));
    if (missing.length === 0) {
      break;
    }
  }
  if (missing[0]) {
    throw new OperatorError(
      `--map names the column "${missing[0].theirs}", which ${path} does not have`,
    );
  }
}
