import { createAttribute } from "../../src/core/features/attributes/manage-attributes.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";

/** One of each type. Sign-up requires `team`, and only administrators edit `plan`. */
export const ATTRIBUTES = [
  { name: "team", label: "Team <b>{name}", editableBy: "person", signUp: "required" },
  { name: "news", label: "Newsletter", type: "boolean", editableBy: "person", signUp: "optional" },
  { name: "born", label: "Date of birth", type: "date", editableBy: "person" },
  { name: "seat_count", type: "number", editableBy: "person" },
  { name: "plan", label: "Plan", type: "choice", choices: ["Free", "Gold"] },
];

export async function defineAttributes({ core }, attributes = ATTRIBUTES) {
  for (const attribute of attributes) {
    await createAttribute(core, OPERATOR, attribute);
  }
}

/** What the database has for the account with this address. */
export async function storedValues({ db }, email) {
  const rows = await db("attribute_values")
    .join("accounts", "id", "account_id")
    .where({ email })
    .select("attribute_values.*");
  return Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)]));
}
