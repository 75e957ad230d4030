import { isEmailFree } from "../accounts/email-available.ts";
import type { Core } from "../core.ts";
import { refuse } from "../outcome.ts";
import { checkNewPassword, type PasswordRefusal } from "../passwords/policy.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../sign-in/complete-sign-in.ts";
import {
  type CredentialsRefusal,
  type PasswordRequest,
  readCredentials,
} from "../sign-in/credentials.ts";
import { authenticateIfPresent } from "../tokens/authenticate.ts";
import { checkAdmission } from "./admission.ts";
import { type CreationRefusal, createAccount } from "./create-account.ts";
import { type FirstPasswordRefusal, setFirstPassword } from "./first-password.ts";

export interface SignUpRequest extends PasswordRequest {
  invite?: string | undefined;
  /** The access token of someone who is signed in already. */
  token?: string | undefined;
  /** Whether the token came in a link, which anyone could have sent to the visitor. */
  isTokenFromLink?: boolean;
}

export type SignUpRefusal =
  CredentialsRefusal | PasswordRefusal | CreationRefusal | FirstPasswordRefusal | StepRefusal;

/** With the token of an account that has no password, that account gets one instead. */
export async function signUp(
  core: Core,
  request: SignUpRequest,
): Promise<SignedIn | SignUpRefusal> {
  const authenticated = await authenticateIfPresent(core, request.token);
  if (!authenticated.ok) {
    return authenticated;
  }
  const { session } = authenticated;
  if (session?.account.passwordHash === null) {
    return setFirstPassword(core, session, request);
  }

  const credentials = await readCredentials(core, "sign-up", request);
  if (!credentials.ok) {
    return credentials;
  }
  const { email, password } = credentials;

  // The transaction checks admission and the address again; asking first saves a hash.
  const admission = await checkAdmission(core, core.db, request);
  if (!admission.ok) {
    return admission;
  }
  const badPassword = await checkNewPassword(core.settings.passwordPolicy, password);
  if (badPassword) {
    return badPassword;
  }
  if (!(await isEmailFree(core, core.db, email))) {
    return refuse("email_taken");
  }

  const passwordHash = await core.hasher.hash(password);
  const details = { email, passwordHash, language: request.visitor.language };
  return core.db.transaction(async (trx) => {
    const created = await createAccount(core, trx, details, request);
    return created.ok ? completeSignIn(core, trx, created.account, request) : created;
  });
}
