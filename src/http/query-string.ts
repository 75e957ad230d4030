export type QueryParameters = Record<string, string | undefined>;

/**
 * Adds parameters to a URL. Its own query and fragment stay as they are, to the byte, but for
 * keys that are set here. A space becomes `%20`, which every parser reads alike.
 */
export function withQuery(address: string, parameters: QueryParameters): string {
  const [, path = "", query = "", fragment = ""] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(address) ?? [];
  const added = Object.entries(parameters).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${encodeURIComponent(value)}`],
  );
  const keyOf = (pair: string): string | undefined => pair.split("=", 1)[0];
  const addedKeys = new Set(added.map(keyOf));
  const kept = query.split("&").filter((pair) => pair !== "" && !addedKeys.has(keyOf(pair)));

  const pairs = [...kept, ...added].join("&");
  return `${path}${pairs && `?${pairs}`}${fragment}`;
}
