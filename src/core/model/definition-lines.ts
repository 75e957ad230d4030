import type { ApiScope, ResourceAccess } from "./client.ts";
import type { DefinitionError } from "./client-definition.ts";

// `scopes` and `resources` as lines of text, for a form's field and a command's options alike. Only
// the notation is checked here. The definition's schema judges the values.

/** A key as it would stand in the clients file, and what kept a line out of it. */
export interface ReadLines {
  written: object | undefined;
  mistakes: DefinitionError[];
}

/** Where a mistake in a permission's line is. It is no key of a definition. */
export const SCOPE_PERMISSIONS = "scopePermissions";

/** After a resource, for none of its scopes. No scope's name has a quote. */
const NO_SCOPES = '""';

const TWICE = "is given twice";

/** From lines like `orders:refund = Refund orders`, and like `orders:refund = refunds`. */
export function readScopeLines(labelLines: string[], permissionLines: string[]): ReadLines {
  const mistakes: DefinitionError[] = [];
  const labels = readPairs(labelLines, "scopes", "orders:read = See your orders", mistakes);
  const example = "orders:refund = refunds";
  const permissions = readPairs(permissionLines, SCOPE_PERMISSIONS, example, mistakes);
  for (const item of [...permissions.keys()].filter((name) => !labels.has(name))) {
    mistakes.push({ path: [SCOPE_PERMISSIONS], item, cause: "is not among this API's scopes" });
  }
  const entries = [...labels].map(([name, label]) => [
    name,
    { label, permission: permissions.get(name) },
  ]);
  return { written: entries.length > 0 ? Object.fromEntries(entries) : undefined, mistakes };
}

function readPairs(
  lines: string[],
  key: string,
  example: string,
  mistakes: DefinitionError[],
): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const line of lines.map((one) => one.trim())) {
    // With a space before the sign, the name may hold one too.
    const [, name, value] = /^(\S+)\s+=(.+)$/s.exec(line) ?? /^([^=]+)=(.+)$/s.exec(line) ?? [];
    if (!name || !value) {
      mistakes.push({ path: [key], item: line, cause: `must be like "${example}"` });
    } else if (pairs.has(name)) {
      mistakes.push({ path: [key], item: name, cause: TWICE });
    } else {
      pairs.set(name, value.trim());
    }
  }
  return pairs;
}

export function toScopeLines(scopes: ApiScope[]): { labels: string[]; permissions: string[] } {
  return {
    labels: scopes.map(({ name, label }) => `${name} = ${label}`),
    permissions: scopes.flatMap(({ name, permission }) =>
      permission ? [`${name} = ${permission}`] : [],
    ),
  };
}

/** From lines like `https://api.example/orders orders:read`. Without a scope, it stands for all. */
export function readResourceLines(lines: string[]): ReadLines {
  const mistakes: DefinitionError[] = [];
  const resources = new Map<string, string[] | true>();
  for (const line of lines) {
    const [item = "", ...scopes] = line.trim().split(/\s+/);
    if (resources.has(item)) {
      mistakes.push({ path: ["resources"], item, cause: `${TWICE}; put all its scopes after one` });
    }
    resources.set(item, scopes.length === 0 || scopes.filter((scope) => scope !== NO_SCOPES));
  }
  return { written: resources.size > 0 ? Object.fromEntries(resources) : undefined, mistakes };
}

export function toResourceLines(resources: ResourceAccess[]): string[] {
  return resources.map(({ resource, scopes }) =>
    [resource, ...(scopes?.length === 0 ? [NO_SCOPES] : (scopes ?? []))].join(" "),
  );
}

/** Which of a key's lines a mistake is in, as they have no numbers. Undefined if it has only one. */
export function itemAt(written: object, { path, item }: DefinitionError): string | undefined {
  const [key, ...inside] = path[0] === "config" ? path.slice(1) : path;
  if (item !== undefined || inside.length === 0) {
    return item;
  }
  if (key === "jwks") {
    return inside.join(".");
  }
  const value = path.reduce((part, step) => Object(part)[step], written as unknown);
  return typeof path.at(-1) === "number" ? String(value) : String(inside[0]);
}

/** The key, or the kind of line, that a mistake is in. */
export function keyAt(path: DefinitionError["path"]): string {
  if (path[0] === "scopes" && path[2] === "permission") {
    return SCOPE_PERMISSIONS;
  }
  return String(path[path[0] === "config" ? 1 : 0]);
}
