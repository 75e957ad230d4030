import { type Client, isConfidential } from "./client.ts";
import { isNativeUri } from "./redirect-uri.ts";

export const CLIENT_KINDS = ["web", "spa", "native", "proxy", "machine", "api"] as const;

/** What an operator would call an app. It is not stored, as it follows from the client's keys. */
export type ClientKind = (typeof CLIENT_KINDS)[number];

/** Undefined for one that only asks the JSON API for people's tokens. */
export function kindOf(client: Client): ClientKind | undefined {
  const { redirectURIs, callbackURL, origins } = client;
  if (callbackURL !== undefined || (redirectURIs.length > 0 && isConfidential(client))) {
    return "web";
  }
  // A single-page app under development is at localhost too, but at a port of its own.
  const isInBrowser = (uri: string): boolean =>
    !isNativeUri(uri) || /^http:\/\/localhost:\d/.test(uri);
  if (redirectURIs.length > 0 || client.deviceFlow) {
    return !client.deviceFlow && redirectURIs.every(isInBrowser) ? "spa" : "native";
  }
  if (origins.length > 0) {
    return "proxy";
  }
  if (client.resource !== undefined) {
    return "api";
  }
  return client.clientCredentials ? "machine" : undefined;
}

/** Whether accounts use it, by signing in to it or with a token for it. */
export function isForPeople(client: Client): boolean {
  return kindOf(client) !== "machine";
}

/** Whether people sign in to it on Foyer's pages. */
export function hasSignInPages(client: Client): boolean {
  return ["web", "spa", "native", "proxy"].includes(kindOf(client) ?? "");
}
