import type { Attribute } from "../core/model/attribute.ts";
import { attributeFor } from "./attribute-columns.ts";
import { ADDED_UP, columnFor } from "./columns.ts";
import { holdsHash } from "./values.ts";

const NAMED = 40;

function listOf(headers: string[]): string {
  const names = headers.slice(0, NAMED).map((name) => (holdsHash(name) ? "…" : name.slice(0, 80)));
  return [...names, ...(headers.length > NAMED ? ["…"] : [])].join(", ");
}

/** For a file of no known system, whose operator cannot know what is read. */
export function remarksOnColumns(headers: string[], attributes: readonly Attribute[]): string[] {
  const byMeaning = new Map<unknown, string[]>();
  for (const header of new Set(headers.filter(Boolean))) {
    const meaning = columnFor(header) ?? attributeFor(attributes, header);
    byMeaning.set(meaning, byMeaning.get(meaning) ?? []);
    byMeaning.get(meaning)?.push(header);
  }
  const unknown = byMeaning.get(undefined) ?? [];
  const rivals = [...byMeaning].flatMap(([meaning, all]) =>
    meaning && all.length > 1 && !ADDED_UP.some((one) => one === meaning) ? all : [],
  );
  return [
    ...(unknown.length > 0 ? [`These columns are not read: ${listOf(unknown)}`] : []),
    ...(rivals.length > 0
      ? [`These columns mean the same, so only one is read: ${listOf(rivals)}`]
      : []),
  ];
}
