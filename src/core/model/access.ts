/** Scopes by what they are for: `openid`, or the resource of an API. An API may have none. */
export type Access = Record<string, string[]>;

/** No resource, as it is no URI. */
export const IDENTITY = "openid";

/** What both have. */
export function narrowAccess(access: Access, to: Access): Access {
  return Object.fromEntries(
    Object.entries(access).flatMap(([target, scopes]) => {
      const others = to[target];
      return others ? [[target, scopes.filter((scope) => others.includes(scope))]] : [];
    }),
  );
}

export function joinAccess(one: Access, other: Access): Access {
  return Object.fromEntries(
    Object.keys({ ...one, ...other }).map((target) => [
      target,
      [...new Set([...(one[target] ?? []), ...(other[target] ?? [])])],
    ]),
  );
}

export function coversAccess(given: Access, wanted: Access): boolean {
  return Object.entries(wanted).every(
    ([target, scopes]) => given[target] && scopes.every((scope) => given[target]?.includes(scope)),
  );
}
