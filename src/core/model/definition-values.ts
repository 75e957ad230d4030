import { createPublicKey, type JsonWebKey } from "node:crypto";
import * as z from "zod";
import { parseWebUrl } from "../../platform/settings/public-url.ts";
import { hasPrivateScheme } from "./redirect-uri.ts";

// The kinds of value in a client's definition. Each error continues a sentence that names the key.

export const NO_LIST = "must be a list in [ ]";
export const NO_OBJECT = "must be an object in { }";

export const text = z.string({
  error: ({ input }) => (input === undefined ? "is missing" : "must be a string in double quotes"),
});

export const printable = text
  .min(1, "must not be empty")
  .refine((value) => !/[\p{Cc}\p{Cs}]/u.test(value), "must not contain control characters");

export const flag = z.boolean("must be true or false, without quotes").nullish();

const uri = printable.max(2000, { error: "must have at most 2000 characters", abort: true });
const hasNoFragment = (value: string): boolean => !value.includes("#");
const NO_FRAGMENT = "must have no fragment (#)";
const NO_URL = "must be a full http or https URL, like https://app.example/signed-in";

export const webUrl = uri.refine((value) => parseWebUrl(value) !== undefined, {
  error: NO_URL,
  abort: true,
});

export const endpointUrl = webUrl.refine(hasNoFragment, NO_FRAGMENT);

export const origin = webUrl
  .refine(
    (value) => new URL(value).href === `${new URL(value).origin}/` && !value.includes("*"),
    "must be an origin without a path or wildcard, like https://www.app.example",
  )
  .transform((value) => new URL(value).origin);

export const redirectUri = uri
  .refine((value) => parseWebUrl(value) !== undefined || hasPrivateScheme(value), {
    error: `${NO_URL}, or use a native app's custom scheme, like com.example.app:/back`,
    abort: true,
  })
  .refine(hasNoFragment, NO_FRAGMENT);

export const MAX_RESOURCE_LENGTH = 500;

/** RFC 8707, 2. */
export const resourceUri = printable
  .max(MAX_RESOURCE_LENGTH, {
    error: `must have at most ${MAX_RESOURCE_LENGTH} characters`,
    abort: true,
  })
  .refine(
    (value) =>
      /^[!-~]+$/.test(value) &&
      (parseWebUrl(value) !== undefined || hasPrivateScheme(value) || /^urn:\w/i.test(value)),
    { error: "must be a full URI in ASCII, like https://api.example/orders", abort: true },
  )
  .refine(hasNoFragment, NO_FRAGMENT);

export const MAX_KEYS = 10;

/** RFC 7518, 6. */
const PRIVATE_MEMBERS = ["d", "p", "q", "dp", "dq", "qi", "oth", "k"];
const LIST_MEMBERS = ["x5c", "key_ops"];

const texts = z.array(text.min(1));
const member = z.union([text, z.number(), z.boolean(), z.null(), texts]);

const publicKey = z.looseObject({ kty: text }, NO_OBJECT).superRefine((key, context) => {
  const message = faultOfKey(key);
  if (message) {
    context.addIssue({ code: "custom", message });
  }
});

/** RFC 7517, 5. */
export const keySet = z.object(
  {
    keys: z
      .array(publicKey, 'must be a list in [ ]; a key set looks like { "keys": [ … ] }')
      .min(1, "must contain at least one key")
      .max(MAX_KEYS, `must contain at most ${MAX_KEYS} keys`),
  },
  'must be a key set, like { "keys": [ … ] }',
);

function faultOfKey(key: Record<string, unknown>): string | undefined {
  if (PRIVATE_MEMBERS.some((name) => name in key)) {
    return "is a private key; give only the public one";
  }
  const odd = Object.keys(key).find(
    (name) => !(LIST_MEMBERS.includes(name) ? texts : member).safeParse(key[name]).success,
  );
  if (odd) {
    return `must have ${LIST_MEMBERS.includes(odd) ? "a list of strings" : "a string, number or boolean"} as its ${JSON.stringify(odd)}`;
  }
  if (JSON.stringify(key).length > 8000) {
    return "must have at most 8000 characters";
  }
  const wrong = ["kid", "alg", "use"].find(
    (name) => name in key && !text.min(1).safeParse(key[name]).success,
  );
  if (wrong) {
    return `must have a string as its ${wrong}, or leave it out`;
  }
  try {
    const made = createPublicKey({ key: key as JsonWebKey, format: "jwk" });
    if (key.kty !== "RSA") {
      return ["P-256", "Ed25519"].includes(String(key.crv)) ? undefined : NO_KEY;
    }
    const bits = made.asymmetricKeyDetails?.modulusLength ?? 0;
    return bits >= 2048 ? undefined : `must have at least 2048 bits, and has ${bits}`;
  } catch {
    return NO_KEY;
  }
}

const NO_KEY = "must be a public RSA, P-256 or Ed25519 key as a JWK";

/** One of two shapes, chosen by the value, so that a mistake inside it keeps its place and cause. */
export function either<One extends z.ZodType, Other extends z.ZodType>(
  isOne: (value: unknown) => boolean,
  one: One,
  other: Other,
): z.ZodType<z.output<One> | z.output<Other>> {
  const { $schema: _, ...described } = z.toJSONSchema(z.union([one, other]), {
    io: "input",
    target: "draft-04",
  });
  return z
    .unknown()
    .meta(described)
    .transform((value, context) => {
      const parsed = (isOne(value) ? one : other).safeParse(value);
      // One by one, as there can be more than a call takes arguments.
      for (const issue of parsed.error?.issues ?? []) {
        context.issues.push(issue as z.core.$ZodRawIssue);
      }
      return parsed.success ? parsed.data : z.NEVER;
    });
}
