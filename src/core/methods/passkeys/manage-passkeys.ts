import { randomUUID } from "node:crypto";
import type { WebAuthnCredential } from "@simplewebauthn/server";
import type { Core } from "../../core.ts";
import { labelOf } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { type NotFound, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import {
  keepAnAuthenticator,
  type LastAuthenticator,
} from "../../services/accounts/authenticators.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";
import {
  type CeremonyResponse,
  newChallenge,
  relyingPartyId,
  spendChallenge,
  verifyCeremony,
} from "./ceremony.ts";
import { type PasskeyRefusal, refusePasskey } from "./refusals.ts";
import {
  deletePasskey,
  findPasskeys,
  insertPasskey,
  type Passkey,
  setPasskeyName,
} from "./store.ts";

const MAX_PASSKEYS = 20;

/** ES256, EdDSA and RS256. */
const ALGORITHMS = [-7, -8, -257];

export function listPasskeys(core: Core, { account }: Session): Promise<Passkey[]> {
  return findPasskeys(core.db, account.id);
}

/** For `navigator.credentials.create`. */
export async function passkeyCreationOptions(
  core: Core,
  session: Session,
  browserSecret: string,
): Promise<object> {
  const { generateRegistrationOptions } = await import("@simplewebauthn/server");
  const { account } = session;
  const existing = await listPasskeys(core, session);
  return generateRegistrationOptions({
    rpName: core.settings.brand.name,
    rpID: relyingPartyId(core),
    userID: Buffer.from(account.uuid),
    userName: labelOf(account),
    userDisplayName: account.name ?? labelOf(account),
    challenge: Buffer.from(newChallenge(core, browserSecret), "base64url"),
    excludeCredentials: existing.map(({ credentialId }) => ({ id: credentialId })),
    authenticatorSelection: { residentKey: "required", userVerification: "preferred" },
    supportedAlgorithmIDs: ALGORITHMS,
  });
}

export async function addPasskey(
  core: Core,
  caller: Caller,
  { name, credential, browserSecret }: CeremonyResponse & { name: string },
): Promise<Success | SensitiveChangeRefusal | PasskeyRefusal> {
  const verified = await verifyRegistration(core, credential);
  if (!verified) {
    return refusePasskey("bad_passkey");
  }
  return changeOwnAccount(core, caller, async (trx, account) => {
    if ((await findPasskeys(trx, account.id)).length >= MAX_PASSKEYS) {
      return refusePasskey("too_many_passkeys");
    }
    if (!(await spendChallenge(core, trx, verified.challenge, browserSecret))) {
      return refuse("challenge_expired");
    }
    const isNew = await insertPasskey(trx, {
      id: randomUUID(),
      accountId: account.id,
      credentialId: verified.id,
      publicKey: Buffer.from(verified.publicKey).toString("base64url"),
      counter: verified.counter,
      name,
      createdAt: core.clock.now(),
      usedAt: null,
    });
    if (!isNew) {
      return refusePasskey("bad_passkey");
    }
    await recordEvent(core, trx, "passkey_added", caller, { account, detail: name });
    return { ok: true as const };
  });
}

export async function renamePasskey(
  core: Core,
  { account }: Session,
  id: string,
  name: string,
): Promise<Success | NotFound> {
  const existed = await setPasskeyName(core.db, { accountId: account.id, id }, name);
  return existed ? { ok: true } : refuse("not_found");
}

export function removePasskey(
  core: Core,
  caller: Caller,
  id: string,
): Promise<Success | SensitiveChangeRefusal | NotFound | LastAuthenticator> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    const passkey = (await findPasskeys(trx, account.id)).find((one) => one.id === id);
    const refusal = passkey
      ? await keepAnAuthenticator(core, trx, account, id)
      : refuse("not_found");
    if (refusal) {
      return refusal;
    }
    await deletePasskey(trx, id);
    await recordEvent(core, trx, "passkey_removed", caller, { account, detail: passkey?.name });
    return { ok: true as const };
  });
}

function verifyRegistration(
  core: Core,
  credential: string,
): Promise<(WebAuthnCredential & { challenge: string }) | undefined> {
  return verifyCeremony(core, async ({ verifyRegistrationResponse }, expectations) => {
    const response = JSON.parse(credential);
    if (await namesCertificates(response.response.attestationObject)) {
      return undefined;
    }
    const options = { ...expectations, response, supportedAlgorithmIDs: ALGORITHMS };
    const made = (await verifyRegistrationResponse(options)).registrationInfo?.credential;
    // WebAuthn 3, 7.1: an ID has at most 1023 bytes.
    return made && Buffer.from(made.id, "base64url").length <= 1023 ? made : undefined;
  });
}

/** Foyer asks for no attestation. Checking one would fetch the revocation lists that it names. */
async function namesCertificates(attestation: string): Promise<boolean> {
  const { decodeAttestationObject } = await import("@simplewebauthn/server/helpers");
  const decoded = decodeAttestationObject(Buffer.from(attestation, "base64url"));
  const isSelfSigned = decoded.get("fmt") === "packed" && !decoded.get("attStmt").get("x5c");
  return decoded.get("fmt") !== "none" && !isSelfSigned;
}
