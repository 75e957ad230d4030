// Everything that the app's server asks of Foyer.
import { createLocalJWKSet, errors, type JWTVerifyGetKey } from "jose";
import { FoyerError, urlOption } from "./errors.ts";

const TIMEOUT = 5000;
/** How long a retired key may still be accepted. */
const KEYS_MAX_AGE = 60_000;
/** Tokens with made-up key IDs cause no more than one request in this time. */
const KEYS_PAUSE = 1000;

export interface FoyerOptions {
  /** Foyer's `FOYER_URL`. */
  foyerURL: string;
  /** Where this server reaches Foyer, if not at `foyerURL`, as between containers. */
  internalURL?: string | undefined;
}

/** An account as it is now, which a token cannot tell. */
export interface Account {
  accountID: string;
  email: string | null;
  emailVerified: boolean;
  username: string | null;
  name: string | null;
  state: string;
  groups: { groupID: string; name: string }[];
  permissions: string[];
}

/** Each method throws `unavailable` if Foyer gives no proper answer. */
export interface Foyer {
  url: string;
  keyFor: JWTVerifyGetKey;
  /** Undefined if the token has ended, as by a logout, a block or a new password. */
  readAccount(token: string, accountID: string): Promise<Account | undefined>;
  endToken(token: string, clientID: string): Promise<void>;
}

export function connect({ foyerURL, internalURL = foyerURL }: FoyerOptions): Foyer {
  const url = urlOption("foyerURL", foyerURL);
  const base = urlOption("internalURL", internalURL);

  /** Resolves to undefined if Foyer refuses the token, or has nothing to say. */
  async function ask<T>(method: string, path: string, token?: string): Promise<T | undefined> {
    try {
      const response = await fetch(base + path, {
        method,
        headers: { Accept: "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
        redirect: "manual",
        signal: AbortSignal.timeout(TIMEOUT),
      });
      const body = await response.text();
      if (response.status === 200) {
        return JSON.parse(body);
      }
      if (token && [204, 401].includes(response.status)) {
        return undefined;
      }
      throw new Error(`The answer has the status ${response.status}`);
    } catch (cause) {
      throw unavailable(`${method} ${base}${path} failed`, cause);
    }
  }

  return {
    url,
    keyFor: publishedKeys(() => ask("GET", "/.well-known/jwks.json")),
    readAccount: (token, accountID) =>
      ask("GET", `/account?${new URLSearchParams({ accountID })}`, token),
    endToken: (token, clientID) => ask("POST", `/auth/logout?clientID=${clientID}`, token),
  };
}

/** The address goes into the cause, as visitors may see the message. */
function unavailable(what: string, cause: unknown): FoyerError {
  return new FoyerError("unavailable", "The sign-in service cannot be reached. Try again soon.", {
    cause: new Error(`${what}. Is Foyer running, and is foyerURL right?`, { cause }),
  });
}

/**
 * jose's remote key set refuses a new key during its cooldown, and every token once its copy is old
 * and Foyer is down. This one waits for the next fetch, and keeps the keys that it has.
 */
function publishedKeys(fetchKeys: () => Promise<unknown>): JWTVerifyGetKey {
  let keys: JWTVerifyGetKey | undefined;
  let triedAt = Number.NEGATIVE_INFINITY;
  let loading: Promise<JWTVerifyGetKey> | undefined;

  async function load(): Promise<JWTVerifyGetKey> {
    const pause = Math.min(KEYS_PAUSE, Math.max(0, triedAt + KEYS_PAUSE - Date.now()));
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      keys = createLocalJWKSet((await fetchKeys()) as { keys: [] });
      return keys;
    } catch (error) {
      throw error instanceof FoyerError
        ? error
        : unavailable("The answer is not a JSON Web Key Set", error);
    } finally {
      triedAt = Date.now();
      loading = undefined;
    }
  }

  return async (header, token) => {
    if (keys && Date.now() - triedAt > KEYS_MAX_AGE) {
      loading ??= load();
      await loading.catch(() => undefined);
    }
    try {
      if (keys) {
        return await keys(header, token);
      }
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) {
        throw error;
      }
    }
    loading ??= load();
    return (await loading)(header, token);
  };
}
