import type { Core } from "../../core.ts";
import { type Completion, completeSignIn, type SignedIn } from "../../flows/sign-in/sign-in.ts";
import { parseEmailAddress, storedAddress } from "../../model/email-address.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { removeAuthenticators } from "../../services/accounts/authenticators.ts";
import { claimEmail } from "../../services/accounts/availability.ts";
import { hashNewPassword } from "../../services/hashing/password-policy.ts";
import {
  lockForSensitiveChange,
  type SensitiveChangeRefusal,
} from "../../services/permissions/permissions.ts";
import { authenticateIfPresent } from "../../services/tokens/sessions.ts";
import { addFirstEmail } from "../../steps/email-verification/email-verification.ts";
import { checkSecondFactor } from "../../steps/mfa/step.ts";
import { setPassword } from "./set-password.ts";
import { type SignUpRefusal, signUp } from "./sign-up.ts";
import { checkSignUpGuards, type SignUpFields, type SignUpRules } from "./sign-up-checks.ts";

const BY_ADDRESS: SignUpRules = { identifiers: ["email"] };

export interface ConnectRequest extends SignUpFields, Completion {
  /** The access token of someone who is signed in already. */
  token?: string | undefined;
  /** Whether the token came in a link, which anyone could have sent to the visitor. */
  isTokenFromLink?: boolean;
}

export type ConnectRefusal = SignUpRefusal | SensitiveChangeRefusal | Refused<"email_not_own">;

/** An ordinary sign-up, unless it brings the token of an account that has no password. */
export async function signUpOrSetFirstPassword(
  core: Core,
  request: ConnectRequest,
): Promise<SignedIn | ConnectRefusal> {
  const authenticated = await authenticateIfPresent(core, request.token);
  if (!authenticated.ok) {
    return authenticated;
  }
  const { session } = authenticated;
  return session?.account.passwordHash === null
    ? setFirstPassword(core, session, request)
    : signUp(core, BY_ADDRESS, request);
}

/** For a social or anonymous account, which keeps its ID. One without an address gets its first. */
async function setFirstPassword(
  core: Core,
  session: Session,
  request: ConnectRequest,
): Promise<SignedIn | ConnectRefusal> {
  const typedEmail = request.email ?? session.account.email ?? undefined;
  const turnedAway = await checkSignUpGuards(core, BY_ADDRESS, { ...request, email: typedEmail });
  const email = parseEmailAddress(typedEmail ?? "");
  if (turnedAway || !email) {
    return turnedAway ?? refuse("invalid_email");
  }
  const hashed = await hashNewPassword(core, request.password ?? "");
  if (!hashed.ok) {
    return hashed;
  }
  const { passwordHash } = hashed;

  return core.db.transaction(async (trx) => {
    const locked = await lockForSensitiveChange(core, trx, session.tokenId);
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

    // Only a page can ask for the code afterwards. For any other caller, a refusal changes nothing.
    const isAskedLater = request.isBrowser && !request.totpCode;
    const refusal = isAskedLater ? undefined : await checkSecondFactor(core, trx, account, request);
    if (refusal) {
      return refusal;
    }

    // Whoever planted a link would otherwise keep a way into the visitor's account.
    const kept = request.isTokenFromLink ? undefined : session.tokenId;
    if (request.isTokenFromLink && isFirstEmail) {
      await removeAuthenticators(core, trx, account, { keepsSecondFactor: true });
    }
    const secured = await setPassword(core, trx, account, passwordHash, request, kept);
    const complete = isFirstEmail
      ? await addFirstEmail(core, trx, secured, { email, emailProof: "none" }, request)
      : secured;
    const hasGivenCode = account.totpAddedAt !== null && !isAskedLater;
    return completeSignIn(core, trx, complete, {
      ...request,
      methods: hasGivenCode ? ["password", "totp"] : ["password"],
    });
  });
}
