import type { Queries } from "../../../platform/database/database.ts";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import type { Group } from "../../model/group.ts";
import type { AccountRow } from "../../services/accounts/store.ts";
import { findMemberships } from "../../services/groups/store.ts";

interface TotpRow {
  sealed_secret: string | null;
  last_step: number | null;
  sealed_backup_codes: string | null;
  backup_codes_made_at: number | null;
}

interface IdentityRow {
  provider: Provider;
  subject: string;
  email: string | null;
  name: string | null;
  created_at: number;
}

interface PasskeyRow {
  id: string;
  credential_id: string;
  public_key: string;
  counter: number;
  name: string;
  created_at: number;
  used_at: number | null;
}

interface TokenRow {
  id: string;
  hash: string;
  client_id: string | null;
  issued_at: number;
  expires_at: number | null;
}

export interface WholeAccount extends AccountRow {
  imported_from: string | null;
  totp: TotpRow | undefined;
  groups: Group[];
  identities: IdentityRow[];
  passkeys: PasskeyRow[];
  tokens: TokenRow[];
}

/** In the order of their `id`. Tokens come only for accounts with no name to sign in by. */
export async function findWholeAccounts(
  db: Queries,
  afterId: number,
  limit: number,
): Promise<WholeAccount[]> {
  const rows: WholeAccount[] = await db("accounts")
    .where("id", ">", afterId)
    .orderBy("id")
    .limit(limit);
  const ids = rows.map(({ id }) => id);
  const guests = rows.filter(({ email, username }) => !email && !username).map(({ id }) => id);

  const totp = byAccount(await db("totp_secrets").whereIn("account_id", ids));
  const identities = byAccount(await db("identities").whereIn("account_id", ids));
  const passkeys = byAccount(await db("passkeys").whereIn("account_id", ids));
  const tokens = byAccount(
    await db("tokens")
      .whereIn("account_id", guests)
      .where({ purpose: "access", protocol: "entrecode", ended_at: null }),
  );
  const memberships = await findMemberships(db, ids);
  const groups = byAccount(memberships.map((one) => ({ ...one, account_id: one.accountId })));

  return rows.map((row) => ({
    ...row,
    totp: totp(row.id)[0],
    groups: groups(row.id),
    identities: identities(row.id),
    passkeys: passkeys(row.id),
    tokens: tokens(row.id),
  }));
}

function byAccount<Row extends { account_id: number }>(rows: Row[]): (id: number) => Row[] {
  const lists = new Map<number, Row[]>();
  for (const row of rows) {
    lists.set(row.account_id, [...(lists.get(row.account_id) ?? []), row]);
  }
  return (id) => lists.get(id) ?? [];
}
