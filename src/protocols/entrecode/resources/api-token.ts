import * as z from "zod";
import type { SignedIn } from "../../../core/flows/sign-in/sign-in.ts";
import type { Context } from "../../../http/context.ts";
import { toSeconds } from "../../../platform/clock.ts";

export const apiToken = z.object({
  jwt: z.string(),
  token: z.string(),
  accountID: z.guid(),
  iat: z.int(),
  exp: z.int(),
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
