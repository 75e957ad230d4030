import * as z from "zod";
import { packageVersion } from "../../platform/package-files.ts";
import type { PublicUrl } from "../../platform/settings/public-url.ts";
import { createRouter, type Middleware, mount } from "../context.ts";
import type { Operation, Response } from "./operation.ts";

const SECURITY_SCHEMES = {
  token: { type: "http", scheme: "bearer", description: "An access token of any of these APIs" },
  backend: {
    type: "http",
    scheme: "bearer",
    description:
      "An admin client's own token, with this server as its resource. GET takes the scope read or write, and all else write.",
  },
  client: { type: "http", scheme: "basic", description: "A client's clientID and secret" },
  user: { type: "http", scheme: "basic", description: "A username or address, and its password" },
};

/** Serves one document for the operations of all protocols, each under its name as a tag. */
export function serveOpenApi(url: PublicUrl, protocols: Record<string, Operation[]>): Middleware {
  let document: object | undefined;
  const router = createRouter();
  router.get("/openapi.json", (ctx) => {
    document ??= toDocument(url, protocols);
    ctx.body = document;
  });
  return mount(router);
}

function toDocument(url: PublicUrl, protocols: Record<string, Operation[]>): object {
  const paths: Record<string, object> = {};
  for (const [tag, operations] of Object.entries(protocols)) {
    for (const operation of operations) {
      const { path, method } = operation;
      paths[path] = { ...paths[path], [method.toLowerCase()]: describe(operation, tag) };
    }
  }
  return {
    openapi: "3.1.0",
    info: { title: "Foyer", version: packageVersion() },
    servers: [{ url: url.base }],
    tags: Object.keys(protocols).map((name) => ({ name })),
    paths,
    components: { securitySchemes: SECURITY_SCHEMES },
  };
}

function describe(operation: Operation, tag: string): object {
  const { method, path, summary, credentials = ["none"], query, body, responses } = operation;
  const described = Object.entries(responses).map(([status, response]) => [
    status,
    response && describeResponse(response),
  ]);
  return {
    operationId: `${method.toLowerCase()}${path.replace(/\W+/g, "_")}`,
    tags: [tag],
    summary,
    security: credentials.map((name) => (name === "none" ? {} : { [name]: [] })),
    parameters: query && describeQuery(query),
    requestBody: body && describeBody(body),
    responses: Object.fromEntries(described),
  };
}

function describeQuery(query: z.ZodObject): object[] {
  const { properties = {}, required = [] } = toSchema(query);
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: "query",
    required: required.includes(name),
    schema,
  }));
}

function describeBody(body: z.ZodObject): object {
  const schema = toSchema(body);
  return {
    required: schema.required !== undefined,
    content: { "application/json": { schema }, "application/x-www-form-urlencoded": { schema } },
  };
}

function describeResponse({ description, schema, type = "application/json" }: Response): object {
  // As input, an object allows further fields, so that a client made from this outlives a release.
  return { description, content: schema && { [type]: { schema: toSchema(schema) } } };
}

function toSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return rest;
}
