import { randomInt, randomUUID } from "node:crypto";
import type { EmailAddress } from "../accounts/email-address.ts";
import { recordEvent } from "../audit/record-event.ts";
import type { Client } from "../clients/client.ts";
import type { Core } from "../core.ts";
import { queueMail } from "../mail/queue-mail.ts";
import type { Actor } from "../permissions/actor.ts";
import type { Language } from "../visitors/language.ts";
import { insertInvite, type StoredInvite } from "./store.ts";

export const MAX_INVITES_AT_ONCE = 1000;

// Without the characters that look alike on paper. Ten of them are 49 bits.
const SHORT_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789";
const SHORT_LENGTH = 10;

export type Invite = Omit<StoredInvite, "codeHash" | "sealedCode"> & { code: string };

export interface NewInvites {
  count: number;
  /** Codes to type, instead of UUIDs. */
  short?: boolean | undefined;
  /** What each account gets that is made with one. */
  permissions?: string[] | undefined;
  expiresAt?: number | undefined;
  /** With a client, the mail links to its sign-up page. */
  mailTo?: { email: EmailAddress; language: Language; client: Client | undefined } | undefined;
}

/** Codes match without case or spaces, as people copy them from paper. */
export function normalizeCode(code: string): string {
  return code.replace(/\s/g, "").toLowerCase();
}

/** Keyed, as a short code could otherwise be found from a dump by trying them all. */
export function hashInviteCode({ vault }: Pick<Core, "vault">, code: string): string {
  return vault.derive("invite-code", normalizeCode(code)).toString("base64url");
}

function shortCode(): string {
  const pick = (): string => SHORT_ALPHABET.charAt(randomInt(SHORT_ALPHABET.length));
  return Array.from({ length: SHORT_LENGTH }, pick).join("");
}

/** Each admits one account. The caller has to be the operator or an administrator. */
export function createInvites(core: Core, actor: Actor, wanted: NewInvites): Promise<Invite[]> {
  const { count, short, permissions = [], expiresAt = null, mailTo } = wanted;
  const email = mailTo?.email.text ?? null;
  const terms = { email, permissions, expiresAt, createdAt: core.clock.now() };
  const codes = Array.from({ length: count }, () => (short ? shortCode() : randomUUID()));

  return core.db.transaction(async (trx) => {
    for (const code of codes) {
      const sealedCode = await core.vault.seal("invite", code);
      await insertInvite(trx, { ...terms, codeHash: hashInviteCode(core, code), sealedCode });
    }
    const detail = `count ${count}${permissions.length > 0 ? `, with ${permissions.join(" ")}` : ""}`;
    await recordEvent(core, trx, "invites_created", actor, { detail });
    if (mailTo) {
      const { language, client } = mailTo;
      await queueMail(core, trx, {
        kind: "invite",
        codes,
        to: mailTo.email.text,
        language,
        client,
      });
    }
    return codes.map((code) => ({ ...terms, code }));
  });
}
