import { test } from "vitest";
import { clientOptions } from "../../../src/cli/client-options.ts";
import { CLIENT_FIELDS, defaultOf } from "../../../src/core/model/client-fields.ts";
import { clientsSchema } from "../../../src/core/model/clients-schema.ts";
import { code, expectCurrent, expectGenerated, table } from "./generated.ts";

const { properties } = clientsSchema().definitions.clients.items;
const TYPES = { array: "list", integer: "number" };

function typeOf(field) {
  const [outer, inner] = field.split(".");
  const schema = inner ? properties[outer].anyOf[0].properties[inner] : properties[outer];
  const typesIn = ({ anyOf, type }) => anyOf?.flatMap(typesIn) ?? type;
  const types = new Set([typesIn(schema)].flat().filter((type) => type !== "null"));
  return [...types].map((type) => TYPES[type] ?? type).join(" or ");
}

function row([field, { text, unset = "" }]) {
  const option = clientOptions()[field.replace("config.", "")]?.long;
  const value = defaultOf(field);
  return [
    code(field),
    typeOf(field),
    value === undefined ? unset : code(value),
    option ? `${text} Option: ${code(option)}.` : text,
  ];
}

test("docs/reference/clients.md has every field", () => {
  const fields = Object.entries(CLIENT_FIELDS);
  const parts = fields.map(([, { group }]) => {
    const rows = fields.filter(([, one]) => one.group === group).map(row);
    return [group, table(["Field", "Type", "Default", "Description"], rows)];
  });
  expectGenerated("docs/reference/clients.md", Object.fromEntries(parts));
});

test("clients.schema.json is what foyer client schema prints", () => {
  expectCurrent("clients.schema.json", `${JSON.stringify(clientsSchema(), null, 2)}\n`);
});
