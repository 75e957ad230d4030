import * as z from "zod";
import { type ApiScope, OPENID_SCOPES, type ResourceAccess } from "./client.ts";
import { either, printable, resourceUri, text } from "./definition-values.ts";

// The keys with which a client is an API, or uses one, as they are written.

export const MAX_SCOPES = 200;

/** RFC 6749, 3.3. */
const scopeName = text
  .regex(
    /^[!#-[\]-~]{1,100}$/,
    "must be 1 to 100 ASCII characters, without a space, a double quote or a backslash",
  )
  .refine(
    (name) => !OPENID_SCOPES.includes(name),
    "is a scope of OpenID Connect; choose another name",
  );

const label = printable
  .max(200, "must have at most 200 characters")
  .refine((words) => words === "" || words.trim() !== "", "must not be blank");

/** With a stray space it would match no account's, and nobody would see why. */
const permission = label.refine(
  (name) => name === name.trim(),
  "must not begin or end with a space",
);

const scopeShape = { label, permission: permission.nullish() };

export const SCOPE_KEYS: string[] = Object.keys(scopeShape);

const scope = either(
  (value) => typeof value === "string",
  label,
  z.strictObject(
    scopeShape,
    'must be a label in double quotes, or an object like { "label": "Refund orders", "permission": "refunds" }',
  ),
);

/** zod reports a wrong key as a whole, without its cause. */
const causeOr =
  (otherwise: string) =>
  (issue: z.core.$ZodRawIssue): string | undefined =>
    issue.code === "invalid_key" ? issue.issues[0]?.message : otherwise;

export const scopesDefinition = z.preprocess(
  (value, context) => {
    // zod would drop it in silence.
    if (Object.hasOwn(Object(value), "__proto__")) {
      const message = "cannot be the name of a scope";
      context.issues.push({ code: "custom", path: ["__proto__"], message, input: value });
    }
    return value;
  },
  z
    .record(scopeName, scope, {
      error: causeOr('must be an object, like { "orders:read": "See your orders" }'),
    })
    .refine(
      (all) => Object.keys(all).length <= MAX_SCOPES,
      `must have at most ${MAX_SCOPES} scopes`,
    ),
);

export const resourcesDefinition = either(
  Array.isArray,
  z.array(resourceUri),
  z.record(
    resourceUri,
    either(
      (value) => value === true,
      z.literal(true),
      z.array(scopeName, "must be a list of scopes in [ ], or true for all"),
    ),
    { error: causeOr("must be a list of URIs, or an object that lists the scopes for each") },
  ),
);

type WrittenScopes = z.output<typeof scopesDefinition>;
type WrittenResources = z.output<typeof resourcesDefinition>;

export function toScopes(written: WrittenScopes): ApiScope[] {
  return Object.entries(written).map(([name, one]) =>
    typeof one === "string"
      ? { name, label: one, permission: undefined }
      : { name, label: one.label, permission: one.permission ?? undefined },
  );
}

export function toWrittenScopes(scopes: ApiScope[]): WrittenScopes {
  return Object.fromEntries(
    scopes.map(({ name, label, permission }) => [name, permission ? { label, permission } : label]),
  );
}

export function toResources(written: WrittenResources): ResourceAccess[] {
  return Array.isArray(written)
    ? written.map((resource) => ({ resource, scopes: undefined }))
    : Object.entries(written).map(([resource, scopes]) => ({
        resource,
        scopes: scopes === true ? undefined : scopes,
      }));
}

export function toWrittenResources(resources: ResourceAccess[]): WrittenResources {
  return resources.some(({ scopes }) => scopes)
    ? Object.fromEntries(resources.map(({ resource, scopes }) => [resource, scopes ?? true]))
    : resources.map(({ resource }) => resource);
}
