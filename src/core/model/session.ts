import type { Account } from "./account.ts";
import type { StoredProof } from "./sign-in-method.ts";

/** A live access token or browser session, and its account. */
export interface Session extends StoredProof {
  tokenId: string;
  clientID: string | null;
  /** The client that authenticated by Basic when the token was issued. */
  backendID: string | null;
  account: Account;
  /** Set if either client has `manageAccount: false`. */
  isReadOnly: boolean;
}
