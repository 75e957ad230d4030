import * as z from "zod";
import { answerFields, captchaField, inviteField } from "../../../src/http/input/sign-in-fields.ts";
import { pagingFields } from "../../../src/protocols/entrecode/resources/lists.ts";
import { table } from "./generated.ts";

// Turns the definitions behind /openapi.json into Markdown.

/** The manual explains these once, and each route only names them. */
export const COMMON_FIELDS = { ...answerFields.shape, ...inviteField.shape, ...captchaField.shape };

const AUTHENTICATION = {
  token: "an access token as `Authorization: Bearer`",
  client: "a client's ID and secret as HTTP Basic",
  user: "the username and password as HTTP Basic",
};

/** A longer list of values has a page of its own. */
const MAX_VALUES = 15;

const FORMATS = { "date-time": "time", date: "date", uuid: "UUID" };

const code = (text) => `\`${text}\``;
const codes = (texts) => texts.map(code).join(", ");
const shapeOf = (properties) => code(`{${Object.keys(properties).join(", ")}}`);
const sentence = (text) => (text.endsWith(".") ? text : `${text}.`);
const wrap = (text) => text.replace(/(.{1,110})(?: |$)/g, "$1\n").trimEnd();
const jsonSchemaOf = (schema) => z.toJSONSchema(schema, { io: "input" });

export const routeOf = ({ method, path }) => `${method} ${path}`;

const alternativesOf = (field) => field.anyOf?.flatMap(alternativesOf) ?? [field];

function typeOf(field) {
  const names = alternativesOf(field).flatMap(({ type, format, items, properties = {} }) => {
    if (items) {
      return Object.keys(items.properties ?? {}).length > 0 ? `list of ${typeOf(items)}` : "list";
    }
    return Object.keys(properties).length > 0 ? shapeOf(properties) : (FORMATS[format] ?? type);
  });
  // For the sake of forms, a boolean may also be sent as a string.
  const shown = names.filter((name) => name !== "string" || !names.includes("boolean"));
  return [...new Set(shown)].join(" or ");
}

function descriptionOf(name, field) {
  if (!field.description) {
    throw new Error(`The field ${name} needs a .describe() for the manual and /openapi.json`);
  }
  const values = alternativesOf(field).flatMap((one) => one.enum ?? []);
  return [
    sentence(field.description),
    values.length > 0 && values.length <= MAX_VALUES && `One of ${codes(values)}.`,
    field.default !== undefined && `The default is ${code(field.default)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The required fields come first, and `isInput` marks them. */
export function fieldTable(heading, schema, { without = [], isInput = false } = {}) {
  const { properties, required = [] } = jsonSchemaOf(schema);
  const rows = Object.entries(properties)
    .filter(([name]) => !without.includes(name))
    .sort(([one], [other]) => required.includes(other) - required.includes(one))
    .map(([name, field]) => [
      code(name) + (isInput && required.includes(name) ? " (required)" : ""),
      typeOf(field),
      descriptionOf(name, field),
    ]);
  return rows.length > 0 ? table([heading, "Type", "Description"], rows) : undefined;
}

const sharedWith = (shared, schema) =>
  Object.keys(shared).filter((name) => schema?.shape[name] === shared[name]);

/** Required IDs, which the route's line shows and which need no words. */
function idsIn(query) {
  const { properties, required = [] } = jsonSchemaOf(query ?? z.object({}));
  return required.filter((name) => !properties[name].description);
}

function requestOf(
  { query, body, credentials = ["none"] },
  { hasOwnAuthentication, bodiesElsewhere, explainedOnce = [] },
) {
  const common = [...sharedWith(COMMON_FIELDS, query), ...sharedWith(COMMON_FIELDS, body)];
  const paging = [...sharedWith(pagingFields.shape, query), "_list"];
  const options = (more) => ({ without: [...common, ...explainedOnce, ...more], isInput: true });
  const schemes = credentials.map((name) => AUTHENTICATION[name]).join(", or ");
  return [
    hasOwnAuthentication && !credentials.includes("none") && wrap(`Send ${schemes}.`),
    query && fieldTable("Query parameter", query, options([...paging, ...idsIn(query)])),
    body && !bodiesElsewhere && fieldTable("Body field", body, options([])),
    common.length > 0 && wrap(`[Common fields](login-apis.md#common-fields): ${codes(common)}.`),
  ];
}

/** A body gets a table if all its fields are described, and else only their names. */
function responseOf([status, { description, schema }], resources) {
  const line = (body = "") => wrap(`Response ${status}${body}: ${sentence(description)}`);
  const { properties = {}, additionalProperties } = schema ? jsonSchemaOf(schema) : {};
  const fields = Object.values(properties);
  if (
    fields.length === 0 ||
    additionalProperties ||
    properties._links ||
    resources.includes(schema)
  ) {
    return [line()];
  }
  return fields.every((field) => field.description)
    ? [line(), fieldTable("Response field", schema)]
    : [line(` with ${shapeOf(properties)}`)];
}

/**
 * One section for routes that do the same. `all` are the API's operations: an error that several
 * of them share is left to the page. So are `resources`, which have tables of their own.
 */
export function section(operations, { all, resources = [], ...options }) {
  const [first] = operations;
  const ids = idsIn(first.query).map((name) => `${name}=…`);
  const routes = operations.map(
    (one) => routeOf(one) + (ids.length > 0 ? `?${ids.join("&")}` : ""),
  );
  const isShared = (response) =>
    all.filter(({ responses }) => Object.values(responses).includes(response)).length > 1;
  const responses = Object.entries(first.responses).filter(
    ([status, response]) => status < 400 || (!status.endsWith("XX") && !isShared(response)),
  );
  return [
    `### ${first.summary}`,
    routes.map(code).join(routes.length > 2 ? ", " : " or "),
    ...requestOf(first, options),
    ...responses.flatMap((response) => responseOf(response, resources)),
  ]
    .filter(Boolean)
    .join("\n\n");
}
