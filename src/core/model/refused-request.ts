import { hashSecret } from "../../platform/secrets.ts";
import type { Client } from "./client.ts";
import { isAmongRedirectUris } from "./redirect-uri.ts";

// A request to begin a sign-in that was refused for what the app sent, whoever the person is.

export const REQUEST_PROTOCOLS = ["openid", "redirect", "proxy"] as const;

/** What the refusal is about. `origin` is the site that a form or a guarded page is at. */
export type Parameter =
  | "client_id"
  | "redirect_uri"
  | "origin"
  | "scope"
  | "resource"
  | "response_type"
  | "code_challenge_method";

export interface RefusedRequest {
  protocol: (typeof REQUEST_PROTOCOLS)[number];
  /** As it was sent. */
  clientID: string | null;
  error: string;
  description: string;
  parameter: Parameter | null;
  /** The value of that parameter. */
  received: string | null;
  /** Of the value as it was sent, as `received` may hide parts of it. */
  receivedHash: string | null;
}

export interface StoredRefusedRequest extends RefusedRequest {
  repeats: number;
  firstAt: number;
  lastAt: number;
}

const MAX_LENGTH = 300;

/** The values in a URL's query and fragment, and its user and password. */
const IN_URL = /(?<=[?&#;][^?&#;=]{0,50}=)[^&#\s']+|(?<=#)[^=\s']+$|(?<=:\/\/)[^/?#\s]+(?=@)/g;
/** Long enough to be a token or a secret, as when one was pasted for the client's ID. A UUID is not. */
const LIKE_SECRET = /[\w+-]{40,}={0,2}|[A-Za-z\d]{32,}/g;
/** It can be as long, as that of a preview deployment is, and is often the very mistake. */
const HOST = /(?<=:\/\/)([^/?#\s]+)/;

/** A stranger's text as it may be stored and shown: short, printable and without secrets. */
export function toKeptText(text: string): string {
  const kept = text
    .slice(0, 4 * MAX_LENGTH)
    .replace(IN_URL, "…")
    .split(HOST)
    .map((part, index) =>
      index % 2 === 1 ? part : part.replace(LIKE_SECRET, (secret) => `${secret.slice(0, 4)}…`),
    )
    .join("");
  const short = kept.length > MAX_LENGTH ? `${kept.slice(0, MAX_LENGTH)}…` : kept;
  return short.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "\uFFFD");
}

/** What a client has for that parameter. Without a client, `clientIDs` are those that there are. */
export function registeredFor(
  { parameter }: RefusedRequest,
  client: Client | undefined,
  clientIDs: string[],
): string[] {
  if (!client) {
    return parameter === "client_id" ? clientIDs : [];
  }
  const { callbackURL, origins, allowedScopes, resources } = client;
  const registered: Record<Parameter, string[]> = {
    client_id: [client.clientID],
    redirect_uri: client.redirectURIs,
    origin: [...new Set([...(callbackURL ? [new URL(callbackURL).origin] : []), ...origins])],
    scope: ["openid", ...allowedScopes, ...resources.flatMap((entry) => entry.scopes ?? [])],
    resource: resources.map(({ resource }) => resource),
    response_type: ["code"],
    code_challenge_method: ["S256"],
  };
  return parameter ? registered[parameter] : [];
}

const URL_PARTS = {
  scheme: ({ protocol }: URL) => protocol,
  host: ({ hostname }: URL) => hostname,
  port: ({ port }: URL) => port,
  path: ({ pathname }: URL) => pathname,
  query: ({ search }: URL) => search,
};

/** Names the one thing in which a value misses a registered one, as that is easy to overlook. */
export function nearMiss(received: string | null, registered: string[]): string | undefined {
  if (received === null || registered.includes(received)) {
    return undefined;
  }
  const alike = registered.map(toKeptText);
  const differences = alike.includes(received)
    ? ["a part that is hidden here"]
    : alike.flatMap((one) => differenceOf(received, one) ?? []);
  return differences.length > 0 ? `It differs only in ${differences[0]}.` : undefined;
}

function differenceOf(received: string, registered: string): string | undefined {
  const bare = (text: string): string => text.replace(/\/$/, "");
  if (received.trim() === registered) {
    return "a space around it";
  }
  if (bare(received) === bare(registered)) {
    return "the trailing slash";
  }
  if (received.toLowerCase() === registered.toLowerCase()) {
    return "upper and lower case";
  }
  const [one, other] = [URL.parse(received), URL.parse(registered)];
  const parts = Object.entries(URL_PARTS).filter(([, of]) => one && other && of(one) !== of(other));
  return parts.length === 1 ? `its ${parts[0]?.[0]}` : undefined;
}

/** Whether the ID, URI or site that was missing has been registered since. */
export function isMended(
  { parameter, received, receivedHash }: RefusedRequest,
  registered: string[],
): boolean {
  const wasMissing =
    parameter === "client_id" || parameter === "redirect_uri" || parameter === "origin";
  const isThere =
    registered.some((one) => hashSecret(one) === receivedHash) ||
    (received !== null && isAmongRedirectUris(registered, received));
  return wasMissing && isThere;
}
