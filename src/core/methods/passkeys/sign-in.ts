import * as z from "zod";
import type { Core } from "../../core.ts";
import { countIfRefused } from "../../flows/sign-in/count-sign-in.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { refuse } from "../../model/refusals.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal } from "../../outcome.ts";
import { lockOwner } from "../../services/accounts/lock-owner.ts";
import { recordRepeatable } from "../../services/audit/record-event.ts";
import {
  type CeremonyResponse,
  newChallenge,
  passkeyMethods,
  relyingPartyId,
  spendChallenge,
  verifyCeremony,
} from "./ceremony.ts";
import { refusePasskey } from "./refusals.ts";
import { findPasskey, markPasskeyUsed, type Passkey } from "./store.ts";

const namesCredential = z.object({ id: z.string().regex(/^[\w-]{1,1400}$/) });

/** For `navigator.credentials.get`. It names no account: the passkey does. */
export function passkeyRequestOptions(core: Core, browserSecret: string): object {
  const challenge = newChallenge(core, browserSecret);
  return { challenge, rpId: relyingPartyId(core), userVerification: "preferred" };
}

/** No wait after wrong passwords holds up a passkey, as a signature cannot be guessed. */
export async function signInWithPasskey(
  core: Core,
  attempt: SignInAttempt,
  response: CeremonyResponse,
): Promise<SignedIn | Refusal> {
  const outcome =
    (await beginSignIn(core, attempt, "passkey")) ??
    (await proveAndComplete(core, attempt, response));
  return countIfRefused(core, attempt, "passkey", outcome);
}

async function proveAndComplete(
  core: Core,
  attempt: SignInAttempt,
  response: CeremonyResponse,
): Promise<SignedIn | Refusal> {
  const credentialId = credentialIdOf(response.credential);
  const passkey = credentialId && (await findPasskey(core.db, credentialId));
  if (!passkey) {
    return refusePasskey("bad_passkey");
  }
  const verified = await verifyAssertion(core, passkey, response.credential);

  return core.db.transaction(async (trx) => {
    const account = await lockOwner(
      trx,
      async () => (await findPasskey(trx, credentialId))?.accountId,
    );
    // It may have been removed, or used by a copy of it, since it was read.
    const current = await findPasskey(trx, credentialId);
    if (!account || current?.id !== passkey.id) {
      return refusePasskey("bad_passkey");
    }
    if (!verified || (current.counter > 0 && verified.newCounter <= current.counter)) {
      // No wait bounds these.
      await recordRepeatable(core, trx, "sign_in_failed", attempt, { account, detail: "passkey" });
      return refusePasskey("bad_passkey");
    }
    if (!(await spendChallenge(core, trx, verified.challenge, response.browserSecret))) {
      return refuse("challenge_expired");
    }
    await markPasskeyUsed(trx, passkey.id, verified.newCounter, core.clock.now());
    const methods = passkeyMethods(verified.userVerified);
    return completeSignIn(core, trx, provedBy(core, attempt, account, methods));
  });
}

function credentialIdOf(credential: string): string | undefined {
  try {
    return namesCredential.parse(JSON.parse(credential)).id;
  } catch {
    return undefined;
  }
}

function verifyAssertion(
  core: Core,
  { credentialId: id, publicKey, counter }: Passkey,
  assertion: string,
): Promise<{ challenge: string; newCounter: number; userVerified: boolean } | undefined> {
  return verifyCeremony(core, async ({ verifyAuthenticationResponse }, expectations) => {
    const { verified, authenticationInfo } = await verifyAuthenticationResponse({
      ...expectations,
      response: JSON.parse(assertion),
      credential: { id, counter, publicKey: Buffer.from(publicKey, "base64url") },
    });
    return verified ? authenticationInfo : undefined;
  });
}
