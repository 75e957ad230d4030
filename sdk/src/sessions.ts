import { FoyerError, wrongOption } from "./errors.ts";
import type { Foyer } from "./foyer.ts";
import { type TokenOptions, type UserClaims, userTokenVerifier } from "./tokens.ts";

const MAX_REMEMBERED = 10_000;

export interface Session {
  user: UserClaims;
  token: string;
}

export interface SessionOptions extends TokenOptions {
  /** Seconds until Foyer is asked again whether a token has ended: 60, or from 0 to Infinity. */
  recheckAfter?: number | undefined;
}

export interface Sessions {
  /** Throws `invalid_token` unless the token verifies, and Foyer has not ended it. */
  open(token: string): Promise<Session>;
  /** Foyer will be asked about this token at its next use. */
  doubt(token: string): void;
}

/** A signature stays valid for weeks. Only Foyer knows of a logout, a block or a new password. */
export function sessionsAt(foyer: Foyer, options: SessionOptions): Sessions {
  const { recheckAfter = 60 } = options;
  if (typeof recheckAfter !== "number" || !(recheckAfter >= 0)) {
    throw wrongOption("recheckAfter", "a number of seconds, from 0 to Infinity", recheckAfter);
  }
  const verify = userTokenVerifier(foyer, options);
  // By token, the oldest first. Requests that come at once share one question.
  const checks = new Map<string, { until: number; isLive: Promise<boolean> }>();

  function isLive(token: string, { sub }: UserClaims): Promise<boolean> {
    let check = checks.get(token);
    if (!check || check.until <= Date.now()) {
      const answer = foyer.readAccount(token, sub).then(Boolean);
      answer.catch(() => checks.delete(token));
      check = { until: Date.now() + recheckAfter * 1000, isLive: answer };
      checks.delete(token);
      checks.set(token, check);
    }
    for (const [oldest, { until }] of checks) {
      if (until > Date.now() && checks.size <= MAX_REMEMBERED) {
        break;
      }
      checks.delete(oldest);
    }
    return check.isLive;
  }

  return {
    async open(token): Promise<Session> {
      const user = await verify(token);
      if (recheckAfter !== Number.POSITIVE_INFINITY && !(await isLive(token, user))) {
        throw new FoyerError("invalid_token", "This sign-in has ended. Sign in again.");
      }
      return { user, token };
    },
    doubt: (token) => void checks.delete(token),
  };
}
