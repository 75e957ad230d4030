import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import {
  type Attribute,
  type AttributeRefusal,
  type AttributeValue,
  checkRoomFor,
  parseAttribute,
  parseValue,
  refuseAttribute,
} from "../../model/attribute.ts";
import type { Client } from "../../model/client.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import {
  countValues,
  deleteAttribute,
  deleteSomeValues,
  distinctValues,
  findAttributes,
  insertAttribute,
  lockAttributeForChange,
  updateAttribute,
} from "../../services/attributes/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { allClients } from "../../services/clients/find-client.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

/** SQLite has one writer, and sign-ins need their turn. */
const PAUSE_BETWEEN_DELETIONS = 5;

type Saved = Promise<Success<{ attribute: Attribute }> | Forbidden | NotFound | AttributeRefusal>;

/** Replaces the list only if it has changed, as that has a node rebuild its handler. */
export async function refreshAttributes(core: Core): Promise<void> {
  const known = core.attributes;
  const attributes = await findAttributes(core.db);
  if (isDeepStrictEqual(attributes, core.attributes)) {
    return;
  }
  if (core.attributes !== known) {
    // Another look has ended meanwhile, and either may be the newer.
    return refreshAttributes(core);
  }
  core.attributes = attributes;
}

export async function listAttributes(
  core: Core,
  actor: Actor,
): Promise<Success<{ attributes: Attribute[] }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  return forbidden ?? { ok: true, attributes: await findAttributes(core.db) };
}

/** For an attribute that the caller has listed. */
export function countHolders(core: Core, { name }: Attribute): Promise<number> {
  return countValues(core.reader, name);
}

/** Reads the clients once, and then tells for any attribute whose tokens carry it. */
export async function readClaims(core: Core): Promise<(attribute: Attribute) => Client[]> {
  const clients = await allClients(core);
  return ({ name }) => clients.filter(({ claims }) => claims.some((claim) => claim === name));
}

export async function createAttribute(core: Core, actor: Actor, given: object): Saved {
  const parsed = (await requireAdmin(core, actor)) ?? parseAttribute(given);
  if (!parsed.ok) {
    return parsed;
  }
  const { attribute } = parsed;
  return changeAttributes(core, async (trx) => {
    const refusal = checkRoomFor(await findAttributes(trx), attribute.name);
    if (refusal) {
      return refusal;
    }
    await insertAttribute(trx, attribute);
    await recordEvent(core, trx, "attribute_created", actor, { detail: describe(attribute) });
    return parsed;
  });
}

/** What `edit` leaves out stays as it is. A change that some account's value would not fit is refused. */
export async function editAttribute(core: Core, actor: Actor, name: string, edit: object): Saved {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  if ("name" in edit && edit.name !== name) {
    return refuseAttribute("bad_attribute", { causes: { name: "cannot be changed" } });
  }
  const outcome = await changeAttributes(core, async (trx) => {
    const before = await lockAttributeForChange(trx, name);
    if (!before) {
      return refuse("not_found");
    }
    const losesChoices = "type" in edit && edit.type !== "choice";
    const parsed = parseAttribute({ ...before, ...(losesChoices && { choices: [] }), ...edit });
    if (!parsed.ok || isDeepStrictEqual(parsed.attribute, before)) {
      return parsed;
    }
    const { attribute } = parsed;
    const misfit = await findMisfit(trx, before, attribute);
    if (misfit) {
      return misfit;
    }
    await updateAttribute(trx, attribute);
    await recordEvent(core, trx, "attribute_changed", actor, { detail: describe(attribute) });
    return parsed;
  });
  if (!("misfit" in outcome)) {
    return outcome;
  }
  // Counted afterwards, as on SQLite every other request waits for a transaction.
  const { key, misfit } = outcome;
  const accounts = await countValues(core.reader, name, misfit);
  return refuseAttribute("attribute_in_use", { key, value: JSON.stringify(misfit), accounts });
}

/** With every account's value. If it is cut off, the attribute is still there to be deleted again. */
export async function removeAttribute(
  core: Core,
  actor: Actor,
  name: string,
): Promise<Success | Forbidden | NotFound> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  while (await deleteSomeValues(core.db, name)) {
    await sleep(PAUSE_BETWEEN_DELETIONS);
  }
  return changeAttributes(core, async (trx) => {
    if (!(await deleteAttribute(trx, name))) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "attribute_deleted", actor, { detail: name });
    return { ok: true as const };
  });
}

/** One at a time. This node has the change at once, and the others when they next look. */
async function changeAttributes<Outcome>(
  core: Core,
  change: (trx: Transaction) => Promise<Outcome>,
): Promise<Outcome> {
  const outcome = await core.db.transaction(async (trx) => {
    await holdLock(trx, "attributes");
    return change(trx);
  });
  await refreshAttributes(core);
  return outcome;
}

/** No value is converted, as an app that has read `"12"` would not expect `12`. */
async function findMisfit(
  trx: Transaction,
  before: Attribute,
  after: Attribute,
): Promise<{ key: "choices" | "type"; misfit: AttributeValue } | undefined> {
  const key = before.type === after.type ? "choices" : "type";
  if (key === "choices" && before.choices.every((choice) => after.choices.includes(choice))) {
    return undefined;
  }
  for await (const value of distinctValues(trx, after.name)) {
    if (!isDeepStrictEqual(parseValue(after, value), { value })) {
      return { key: after.type === "choice" ? "choices" : key, misfit: value };
    }
  }
  return undefined;
}

function describe({ name, type, editableBy, signUp }: Attribute): string {
  const editor = editableBy === "person" ? "the person" : "administrators";
  return `${name} (${type}, edited by ${editor}${signUp === "no" ? "" : `, ${signUp} at sign-up`})`;
}
