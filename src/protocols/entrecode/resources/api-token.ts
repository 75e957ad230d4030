import * as z from "zod";
import type { SignedIn } from "../../../core/flows/sign-in/sign-in.ts";
import type { Context } from "../../../http/context.ts";
import { toSeconds } from "../../../platform/clock.ts";

export const apiToken = z.object({
  jwt: z.string().describe("The token"),
  token: z.string().describe("The same as `jwt`"),
  accountID: z.guid().describe("The account's ID"),
  iat: z.int().describe("When the token was issued, in Unix seconds"),
  exp: z.int().describe("When it expires, in Unix seconds"),
});

export function sendApiToken(ctx: Context, { account, token }: SignedIn): void {
  ctx.status = 201;
  ctx.body = {
    jwt: token.value,
    token: token.value,
    accountID: account.uuid,
    iat: toSeconds(token.issuedAt),
    exp: token.expiresAt && toSeconds(token.expiresAt),
  };
}
