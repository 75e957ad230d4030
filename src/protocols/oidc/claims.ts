import type { Account, KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { readAttributeClaims } from "../../core/features/attributes/read-values.ts";
import { findSubject } from "../../core/features/openid/openid.ts";
import { isVerified } from "../../core/model/account.ts";
import { preferredUsername } from "../../core/model/username.ts";
import { foyerClientOf } from "./metadata.ts";

const CLAIMS = {
  openid: ["sub", "amr", "auth_time"],
  email: ["email", "email_verified"],
  // With `groups`, as many apps cannot be told to ask for another scope.
  profile: ["name", "preferred_username", "locale", "groups"],
  groups: ["groups"],
};

/** An attribute takes no scope: a client gets those that its `claims` name. */
export function claimsByScope({ attributes }: Core): typeof CLAIMS {
  return { ...CLAIMS, openid: [...CLAIMS.openid, ...attributes.map(({ name }) => name)] };
}

export async function findAccount(
  core: Core,
  { oidc }: KoaContextWithOIDC,
  uuid: string,
): Promise<Account | undefined> {
  const account = await findSubject(core, uuid);
  const client = oidc.client && foyerClientOf(oidc.client);
  // Consent to a profile is no consent to groups.
  const tellsGroups = (scope: string): boolean =>
    client?.thirdParty === false || scope.split(" ").includes("groups");
  return (
    account && {
      accountId: uuid,
      claims: async (_, scope) => ({
        ...(await readAttributeClaims(core, account, client)),
        sub: uuid,
        email: account.email ?? undefined,
        email_verified: account.email === null ? undefined : isVerified(account),
        name: account.name ?? undefined,
        preferred_username: preferredUsername(account, client),
        locale: account.language,
        groups: tellsGroups(scope) ? account.groups : undefined,
      }),
    }
  );
}
