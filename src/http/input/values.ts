import * as z from "zod";
import { isName, MAX_NAME_LENGTH } from "../../core/model/name.ts";
import { MAX_PERMISSION_LENGTH, MAX_PERMISSIONS } from "../../core/model/permissions.ts";
import { DAY } from "../../platform/clock.ts";
import { text } from "./fields.ts";

export const id: z.ZodType<string, string> = z.string().toLowerCase().pipe(z.guid());

export const accountName: z.ZodString = text.trim().max(MAX_NAME_LENGTH).refine(isName);

/** A form sends a list of one as a plain value. */
export const permissionList: z.ZodType<string[]> = z.preprocess(
  (value) => (typeof value === "string" ? [value] : value),
  z.array(text.min(1).max(MAX_PERMISSION_LENGTH)).max(MAX_PERMISSIONS),
);

/** Queries and forms send numbers as text. */
export function wholeNumber(min: number, max: number): z.ZodType<number> {
  return z.preprocess(
    (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
    z.number().min(min).max(max).int(),
  );
}

/** ISO 8601. A bare date stands for the start or the end of that day, in UTC. */
export function instant(ofBareDate: "start" | "end"): z.ZodType<number> {
  const intoDay = ofBareDate === "end" ? DAY - 1 : 0;
  return z.union([
    z.iso.datetime({ offset: true }).transform(Date.parse),
    z.iso.date().transform((date) => Date.parse(date) + intoDay),
  ]);
}

/** The room that text takes where it is stored as JSON, in which a control character has six bytes. */
export function storedBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) - '""'.length;
}
