import type { Clock } from "../platform/clock.ts";
import type { Database } from "../platform/database/database.ts";
import type { Log } from "../platform/log.ts";
import type { Vault } from "../platform/secrets.ts";
import type { Settings } from "../platform/settings/settings.ts";
import type { WakeUp } from "../platform/wake-up.ts";
import type { QuickIssuer } from "./flows/authorization/batch-writer.ts";
import type { Client } from "./model/client.ts";
import type { PasswordHasher } from "./services/hashing/hasher.ts";
import type { Keyring } from "./services/keys/keyring.ts";
import type { RateLimits } from "./services/throttle/rate-limits.ts";
import type { TokenFinder } from "./services/tokens/token-finder.ts";

/** What every operation takes as its first argument. Made once, by `openCore`. */
export interface Core {
  settings: Settings;
  clock: Clock;
  log: Log;
  db: Database;
  vault: Vault;
  keyring: Keyring;
  hasher: PasswordHasher;
  rateLimits: RateLimits;
  findAccessToken: TokenFinder;
  issueQuickly: QuickIssuer;
  mailQueued: WakeUp;
  fileClients: ReadonlyMap<string, Client>;
}
