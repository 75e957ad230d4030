import { storedAddress } from "../accounts/email-address.ts";
import { claimEmail, type EmailTaken } from "../accounts/email-available.ts";
import type { Core } from "../core.ts";
import { addFirstEmail } from "../email-verification/email-verification.ts";
import { type Refusal, refuse } from "../outcome.ts";
import { checkNewPassword, type PasswordRefusal } from "../passwords/policy.ts";
import { setPassword } from "../passwords/set-password.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../sign-in/complete-sign-in.ts";
import { type CredentialsRefusal, readCredentials } from "../sign-in/credentials.ts";
import { lockSession, type Session, type TokenRefusal } from "../tokens/authenticate.ts";
import type { SignUpRequest } from "./sign-up.ts";

export type FirstPasswordRefusal = TokenRefusal | EmailTaken | Refusal<"email_not_own">;

/** For a social or anonymous account, which keeps its ID. One without an address gets its first. */
export async function setFirstPassword(
  core: Core,
  session: Session,
  request: SignUpRequest,
): Promise<SignedIn | FirstPasswordRefusal | CredentialsRefusal | PasswordRefusal | StepRefusal> {
  const typedEmail = request.email ?? session.account.email ?? undefined;
  const credentials = await readCredentials(core, "sign-up", { ...request, email: typedEmail });
  if (!credentials.ok) {
    return credentials;
  }
  const { email, password } = credentials;
  const badPassword = await checkNewPassword(core.settings.passwordPolicy, password);
  if (badPassword) {
    return badPassword;
  }

  const passwordHash = await core.hasher.hash(password);
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, session.tokenId);
    if (!locked.ok) {
      return locked;
    }
    const { account } = locked;
    const isFirstEmail = account.email === null;
    if (account.passwordHash !== null) {
      return refuse("email_taken");
    }
    if (account.email !== null && storedAddress(account.email).key !== email.key) {
      return refuse("email_not_own");
    }
    if (isFirstEmail && !(await claimEmail(core, trx, email, account))) {
      return refuse("email_taken");
    }

    // Whoever planted a link would otherwise keep a token for the visitor's account.
    const kept = request.isTokenFromLink ? undefined : session.tokenId;
    const secured = await setPassword(trx, account, passwordHash, core.clock.now(), kept);
    const complete = isFirstEmail
      ? await addFirstEmail(core, trx, secured, { email, emailProof: "none" }, request)
      : secured;
    return completeSignIn(core, trx, complete, request);
  });
}
