import * as z from "zod";
import { clientDefinition } from "./client-definition.ts";
import { CLIENT_FIELDS, type ClientField, defaultOf } from "./client-fields.ts";

// The JSON Schema of the clients file, for editors. It is made from the parser's own schema.

export const CLIENTS_SCHEMA_PATH = "/clients.schema.json";

const VARIABLE = { type: "string", pattern: "\\$\\{\\w+\\}" };

export function clientsSchema(): object {
  const { $schema, ...client } = z.toJSONSchema(clientDefinition, {
    target: "draft-07",
    io: "input",
  });
  const properties = { ...client.properties, keepSecret: { type: "boolean" } };
  const list = { $ref: "#/definitions/clients" };
  return {
    $schema,
    title: "Foyer's clients file",
    anyOf: [
      list,
      {
        type: "object",
        properties: { $schema: { type: "string" }, clients: list },
        required: ["clients"],
        additionalProperties: false,
      },
    ],
    definitions: {
      clients: {
        type: "array",
        items: { ...client, properties: described(Object(allowingVariables(properties))) },
      },
    },
  };
}

type Properties = Record<string, z.core.JSONSchema._JSONSchema>;

/** Gives each field its description and default. The manual's links lead nowhere from an editor. */
function described(properties: Properties, prefix = ""): Properties {
  const entries = Object.entries(properties).map(([key, schema]) => {
    const field = `${prefix}${key}` as ClientField;
    const description = CLIENT_FIELDS[field].text.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
    const { anyOf, ...others } = Object(schema) as z.core.JSONSchema.JSONSchema;
    const choices = anyOf?.map((one) =>
      field === "config" && one.properties
        ? { ...one, properties: described(one.properties, "config.") }
        : one,
    );
    return [key, { description, default: defaultOf(field), ...others, anyOf: choices }];
  });
  return Object.fromEntries(entries);
}

/** What a text with `${NAME}` in it will be is not known until the file is loaded. */
function allowingVariables(schema: unknown): unknown {
  if (Array.isArray(schema)) {
    return schema.map(allowingVariables);
  }
  if (typeof schema !== "object" || schema === null) {
    return schema;
  }
  if ("type" in schema && schema.type === "string" && ("pattern" in schema || "enum" in schema)) {
    return { anyOf: [schema, VARIABLE] };
  }
  return Object.fromEntries(
    Object.entries(schema).map(([key, part]) => [key, allowingVariables(part)]),
  );
}
