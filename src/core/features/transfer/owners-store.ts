import type { Queries } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Claim, erasedForm, keyOf } from "./unique-keys.ts";

export interface Holder {
  id: number;
  isDeleted: boolean;
  /** These two are known only where the claim is on the account's own row. */
  lacksPassword: boolean;
  isNative: boolean;
}

interface Held {
  id: number;
  value: string;
  state?: string;
  imported_from?: string | null;
  bare?: number;
}

const FACTS = "id, state, imported_from, case when password_hash is null then 1 else 0 end as bare";

const SELECTS: Record<Claim["kind"], string> = {
  id: `select ${FACTS}, uuid as value from accounts where uuid in (?)`,
  imported: `select ${FACTS}, imported_from || ' ' || imported_id as value
    from accounts where imported_id is not null and imported_id in (?)`,
  email: `select ${FACTS}, email_key as value from accounts where email_key in (?)`,
  username: `select ${FACTS}, username_key as value from accounts where username_key in (?)`,
  identity: `select account_id as id, provider || ' ' || subject as value
    from identities where provider in ('google', 'facebook') and subject in (?)`,
  passkey:
    "select account_id as id, credential_id as value from passkeys where credential_id in (?)",
};

const LOOK_UPS = Object.entries(SELECTS).map(([kind, sql]) => ({
  kind: kind as Claim["kind"],
  select: prepare<Held>(`holders-of-${kind}`, sql),
}));

const selectReserved = prepare<Held>(
  "holders-of-old-email",
  `select account_id as id, old_email_key as value from email_changes
   where confirmed_at > ? and old_email_key in (?)`,
);

/** By `keyOf`. An address that an account has left since `reservedSince` is still its own. */
export async function findHolders(
  db: Queries,
  claims: Claim[],
  reservedSince: number,
): Promise<Map<string, Holder>> {
  const holders = new Map<string, Holder>();
  for (const { kind, select } of LOOK_UPS) {
    const wanted = claims.filter((claim) => claim.kind === kind).flatMap(storedForms);
    const keys = wanted.map(({ searched }) => searched);
    const held = keys.length > 0 ? await select(db, keys) : [];
    const reserved = kind === "email" ? await selectReserved(db, reservedSince, keys) : [];
    const byValue = new Map([...reserved, ...held].map((row) => [row.value, row]));

    for (const { claim, stored } of wanted) {
      const row = byValue.get(stored);
      if (row) {
        holders.set(keyOf(claim), {
          id: row.id,
          isDeleted: row.state === "deleted",
          lacksPassword: row.bare === 1,
          isNative: row.imported_from === null,
        });
      }
    }
  }
  return holders;
}

/** Where a claim has two parts, the index is searched for the second. */
function storedForms(claim: Claim): { claim: Claim; searched: string; stored: string }[] {
  const { kind, value } = claim;
  if (kind !== "imported" && kind !== "identity") {
    return [{ claim, searched: value, stored: value }];
  }
  const scope = value.slice(0, value.indexOf(" ") + 1);
  const own = value.slice(scope.length);
  const forms = kind === "imported" ? [own, erasedForm(own)] : [own];
  return forms.map((searched) => ({ claim, searched, stored: scope + searched }));
}
