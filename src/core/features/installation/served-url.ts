import { foyerCommand } from "../../../platform/command-spelling.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { inspectStorage } from "../../../platform/database/open-storage.ts";
import type { Log } from "../../../platform/log.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import { toPublicUrl } from "../../../platform/settings/public-url.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import { findCurrentKid } from "../../services/keys/store.ts";
import { type Finding, warning } from "./finding.ts";
import { findServedUrls, type ServedUrl, saveServedUrl } from "./store.ts";

// A database that turns up under another FOYER_URL has either moved, or is a copy. A copy signs
// tokens that the original's apps accept.

const IF_A_COPY = `If this is a copy, and not the database that people use, stop it and run: ${foyerCommand("db clone")}`;

/** Foyer's URL where FOYER_URL is not set. */
const DEFAULT_URL = /^http:\/\/localhost:(\d+)$/;

/** Whoever tries Foyer on another port has not copied anything. */
function withoutLocalPort(url: string): string {
  return url.replace(DEFAULT_URL, "http://localhost");
}

/** The port on localhost that the database was last served at, if it was. Changes nothing. */
export async function findLocalPort({ storage }: Settings, log: Log): Promise<string | undefined> {
  try {
    const found = await inspectStorage(storage, log);
    const served = found && (await findServedUrls(found.db).finally(() => found.db.destroy()));
    return DEFAULT_URL.exec(served?.[0]?.url ?? "")?.[1];
  } catch {
    // The command opens the database next, and says what is wrong with it.
    return undefined;
  }
}

/** Call when a server has started. */
export async function recordServedUrl({ db, settings, clock, log }: Core): Promise<void> {
  try {
    const served = { url: settings.url.base, kid: (await findCurrentKid(db)) ?? "" };
    await saveServedUrl(db, served, clock.now());
  } catch (error) {
    // Tokens can still be checked.
    log.warn(`Could not write to the database: ${causeOf(error)}`);
  }
}

export async function doubtServedUrl(db: Queries, { url }: Settings): Promise<Finding | undefined> {
  const served = await findServedUrls(db);
  const [last] = served;
  const isElsewhere = (one: ServedUrl): boolean =>
    withoutLocalPort(one.url) !== withoutLocalPort(url.base);
  if (last && isElsewhere(last)) {
    return warning(
      `the database was last served under ${last.url}, but FOYER_URL is ${url.base}`,
      IF_A_COPY,
    );
  }
  const kid = last && (await findCurrentKid(db));
  // Most installations begin with a trial on localhost, where no real app has taken their tokens.
  const earlier = served.find(
    (one) => isElsewhere(one) && one.kid === kid && (url.isLocal || !toPublicUrl(one.url).isLocal),
  );
  return (
    earlier && {
      level: "note",
      text: `the database's signing key was also used under ${earlier.url}`,
      remedy: `${IF_A_COPY} --yes. If Foyer has only moved to a new URL, this note goes away after: ${foyerCommand("keys rotate")}`,
    }
  );
}

/** Whether the database was last served under another FOYER_URL. Earlier releases did not note it. */
export async function wasServedElsewhere(db: Queries, { url }: Settings): Promise<boolean> {
  const [last] = await findServedUrls(db);
  return last !== undefined && last.url !== url.base;
}
