/** A provider's stable ID. It stands in its routes, and is stored with identities and tokens. */
export type Provider = string & {};

export const PROVIDER_ID: RegExp = /^[a-z][a-z\d_-]{0,31}$/;

/** The providers that have settings of their own, by ID, with the names that people know. */
export const BUILT_IN_PROVIDERS: ReadonlyMap<Provider, string> = new Map([
  ["google", "Google"],
  ["facebook", "Facebook"],
  ["github", "GitHub"],
  ["microsoft", "Microsoft"],
  ["apple", "Apple"],
]);

/** Released with routes that answer even while the provider is not configured. */
export const ALWAYS_ROUTED: Provider[] = ["google", "facebook"];

/** What follows /auth/, /account/ or /demo/ in a route. A test holds this to the routers. */
const ROUTE_NAMES = `
  account apps backup-codes callback change-email check code continue data-deletion delete devices download email
  explain export forward login logout mails merge not-admitted not-me passkey-signup passkeys password-reset profile
  recovery-key return second-step sign-in sign-out sign-up signup terms tokens try-app username verify-email`;

/** What tokens, the audit log and the metrics call the other ways to sign in. */
const METHOD_NAMES = "anonymous code passkey password recovery session totp trusted verified-user";

const RESERVED = new Set(`${ROUTE_NAMES} ${METHOD_NAMES}`.trim().split(/\s+/));

/** Whether an operator's OpenID provider cannot have this ID. */
export function isReservedName(id: string): boolean {
  return RESERVED.has(id) || BUILT_IN_PROVIDERS.has(id);
}

/** Where the provider sends people back to, below FOYER_URL. */
export function callbackPathOf(id: Provider): string {
  return `/auth/${id}/callback`;
}
