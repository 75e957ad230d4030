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
  for (const pair of text.split("&")) {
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

function decode(encoded: string): string | undefined {
  try {
    return decodeURIComponent(encoded.replaceAll("+", " "));
  } catch {
    return undefined;
  }
}
