import type { Attribute } from "../core/model/attribute.ts";
import { attributeFor } from "./attribute-columns.ts";
import { toRow } from "./columns.ts";
import { type DateOrder, orderShownBy } from "./dates.ts";
import { hasSalt } from "./left-behind.ts";
import { hasShapeOfDes, isPlaceholder, seemsHashed } from "./passwords.ts";
import type { Fields } from "./record.ts";

// Where one cell can be read in two ways, the others of its column tell. Each takes a pass over the file.

/** From the dates that can be read only one way, if they all agree. */
export async function inferDateOrder(
  all: AsyncIterable<Fields>,
  attributes: readonly Attribute[],
): Promise<DateOrder | undefined> {
  const dated = attributes.filter(({ type }) => type === "date");
  const shown = new Set<DateOrder | undefined>();
  for await (const fields of all) {
    shown.add(orderShownBy(toRow(fields).get("created")));
    for (const [header, cell] of dated.length > 0 ? Object.entries(fields) : []) {
      const isDated = dated.some((one) => one === attributeFor(attributes, header));
      shown.add(isDated ? orderShownBy(cell) : undefined);
    }
  }
  shown.delete(undefined);
  return shown.size === 1 ? [...shown][0] : undefined;
}

/**
 * Whether a column like `password` holds the passwords themselves. Beside a single hash, a word in it
 * may be a system's mark for "none", and would then open each account that has it.
 */
export async function holdsClearPasswords(all: AsyncIterable<Fields>): Promise<boolean> {
  let [passwords, likeDes] = [0, 0];
  for await (const fields of all) {
    const text = String(toRow(fields).get("password") ?? "").trim();
    if (text && (seemsHashed(text) || hasSalt(fields))) {
      return false;
    }
    passwords += Number(!isPlaceholder(text));
    likeDes += Number(hasShapeOfDes(text) && /.[A-Z]/.test(text));
  }
  // Few people choose such a password, and nearly every such hash has capitals in its middle.
  return likeDes === 0 || likeDes < passwords / 2;
}
