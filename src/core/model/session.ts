import type { Account } from "./account.ts";
import type { SignInMethods } from "./sign-in-method.ts";

/** A live access token or browser session, and its account. */
export interface Session {
  tokenId: string;
  clientID: string | null;
  account: Account;
  methods: SignInMethods;
  /** Not when the token was issued, which may have been long after. */
  provedAt: number;
}
