import * as z from "zod";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import type { Account } from "../../core/model/account.ts";
import { holdsAdminPermission } from "../../core/services/permissions/permissions.ts";

export const accessLevel = z.enum(["unverified", "verified", "admin"]);

export const tokenData = z.object({ userID: z.guid(), accessLevel, token: z.base64().length(24) });

export function accessLevelOf(account: Account): z.output<typeof accessLevel> {
  if (holdsAdminPermission(account)) {
    return "admin";
  }
  return account.state === "inactive" ? "unverified" : "verified";
}

export function toTokenData({ account, token }: SignedIn): z.output<typeof tokenData> {
  return { userID: account.uuid, accessLevel: accessLevelOf(account), token: token.value };
}
