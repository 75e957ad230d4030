import { prepare } from "../../../platform/database/prepared.ts";
import type { Core } from "../../core.ts";
import { erasedForm } from "../../services/accounts/erase-account.ts";
import {
  findFormerHolders,
  hashUsernameKey,
} from "../../services/accounts/former-username-store.ts";
import { exportedParts } from "./portable-account.ts";
import { type AccountKeyKind, keyOf, type UniqueKey } from "./unique-keys.ts";

export interface Owner {
  id: number;
  isDeleted: boolean;
  isBlocked: boolean;
  /** These are known only where the key is on the account's own row. */
  importedID: string | null | undefined;
  lacksUsername: boolean;
  lacksTotp: boolean;
  lacksPassword: boolean;
  isNative: boolean;
}

interface Held {
  id: number;
  value: string;
  state?: string;
  imported_from?: string | null;
  imported_id?: string | null;
  username?: string | null;
  totp_added_at?: number | null;
  bare?: number;
}

const FACTS = `id, state, imported_from, imported_id, username, totp_added_at,
  case when password_hash is null then 1 else 0 end as bare`;

/** Earlier releases read the files of these as plain CSV. */
const ONCE_CSV = ["authjs ", "clerk ", "wordpress "];

const SELECTS: Record<AccountKeyKind, string> = {
  id: `select ${FACTS}, uuid as value from accounts where uuid in (?)`,
  imported: `select ${FACTS}, imported_from || ' ' || imported_id as value
    from accounts where imported_id is not null and imported_id in (?)`,
  email: `select ${FACTS}, email_key as value from accounts where email_key in (?)`,
  username: `select ${FACTS}, username_key as value from accounts where username_key in (?)`,
};

const LOOK_UPS = Object.entries(SELECTS).map(([kind, sql]) => ({
  kind,
  select: prepare<Held>(`owners-of-${kind}`, sql),
}));

const selectReserved = prepare<Held>(
  "holders-of-old-email",
  `select account_id as id, old_email_key as value from email_changes
   where confirmed_at > ? and old_email_key in (?)`,
);

/** By `keyOf`. An address that an account has left since `reservedSince` is still its own. */
export async function findOwners(
  core: Core,
  keys: UniqueKey[],
  reservedSince: number,
): Promise<Map<string, Owner>> {
  const owners = new Map<string, Owner>();
  const { db } = core;
  const ofParts = exportedParts(core).flatMap(({ unique }) =>
    unique ? { kind: unique.name, select: unique.findOwners } : [],
  );
  for (const { kind, select } of [...LOOK_UPS, ...ofParts]) {
    const wanted = keys.filter((key) => key.kind === kind).flatMap(storedForms);
    const values = wanted.map(({ searched }) => searched);
    const held = values.length > 0 ? await select(db, values) : [];
    const reserved = await findReserved(core, kind, values, reservedSince);
    const byValue = new Map<string, Held>([...reserved, ...held].map((row) => [row.value, row]));

    for (const { key, stored } of wanted) {
      const row = byValue.get(stored);
      if (row) {
        owners.set(keyOf(key), {
          id: row.id,
          isDeleted: row.state === "deleted",
          isBlocked: row.state === "blocked",
          importedID: row.imported_id,
          lacksUsername: row.username === null,
          lacksTotp: row.totp_added_at === null,
          lacksPassword: row.bare === 1,
          isNative: row.imported_from === null,
        });
      }
    }
  }
  return owners;
}

/** The values that nobody has, and that are still kept for an account. */
async function findReserved(
  { db, settings }: Core,
  kind: string,
  values: string[],
  since: number,
): Promise<Held[]> {
  if (kind === "username" && settings.isStrict) {
    const byHash = new Map(values.map((value) => [hashUsernameKey(value), value]));
    const former = await findFormerHolders(db, [...byHash.keys()]);
    return former.map(({ id, hash }) => ({ id, value: byHash.get(hash) ?? "" }));
  }
  return kind === "email" ? selectReserved(db, since, values) : [];
}

/** An imported ID is searched for without its source, and in its erased form too. */
function storedForms(key: UniqueKey): { key: UniqueKey; searched: string; stored: string }[] {
  const { kind, value } = key;
  if (kind !== "imported") {
    return [{ key, searched: value, stored: value }];
  }
  const scope = value.slice(0, value.indexOf(" ") + 1);
  const own = value.slice(scope.length);
  const erased = erasedForm(own);
  // Of two that are found, the later counts.
  return [
    ...(ONCE_CSV.includes(scope) ? [{ key, searched: erased, stored: `csv ${erased}` }] : []),
    ...[own, erased].map((searched) => ({ key, searched, stored: scope + searched })),
  ];
}
