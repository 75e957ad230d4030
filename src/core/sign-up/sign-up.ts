import { findAccountByEmail } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import { refuse } from "../outcome.ts";
import { checkNewPassword, type PasswordRefusal } from "../passwords/policy.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../sign-in/complete-sign-in.ts";
import {
  type CredentialsRefusal,
  type PasswordRequest,
  readCredentials,
} from "../sign-in/credentials.ts";
import { authenticate, type TokenRefusal } from "../tokens/authenticate.ts";
import { checkAdmission } from "./admission.ts";
import { type CreationRefusal, createAccount } from "./create-account.ts";

export interface SignUpRequest extends PasswordRequest {
  invite?: string | undefined;
  /** The access token of someone who is signed in already. */
  token?: string | undefined;
}

export type SignUpRefusal =
  CredentialsRefusal | PasswordRefusal | CreationRefusal | TokenRefusal | StepRefusal;

export async function signUp(
  core: Core,
  request: SignUpRequest,
): Promise<SignedIn | SignUpRefusal> {
  const credentials = await readCredentials(core, "sign-up", request);
  if (!credentials.ok) {
    return credentials;
  }
  const { email, password } = credentials;

  if (request.token !== undefined) {
    const authenticated = await authenticate(core, request.token);
    if (!authenticated.ok) {
      return authenticated;
    }
  }
  // The transaction checks admission and the address again; asking first saves a hash.
  const admission = await checkAdmission(core, core.db, request.invite);
  if (!admission.ok) {
    return admission;
  }
  const badPassword = await checkNewPassword(core.settings.passwordPolicy, password);
  if (badPassword) {
    return badPassword;
  }
  if (await findAccountByEmail(core.db, email)) {
    return refuse("email_taken");
  }

  const passwordHash = await core.hasher.hash(password);
  const details = { email, passwordHash, language: request.visitor.language };
  return core.db.transaction(async (trx) => {
    const created = await createAccount(core, trx, details, request.invite);
    return created.ok ? completeSignIn(core, trx, created.account, request) : created;
  });
}
