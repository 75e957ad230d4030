import * as z from "zod";
import { text } from "../../http/input/fields.ts";
import { toIsoTime } from "../../platform/clock.ts";

export const identifierFields = z.object({
  usernameOrEmail: text
    .optional()
    .describe("A username or an email address. Send this or one of the next two"),
  username: text.optional().describe("A username"),
  email: text.optional().describe("An email address"),
});

export function identifierIn(fields: z.output<typeof identifierFields>): string | undefined {
  return fields.usernameOrEmail ?? fields.username ?? fields.email;
}

export const expiringToken = z.object({ tokenValue: z.string(), expirationTime: z.iso.datetime() });

export function toExpiringToken(tokenValue: string, expiresAt: number | null): object {
  return { tokenValue, expirationTime: toIsoTime(expiresAt) };
}
