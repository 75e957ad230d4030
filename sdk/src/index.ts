export { type Api, type ApiOptions, createApi } from "./api.ts";
export { type ErrorCode, FoyerError, type Incoming, type OnError } from "./errors.ts";
export type { Account, FoyerOptions } from "./foyer.ts";
export type { Session } from "./sessions.ts";
export {
  createSignIn,
  type SignIn,
  type SignInOptions,
  type StartOptions,
} from "./sign-in.ts";
export {
  type AccessClaims,
  type TokenOptions,
  tokenVerifier,
  type UserClaims,
} from "./tokens.ts";
