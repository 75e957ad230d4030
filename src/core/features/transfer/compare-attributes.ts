import { type Attribute, parseValues, withImplied } from "../../model/attribute.ts";
import type { Candidate } from "./find-conflicts.ts";
import { type ImportResult, refused } from "./import-row.ts";

/**
 * `planned` has the attributes that are defined, and gains those that this import makes, or in a dry run
 * would. A row with a value that does not fit is refused, as a second import could not add it.
 */
export function checkAttributes(row: Candidate, planned: Attribute[]): Candidate | ImportResult {
  const given = Object.entries(row.account.attributes ?? {}).filter(([, value]) => value !== null);
  if (given.length === 0) {
    return row;
  }
  const attributes = Object.fromEntries(given);
  const all = withImplied(planned, attributes);
  const parsed = parseValues(all, attributes);
  if (!parsed.ok) {
    return refused(row, `its ${parsed.message}`);
  }
  const made = all.slice(planned.length);
  planned.push(...made);
  const notes = made.map(
    ({ name, type }) =>
      `its attribute ${name} is new here, and is created as ${type} that only administrators edit`,
  );
  return { ...row, account: { ...row.account, attributes }, notes: [...row.notes, ...notes] };
}
