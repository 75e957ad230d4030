import type { RetentionRule } from "../core.ts";

export function olderThan(column: string, age: number): RetentionRule {
  return (rows, now) => rows.where(column, "<", now - age);
}
