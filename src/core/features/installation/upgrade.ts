import { findUpgradeBackups } from "../../../platform/database/backup.ts";
import type { Opening, OpenStorage } from "../../../platform/database/open-storage.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { findOpeningSecret, wrongSecret } from "../../services/keys/check-secret.ts";

/** A migration would take the schema from under a server of an earlier release. */
export const FOR_A_COMMAND: Opening = {
  isCommand: true,
  async beforeUpgrade(_storage: OpenStorage, isInUse: boolean): Promise<void> {
    if (isInUse) {
      throw new OperatorError(
        "the database is of an earlier release, and a server or another program is using it; use that release's command, or stop the server and start this release",
      );
    }
  },
};

/** Aimed at the wrong database, an export or a rotation must not report success. */
export const FOR_EXISTING_DATA: Opening = {
  ...FOR_A_COMMAND,
  async beforeMaking(): Promise<void> {
    throw new OperatorError(
      "there is no database of Foyer's here; check DATABASE_URL and FOYER_DATA_DIR, or start Foyer once",
    );
  },
};

/** Nothing is migrated that could not be opened afterwards. */
export async function checkSecrets(
  storage: OpenStorage,
  previous: string | undefined,
): Promise<void> {
  if (!(await findOpeningSecret(storage, previous))) {
    throw wrongSecret();
  }
}

export function upgradeBackupsOf({ storage }: Settings): string[] {
  return storage.kind === "sqlite" ? findUpgradeBackups(storage.folder) : [];
}
