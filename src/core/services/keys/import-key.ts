import type { KeyObject } from "node:crypto";
import type { Core } from "../../core.ts";
import { OPERATOR } from "../../model/actor.ts";
import { defineRefusals, type RefusalOf, type Success } from "../../outcome.ts";
import { recordEvent } from "../audit/record-event.ts";
import { addKey, changeKeys } from "./manage-keys.ts";
import { toKeyPair } from "./new-key.ts";
import { insertKey, isNext, markKeySigning, NEVER_SIGNED } from "./store.ts";

const refuseImport = defineRefusals({
  conflict: {
    kid_taken: ({ kid }: { kid: string }) =>
      `another key has the ID ${kid}, and an ID names one key for ever; choose another with --kid`,
    key_retired: ({ kid }: { kid: string }) =>
      `this key was retired as ${kid}, and a retired key never signs again, as it may have leaked`,
  },
});

export interface KeyImport {
  kid: string;
  /** What the key was under this ID. */
  before: "unknown" | "published" | "signing";
}

/**
 * Makes a key the signing one. Earlier keys stay published, and the next key stays the next. A known key
 * keeps its ID unless it is given another. It then has both, as its tokens so far name the first.
 */
export async function importKey(
  core: Core,
  privateKey: KeyObject,
  givenKid: string | undefined,
): Promise<Success<KeyImport> | RefusalOf<typeof refuseImport>> {
  const pair = await toKeyPair(core.vault, privateKey);
  return changeKeys(core, 0, async (change) => {
    const { trx, keys, at } = change;
    const same = keys.filter(({ publicKey }) => publicKey === pair.publicKey);
    const live = same.find(({ retiredAt }) => retiredAt === null);
    const kid = givenKid ?? (live ?? same[0] ?? pair).kid;
    const holder = keys.find((key) => key.kid === kid);
    if (holder && !same.includes(holder)) {
      return refuseImport("kid_taken", { kid });
    }
    // Nor does a new ID bring a retired key back.
    const known = holder ?? live ?? same[0];
    if (known && known.retiredAt !== null) {
      return refuseImport("key_retired", { kid: known.kid });
    }
    if (holder && holder === keys[0]) {
      return { ok: true, kid, before: "signing" };
    }

    await (holder
      ? markKeySigning(trx, kid, at)
      : insertKey(trx, { ...pair, kid, publishedAt: at, signsFrom: at }));
    if (holder && isNext(holder)) {
      await addKey(change, NEVER_SIGNED);
    }
    await recordEvent(core, trx, "key_imported", OPERATOR, { detail: kid });
    return { ok: true, kid, before: holder ? "published" : "unknown" };
  });
}
