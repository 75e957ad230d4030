import { randomInt, randomUUID } from "node:crypto";
import type { Core } from "../../core.ts";

// Without the characters that look alike on paper. Ten of them are 49 bits.
const SHORT_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789";
const SHORT_LENGTH = 10;

export function newInviteCode({ short }: { short?: boolean | undefined }): string {
  const pick = (): string => SHORT_ALPHABET.charAt(randomInt(SHORT_ALPHABET.length));
  return short ? Array.from({ length: SHORT_LENGTH }, pick).join("") : randomUUID();
}

/** Codes match without case or spaces, as people copy them from paper. */
export function normalizeCode(code: string): string {
  return code.replace(/\s/g, "").toLowerCase();
}

/** Keyed, as a short code could otherwise be found from a dump by trying them all. */
export function hashInviteCode({ vault }: Pick<Core, "vault">, code: string): string {
  return vault.derive("invite-code", normalizeCode(code)).toString("base64url");
}

export async function toStoredCode(core: Pick<Core, "vault">, code: string): Promise<StoredCode> {
  return {
    codeHash: hashInviteCode(core, code),
    sealedCode: await core.vault.seal("invite", code),
  };
}

/** The hash finds an invite. The sealed code lets an administrator read it again. */
export interface StoredCode {
  codeHash: string;
  sealedCode: string;
}
