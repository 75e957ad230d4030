import type { Core } from "../core/core.ts";
import {
  type LockOut,
  lockOutsByChange,
  lockOutsWithoutClient,
} from "../core/features/administration/lock-outs.ts";
import {
  isReadOnly,
  registerClient,
  removeClient,
  replaceClient,
} from "../core/features/administration/manage-clients.ts";
import { OPERATOR } from "../core/model/actor.ts";
import type { Client } from "../core/model/client.ts";
import type { Refusal, Success } from "../core/outcome.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { randomSecret } from "../platform/secrets.ts";
import { nextStepsFor } from "./client-next-steps.ts";
import { toWrittenClient } from "./client-options.ts";
import { describe, mustFind, printWarnings, toError } from "./client-reading.ts";
import { namedKeys, toUpdatedClient } from "./client-update.ts";
import { toText } from "./next-steps.ts";
import { askFirst, type JsonOption, printable, report } from "./terminal.ts";

type CreateOptions = JsonOption & Record<string, unknown>;

export async function create(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const secret = options.secret ? randomSecret() : undefined;
  const written = { ...toWrittenClient(options), clientID, secret };
  const outcome = await registerClient(core, OPERATOR, written);
  if (!outcome.ok) {
    throw toError(clientID, outcome, written);
  }
  await reportSaved(core, outcome.client, secret, options);
  if (!options.json) {
    const steps = nextStepsFor(outcome.client, core.settings.url.base);
    console.error(toText(`Created the client ${clientID}. What to do next:`, steps));
  }
}

async function reportSaved(
  core: Core,
  client: Client,
  secret: string | undefined,
  options: JsonOption,
): Promise<void> {
  await printWarnings(core, client);
  const text = client.clientID + (secret ? `\nSecret: ${secret}` : "");
  report(options, { ...describe(core, client), secret }, text);
}

export async function update(core: Core, clientID: string, options: CreateOptions): Promise<void> {
  const client = await mustFind(core, clientID);
  if (isReadOnly(core, clientID)) {
    throw new OperatorError(`${clientID} is in the clients file; change it there`);
  }
  if (client.selfRegistered) {
    throw new OperatorError(`${clientID} has registered itself, and can only be deleted`);
  }
  if (namedKeys(options).size === 0 && options.secret === undefined) {
    throw new OperatorError(
      `name what to change with an option; see: ${foyerCommand("client update --help")}`,
    );
  }
  const secret = options.secret ? randomSecret() : undefined;
  const written = {
    ...toUpdatedClient(client, options),
    secret: options.secret === false ? null : secret,
  };
  if (warnOf(await lockOutsByChange(core, OPERATOR, clientID, written))) {
    await askFirst("Save it anyway?", { yes: Boolean(options.yes) }, "nothing was changed");
  }
  const outcome = await replaceClient(core, OPERATOR, clientID, written, client);
  if (!outcome.ok) {
    throw toError(clientID, outcome, written);
  }
  await reportSaved(core, outcome.client, secret, options);
}

/** Returns whether anyone is locked out. What is refused here is told by the change itself. */
function warnOf(found: Success<{ lockOuts: LockOut[] }> | Refusal): boolean {
  const lockOuts = found.ok ? found.lockOuts : [];
  for (const { sentence } of lockOuts) {
    console.error(printable(sentence));
  }
  return lockOuts.length > 0;
}

export async function remove(
  core: Core,
  clientID: string,
  options: JsonOption & { yes?: boolean },
): Promise<void> {
  // A script is not asked, and so need not be told.
  if (process.stdin.isTTY && !options.yes && !isReadOnly(core, clientID)) {
    warnOf(await lockOutsWithoutClient(core, OPERATOR, clientID));
  }
  await askFirst(`Delete ${clientID}, and revoke its tokens?`, options);
  const outcome = await removeClient(core, OPERATOR, clientID);
  if (!outcome.ok) {
    throw toError(clientID, outcome);
  }
  report(options, { clientID, deleted: true }, `Deleted ${clientID}`);
}
