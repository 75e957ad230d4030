import * as z from "zod";
import type { Account } from "./account.ts";

// What the parts of a line of `foyer export` are made of.

export const exportedText: z.ZodString = z
  .string()
  .max(2000)
  .refine((value) => value.isWellFormed() && !value.includes("\0"));

export const exportedTime: z.ZodISODateTime = z.iso.datetime();

export const exportedCount: z.ZodInt = z.int().min(0);

export function orNull<Type extends z.ZodType>(type: Type): z.ZodDefault<z.ZodNullable<Type>> {
  return type.nullable().default(null);
}

export function exportedList<Type extends z.ZodType>(type: Type): z.ZodDefault<z.ZodArray<Type>> {
  return z.array(type).max(1000).default([]);
}

export function fromIsoTime(iso: string | null | undefined): number | null {
  return iso ? Date.parse(iso) : null;
}

/** Picks an account's rows. They are sorted here, as the two databases sort text differently. */
export function byAccount<Row extends { accountId: number }>(
  rows: Row[],
  sortKey: keyof Row,
): (account: Account) => Row[] {
  const lists = new Map<number, Row[]>();
  for (const row of rows.toSorted((one, other) => (one[sortKey] < other[sortKey] ? -1 : 1))) {
    lists.set(row.accountId, [...(lists.get(row.accountId) ?? []), row]);
  }
  return ({ id }) => lists.get(id) ?? [];
}
