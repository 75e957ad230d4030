import { decodeJwt } from "jose/jwt/decode";
import { type Row, toRow } from "../columns.ts";
import { FACTOR_LEFT, isSet } from "../left-behind.ts";
import { microsoftIds, type Person, type SourceIdentity } from "../person.ts";
import { toObjects, toSubject, toText } from "../values.ts";
import { passwordIn } from "./read-columns.ts";
import type { Source } from "./source.ts";

// better-auth and Auth.js have a table of users, and one with an `account` for each sign-in method.
// A record is a row of the two joined, or a user with a list of accounts.

function joined(provider: string, subject: string, system: string): Source {
  return {
    reads: [provider, "expiresat"],
    remark: (has) =>
      [provider, "accounts", "account"].some(has)
        ? undefined
        : `Sign-ins at other providers are in ${system}'s table of accounts, which this file is not joined with.`,
    complete(person: Person, row: Row): void {
      const nested = toObjects(row.named("accounts") ?? row.named("account"), "accounts").map(
        toRow,
      );
      person.password ??= nested.map(passwordIn).find(Boolean);
      person.identities = [row, ...nested].map((account) => ({
        provider: toText(account.named(provider), "provider"),
        subject: toSubject(account.named(subject)),
        ...idsInToken(account.named("idtoken")),
      }));
      if (system === "better-auth" && isSet(row.named("twofactorenabled"))) {
        person.notes.push(`${FACTOR_LEFT}, as better-auth encrypts it`);
      }
    },
  };
}

export const betterAuth: Source = joined("providerid", "accountid", "better-auth");
export const authJs: Source = joined("provider", "provideraccountid", "Auth.js");

/** Both keep the last ID token, which they have checked themselves. */
function idsInToken(idToken: unknown): Partial<SourceIdentity> {
  try {
    const { tid, oid } = idToken ? decodeJwt(String(idToken)) : {};
    return microsoftIds(tid, oid);
  } catch {
    return {};
  }
}
