import { isUtf8 } from "node:buffer";

/** Values as they came, not yet checked. A repeated key holds a list. */
export type Parameters = ReadonlyMap<string, unknown>;

/** Stands in for a value that is not UTF-8. No schema accepts it. */
const UNDECODABLE = Symbol("undecodable");

/** Query keys match in any letter case. */
export function parseQuery(query: string): Parameters {
  return parsePairs(query, (key) => key.toLowerCase());
}

export function parseForm(form: string): Parameters {
  return parsePairs(form, (key) => key);
}

/**
 * URLSearchParams would turn every byte that is not UTF-8 into U+FFFD, and so make different
 * passwords equal.
 */
function parsePairs(text: string, normalizeKey: (key: string) => string): Parameters {
  const parameters = new Map<string, unknown>();
  for (const pair of text === "" ? [] : text.split("&")) {
    const [encodedKey = "", ...encodedValue] = pair.split("=");
    const key = normalizeKey(decode(encodedKey) ?? encodedKey);
    const value = decode(encodedValue.join("=")) ?? UNDECODABLE;
    const earlier = parameters.get(key);
    if (Array.isArray(earlier)) {
      earlier.push(value);
    } else if (key !== "") {
      parameters.set(key, earlier === undefined ? value : [earlier, value]);
    }
  }
  return parameters;
}

/** Not by `decodeURIComponent`, which would throw for each of a request's thousands of faulty pairs. */
function decode(encoded: string): string | undefined {
  const spaced = encoded.replaceAll("+", " ");
  if (!spaced.includes("%")) {
    return spaced;
  }
  if (/%(?![\da-f]{2})/i.test(spaced)) {
    return undefined;
  }
  const binary = Buffer.from(spaced)
    .toString("latin1")
    .replace(/%../g, (escaped) => String.fromCharCode(Number.parseInt(escaped.slice(1), 16)));
  const bytes = Buffer.from(binary, "latin1");
  return isUtf8(bytes) ? bytes.toString() : undefined;
}
