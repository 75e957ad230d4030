import { errors, type KoaContextWithOIDC } from "oidc-provider";

// The device and logout pages name an account. Another tab may sign in to a different one before
// their form is sent, so the library's state for that form remembers which it was.

export class AccountSwitched extends errors.InvalidRequest {
  constructor() {
    super("another account has signed in since this page was shown", 409);
  }
}

export function rememberShownAccount({ oidc: { session } }: KoaContextWithOIDC): void {
  if (session) {
    session.state = { ...session.state, shownAccount: session.accountId ?? null };
  }
}

/** A browser that has signed out since passes: it has nothing to act on, or is asked to sign in. */
export function checkShownAccount(session: KoaContextWithOIDC["oidc"]["session"]): void {
  const shown = session?.state?.shownAccount;
  if (shown !== undefined && session?.accountId && session.accountId !== shown) {
    throw new AccountSwitched();
  }
}

export function checkDeviceConfirmation(ctx: KoaContextWithOIDC | undefined): void {
  if (ctx?.oidc.params?.confirm && !ctx.oidc.params.abort) {
    checkShownAccount(ctx.oidc.session);
  }
}
