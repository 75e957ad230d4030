import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { checkAccessToken } from "../../core/flows/authorization/check-token.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import type { Account } from "../../core/model/account.ts";
import type { Session } from "../../core/model/session.ts";
import {
  holdsAdminPermission,
  isShownAsAdministrator,
} from "../../core/services/permissions/permissions.ts";

export const accessLevel = z.enum(["unverified", "verified", "admin"]);

export const tokenData = z.object({ userID: z.guid(), accessLevel, token: z.base64().length(24) });

export async function accessLevelOf(
  core: Core,
  session: Session,
): Promise<z.output<typeof accessLevel>> {
  return (await isShownAsAdministrator(core, session)) ? "admin" : levelOf(session.account);
}

export async function toTokenData(
  core: Core,
  { account, token }: SignedIn,
): Promise<z.output<typeof tokenData>> {
  // A shared token has the powers of the sign-in that made it, which may not be this one.
  const checked = holdsAdminPermission(account)
    ? await checkAccessToken(core, token.value)
    : undefined;
  const level = checked?.ok ? await accessLevelOf(core, checked.session) : levelOf(account);
  return { userID: account.uuid, accessLevel: level, token: token.value };
}

function levelOf({ state }: Account): z.output<typeof accessLevel> {
  return state === "inactive" ? "unverified" : "verified";
}
