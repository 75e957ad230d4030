import type { Core } from "../../core.ts";
import { isCodeLive } from "../../methods/email-code/challenge.ts";
import type { Mail } from "../../model/mail.ts";
import { hashInviteCode } from "../../services/invites/code.ts";
import { findOpenInvite } from "../../services/invites/store.ts";
import { readOneTimeToken } from "../../services/tokens/one-time-tokens.ts";

/**
 * A mail may wait in the outbox for days. Undefined if its link or its invites have been taken back
 * meanwhile, as when its address was corrected.
 */
export async function stillDue(core: Core, mail: Mail): Promise<Mail | undefined> {
  if (mail.kind === "invite") {
    const codes: string[] = [];
    for (const code of mail.codes) {
      if (await findOpenInvite(core.db, hashInviteCode(core, code), core.clock.now())) {
        codes.push(code);
      }
    }
    return codes.length > 0 ? { ...mail, codes } : undefined;
  }
  if (mail.kind === "code") {
    return (await isCodeLive(core, mail.challenge)) ? mail : undefined;
  }
  // Whatever has ended its link must not keep back that warning.
  if (!("key" in mail) || mail.kind === "newBrowser") {
    return mail;
  }
  const read = await readOneTimeToken(core, PURPOSES[mail.kind], mail.key);
  // An expired link still leads to a page that offers a new one.
  return read.ok || read.fault === "expired" ? mail : undefined;
}

const PURPOSES = {
  verify: "verify-email",
  reset: "reset-password",
  welcome: "reset-password",
  confirmChange: "confirm-email",
  undoChange: "undo-email",
} as const;
