import type { Core } from "../../core.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { IssuedToken } from "../../model/token.ts";
import { findSessionToken } from "../../services/tokens/browser-sessions.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { writeSessionChange } from "../authorization/sign-in-record.ts";

/**
 * Puts a new session in the place of the browser's, for a sign-in that could not see that one.
 * Undefined if the new one is not live.
 */
export function replaceBrowserSession(
  core: Core,
  meta: Pick<RequestMeta, "sessionKey">,
  newKey: string,
): Promise<IssuedToken | undefined> {
  return core.db.transaction(async (trx) => {
    const next = await findSessionToken(trx, { sessionKey: newKey });
    if (!next || !(await lockSession(core, trx, next.id)).ok) {
      return undefined;
    }
    const { id, account, issuedAt, expiresAt } = next;
    const previous = await findSessionToken(trx, meta);
    if (previous && previous.id !== id) {
      await writeSessionChange(trx, account.id, { from: previous.id, to: id }, core.clock.now());
    }
    return { id, value: newKey, issuedAt, expiresAt };
  });
}
