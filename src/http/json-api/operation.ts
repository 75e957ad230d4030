import type * as z from "zod";

/**
 * `client`: a backend's `clientID:secret`. `user`: a username and password. Both are Basic.
 * `backend`: an admin client's own token for Foyer's API.
 */
export type Credential = "token" | "backend" | "client" | "user" | "none";

export interface Response {
  description: string;
  schema?: z.ZodType;
  /** By default `application/json`. */
  type?: string;
}

/** A route as the OpenAPI document describes it, with the schemas that read its requests. */
export interface Operation {
  method: "GET" | "POST" | "PUT" | "DELETE";
  path: string;
  summary: string;
  /** Any one of them will do. */
  credentials?: Credential[];
  query?: z.ZodObject;
  body?: z.ZodObject;
  responses: Partial<Record<number | "4XX" | "5XX", Response>>;
}
