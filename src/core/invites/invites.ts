import { randomUUID } from "node:crypto";
import { hashSecret } from "../../platform/secrets.ts";
import type { Core } from "../core.ts";
import { insertInvite } from "./store.ts";

export const MAX_INVITES_AT_ONCE = 1000;

/** Codes match without case or spaces, as people copy them from paper. */
export function hashInviteCode(code: string): string {
  return hashSecret(code.replace(/\s/g, "").toLowerCase());
}

/** Returns the codes. Each admits one account. */
export function createInvites(core: Core, count: number): Promise<string[]> {
  const codes = Array.from({ length: count }, () => randomUUID());
  return core.db.transaction(async (trx) => {
    for (const code of codes) {
      await insertInvite(trx, {
        codeHash: hashInviteCode(code),
        sealedCode: await core.vault.seal("invite", code),
        email: null,
        permissions: [],
        createdAt: core.clock.now(),
        expiresAt: null,
      });
    }
    return codes;
  });
}
