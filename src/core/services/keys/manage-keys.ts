import { calculateJwkThumbprint } from "jose/jwk/thumbprint";
import { exportPKCS8, exportSPKI } from "jose/key/export";
import { generateKeyPair } from "jose/key/generate/keypair";
import type { Transaction } from "../../../platform/database/database.ts";
import { exclusively } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import { OPERATOR } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../audit/record-event.ts";
import { ALGORITHM } from "./keyring.ts";
import { findCurrentKid, findKeys, insertKey, markKeyRetired, type StoredKey } from "./store.ts";

export const KEYS_LOCK = "signing-key";

type Parts = Pick<Core, "db" | "vault" | "clock">;

export interface KeySummary {
  kid: string;
  state: "signing" | "published" | "retired";
  createdAt: number;
}

/** At first start. Nodes that start together agree on one. */
export async function ensureSigningKey(parts: Parts): Promise<void> {
  if (!(await findCurrentKid(parts.db))) {
    await exclusively(
      parts.db,
      KEYS_LOCK,
      async (trx) => (await findCurrentKid(trx)) ?? addKey(parts, trx),
    );
  }
}

/** Returns the kid of the new key. The earlier ones stay published. */
export function rotateKey(core: Core): Promise<string> {
  return exclusively(core.db, KEYS_LOCK, async (trx) => {
    const kid = await addKey(core, trx);
    await recordEvent(core, trx, "key_rotated", OPERATOR, { detail: kid });
    return kid;
  });
}

export async function listKeys(core: Core): Promise<KeySummary[]> {
  const stateOf = ({ retiredAt }: StoredKey): KeySummary["state"] =>
    retiredAt === null ? "published" : "retired";
  return (await findKeys(core.db)).map((key, index) => ({
    kid: key.kid,
    state: index === 0 ? "signing" : stateOf(key),
    createdAt: key.createdAt,
  }));
}

export async function retireKey(
  core: Core,
  kid: string,
): Promise<Success | Refused<"not_found" | "key_in_use">> {
  const key = (await listKeys(core)).find((one) => one.kid === kid);
  if (!key) {
    return refuse("not_found");
  }
  if (key.state === "signing") {
    return refuse("key_in_use");
  }
  await core.db.transaction(async (trx) => {
    await markKeyRetired(trx, kid, core.clock.now());
    await recordEvent(core, trx, "key_retired", OPERATOR, { detail: kid });
  });
  return { ok: true };
}

async function addKey(parts: Parts, trx: Transaction): Promise<string> {
  const { publicKey, privateKey } = await generateKeyPair(ALGORITHM, { extractable: true });
  const kid = await calculateJwkThumbprint(publicKey);
  // A command line would take it for an option.
  if (kid.startsWith("-")) {
    return addKey(parts, trx);
  }
  const [newest] = await findKeys(trx);
  await insertKey(trx, {
    kid,
    publicKey: `${(await exportSPKI(publicKey)).trim()}\n`,
    sealedPrivateKey: await parts.vault.seal("signing-key", await exportPKCS8(privateKey)),
    // The newest key signs, whatever this machine's clock says.
    createdAt: Math.max(parts.clock.now(), (newest?.createdAt ?? 0) + 1),
    retiredAt: null,
  });
  return kid;
}
