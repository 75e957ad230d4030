import { type Command, Option } from "commander";
import type { Client } from "../core/model/client.ts";
import { toDefinition } from "../core/model/client-definition.ts";
import { readScopeLines, SCOPE_PERMISSIONS, toScopeLines } from "../core/model/definition-lines.ts";
import { clientOptions, toWrittenClient } from "./client-options.ts";

// `foyer client update` takes the options of `create`. Each has an opposite, which restores the default.

const IN_CONFIG = ["tokenMethod", "disableStrategies"];

export function addUpdateOptions(command: Command): void {
  for (const option of Object.values(clientOptions())) {
    const name = option.name().replace(/^no-/, "");
    const pair = option.negate
      ? [new Option(`--${name}`).hideHelp(), option]
      : [option, new Option(`--no-${name}`).hideHelp()];
    // In this order, commander gives neither a default.
    for (const one of pair) {
      command.addOption(one);
    }
  }
}

/** The keys that the options name. Commander has `false` for an opposite. */
export function namedKeys(given: Record<string, unknown>): Map<string, unknown> {
  const values = Object.entries(clientOptions()).map(
    ([key, option]) => [key, given[option.attributeName()]] as const,
  );
  return new Map(values.filter(([, value]) => value !== undefined));
}

/** The whole definition, in which a key that no option names stays as it is. */
export function toUpdatedClient(client: Client, given: Record<string, unknown>): object {
  const named = namedKeys(given);
  const options = clientOptions();
  const withoutOpposites = Object.entries(given).filter(
    ([name, value]) => value !== false || name === options.manageAccount.attributeName(),
  );
  const { labels, permissions } = scopeLinesAfter(client, named);
  const edits: Record<string, unknown> = {
    ...toWrittenClient({
      ...Object.fromEntries(withoutOpposites),
      [options.scopes.attributeName()]: labels,
      [options[SCOPE_PERMISSIONS].attributeName()]: permissions,
    }),
  };

  const stored = toDefinition(client);
  const written: Record<string, unknown> = { ...stored };
  const config: Record<string, unknown> = { ...stored.config };
  if (named.get("resource") === false) {
    // They would only stand in the way.
    Object.assign(written, { scopes: null, accessTokenLifetime: null, thirdPartyAccess: null });
  }
  for (const key of named.keys()) {
    if (IN_CONFIG.includes(key)) {
      config[key] = Object(edits.config)[key];
    } else {
      const target = key === SCOPE_PERMISSIONS ? "scopes" : key;
      written[target] = edits[target];
    }
  }
  return { ...written, config };
}

/** A scope that stays keeps its permission, so that new words for it do not open it to everybody. */
function scopeLinesAfter(
  { scopes }: Client,
  named: Map<string, unknown>,
): { labels: string[]; permissions: string[] } {
  const linesOf = (key: string, otherwise: string[]): string[] =>
    named.has(key) ? [named.get(key) || []].flat().map(String) : otherwise;
  const labels = linesOf("scopes", toScopeLines(scopes).labels);
  const names = Object.keys(readScopeLines(labels, []).written ?? {});
  const staying = scopes.filter(({ name }) => names.includes(name));
  return { labels, permissions: linesOf(SCOPE_PERMISSIONS, toScopeLines(staying).permissions) };
}
