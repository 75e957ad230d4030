import type { Core } from "../../core.ts";
import type { TotpSecrets } from "./store.ts";

/** Only a merge gives an account more than one app. Each makes a guessed code likelier to fit. */
export const MAX_APPS = 3;

type SealedSecrets = Pick<TotpSecrets, "sealedSecret" | "sealedMergedSecrets">;

/** That of the account's own app, and then those that merges have brought. */
export async function openSecrets(
  { vault }: Core,
  stored: SealedSecrets | undefined,
): Promise<string[]> {
  if (!stored?.sealedSecret) {
    return [];
  }
  const { sealedSecret, sealedMergedSecrets: merged } = stored;
  return [
    await vault.mustOpen("totp", sealedSecret),
    ...(merged ? JSON.parse(await vault.mustOpen("totp", merged)) : []),
  ];
}

export async function sealMergedSecrets(core: Core, secrets: string[]): Promise<string | null> {
  return secrets.length > 0 ? core.vault.seal("totp", JSON.stringify(secrets)) : null;
}
