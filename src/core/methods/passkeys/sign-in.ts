import * as z from "zod";
import type { Core } from "../../core.ts";
import {
  type Completion,
  completeSignIn,
  type SignedIn,
  type StepRefusal,
} from "../../flows/sign-in/sign-in.ts";
import { allowsStrategy, type Client } from "../../model/client.ts";
import { type RateLimited, type Refused, refuse } from "../../model/refusals.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import { lockAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  type Attempt,
  newChallenge,
  relyingPartyId,
  spendChallenge,
  verifyCeremony,
} from "./ceremony.ts";
import { type PasskeyRefusal, refusePasskey } from "./refusals.ts";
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
  request: Attempt & Completion & { client: Client },
): Promise<SignedIn | PasskeyRefusal | StepRefusal | RateLimited | Refused<"strategy_disabled">> {
  const limited = await core.rateLimits.count("sign-in", request.meta);
  if (limited || !allowsStrategy(request.client, "passkey")) {
    return limited ?? refuse("strategy_disabled");
  }
  const credentialId = credentialIdOf(request.credential);
  const passkey = credentialId && (await findPasskey(core.db, credentialId));
  if (!passkey) {
    return refusePasskey("bad_passkey");
  }
  const verified = await verifyAssertion(core, passkey, request.credential);

  return core.db.transaction(async (trx) => {
    const account = await lockAccount(trx, passkey.accountId);
    // It may have been removed, or used by a copy of it, since it was read.
    const current = await findPasskey(trx, credentialId);
    if (!account || current?.id !== passkey.id) {
      return refusePasskey("bad_passkey");
    }
    if (!verified || (current.counter > 0 && verified.newCounter <= current.counter)) {
      await recordEvent(core, trx, "sign_in_failed", request, { account, detail: "passkey" });
      return refusePasskey("bad_passkey");
    }
    if (!(await spendChallenge(core, trx, verified.challenge, request.browserSecret))) {
      return refuse("challenge_expired");
    }
    await markPasskeyUsed(trx, passkey.id, verified.newCounter, core.clock.now());
    const methods: SignInMethods = verified.userVerified
      ? ["passkey", "verified-user"]
      : ["passkey"];
    return completeSignIn(core, trx, account, { ...request, methods });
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
