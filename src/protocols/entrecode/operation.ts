import type * as z from "zod";
import type { Operation, Response } from "../../http/json-api/operation.ts";
import { problemSchema } from "./problems.ts";

// What every route of the protocol shares in the OpenAPI document.

export type Details = Omit<Operation, "method" | "path" | "summary">;

const problem: Response = {
  description: "An error, as problem details",
  schema: problemSchema,
  type: "application/problem+json",
};
export const noContent: Response = { description: "Done. There is no body" };

export const json = (description: string, schema: z.ZodType): Response => ({ description, schema });
export const hal = (description: string, schema: z.ZodType): Response => ({
  ...json(description, schema),
  type: "application/hal+json",
});

/** Describes fields whose schemas this API shares with the pages, in the words that fit it. */
export function described<Schema extends z.ZodObject>(
  fields: Schema,
  descriptions: Partial<Record<keyof Schema["shape"], string>>,
): z.ZodObject {
  const shape = Object.entries(descriptions).map(([name, description]) => [
    name,
    fields.shape[name].describe(description),
  ]);
  return fields.extend(Object.fromEntries(shape));
}

export function operation(route: string, summary: string, details: Details): Operation {
  const [method, path = ""] = route.split(" ") as [Operation["method"], string];
  const responses = { ...details.responses, "4XX": problem, "5XX": problem };
  return { ...details, method, path, summary, responses };
}
