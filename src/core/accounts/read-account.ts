import { type Refusal, refuse, type Success } from "../outcome.ts";
import type { Session } from "../tokens/authenticate.ts";
import type { Account } from "./account.ts";

/** A token opens its own account and no other. */
export function readAccount(
  session: Session,
  uuid: string | undefined,
): Success<{ account: Account }> | Refusal<"forbidden"> {
  const { account } = session;
  return account.uuid === uuid?.toLowerCase() ? { ok: true, account } : refuse("forbidden");
}
