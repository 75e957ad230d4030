import type { Core } from "../../core/core.ts";
import { registerClient } from "../../core/features/administration/manage-clients.ts";
import { listGroups } from "../../core/features/administration/manage-groups.ts";
import { CLIENT_KINDS, type ClientKind } from "../../core/model/client-kinds.ts";
import { normalize } from "../../core/model/unicode.ts";
import type { Refusal, Success } from "../../core/outcome.ts";
import { isStale } from "../../core/services/permissions/freshness.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { withQuery } from "../../http/query-string.ts";
import { randomSecret } from "../../platform/secrets.ts";
import { type Field, splitLines } from "../forms/fields.ts";
import { goToSignIn, requireAdministrator, type SignedInRequest } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskForm, TaskOutcome } from "../signed-in/task.ts";
import { CLIENT_ID_FIELD, clientFormFields, optional } from "./client-fields.ts";
import {
  clientFields,
  type ReadForm,
  readClientForm,
  readForm,
  saveClientForm,
  toFormValues,
} from "./client-form.ts";
import { KIND_FORMS, type KindForm } from "./client-kinds.ts";
import { pageOf, showClient } from "./clients.ts";
import { checked } from "./form-values.ts";

export const NEW_CLIENT_PATH = "/admin/clients/new";

/** In place of a kind, for the form with every key. */
const CUSTOM = "custom";

/** More are easier to type than to look through. */
const MAX_GROUP_BOXES = 20;

/** Stands before the task. A draft without a kind is one of the whole form. */
export function askForKind(core: Core): Middleware {
  const page = requireAdministrator(core, async (request) => {
    if (isStale(core, request.caller)) {
      return goToSignIn(request.ctx);
    }
    const pathFor = (kind: string): string => withQuery(NEW_CLIENT_PATH, { kind });
    return renderSignedInPage(request, "console/client-kinds", {
      kinds: CLIENT_KINDS.map((kind) => ({ ...KIND_FORMS[kind], path: pathFor(kind) })),
      customPath: pathFor(CUSTOM),
    });
  });
  return (ctx, next) => {
    const { query } = ctx.state;
    const hasChosen = kindIn(ctx) || query.get("kind") === CUSTOM || query.has("draft");
    return hasChosen ? next() : page(ctx, next);
  };
}

function kindIn({ state }: Context): ClientKind | undefined {
  return CLIENT_KINDS.find((kind) => kind === state.query.get("kind"));
}

export const newClientTask: Task = {
  path: NEW_CLIENT_PATH,
  isSensitive: true,
  open: (request) => {
    const kind = kindIn(request.ctx);
    return kind ? formForKind(request, kind) : wholeForm(request);
  },
};

function wholeForm({ core, ctx, caller }: SignedInRequest): TaskForm {
  return {
    name: "createClient",
    isWide: true,
    fields: [CLIENT_ID_FIELD, ...clientFormFields(core)],
    typed: toFormValues(core),
    back: "/admin/clients",
    submit: () =>
      saveClientForm(core, readClientForm(core, ctx, undefined), undefined, async (written) => {
        const made = await registerClient(core, caller, written);
        return made.ok ? { ok: true, next: pageOf(made.client) } : made;
      }),
  };
}

async function formForKind(request: SignedInRequest, kind: ClientKind): Promise<TaskForm> {
  const { core, ctx } = request;
  const form = KIND_FORMS[kind];
  const fields = [
    optional("name", { isOptional: false, isProse: true }),
    ...form.fields,
    ...(form.asksForGroups ? await groupFields(request) : []),
    optional("clientID", { hint: "client.hint.newID" }),
  ];
  return {
    name: form.name,
    fields,
    back: NEW_CLIENT_PATH,
    submit: () =>
      saveClientForm(core, readKindForm(core, ctx, form), undefined, (written) =>
        create(request, kind, { ...written }),
      ),
  };
}

async function groupFields({ core, caller }: SignedInRequest): Promise<Field[]> {
  const listed = await listGroups(core, caller);
  const options = (listed.ok ? listed.groups : []).map(({ name }) => ({
    value: name,
    label: name,
  }));
  if (options.length > MAX_GROUP_BOXES) {
    return [optional("allowedGroups", { type: "lines" })];
  }
  const hint = "client.hint.groups";
  return options.length > 0
    ? [optional("allowedGroups", { type: "checkboxes", options, hint })]
    : [];
}

const sentFields = clientFields.extend({
  allowedGroups: checked(text).transform((sent) => sent.flatMap(splitLines)),
});

/** What the kind does not ask for keeps its default, whatever is sent. */
function readKindForm(core: Core, ctx: Context, form: KindForm): Success<ReadForm> | Refusal {
  const input = readBodyFields(ctx, sentFields);
  if (!input.ok) {
    return input;
  }
  const { name, clientID = idFrom(name), allowedGroups, switches } = input.fields;
  const boxes = form.fields.flatMap(({ options = [] }) => options.map(({ value }) => value));
  const asked = Object.entries(input.fields).filter(([key]) =>
    form.fields.some((field) => field.name === key),
  );
  const fields = {
    ...clientFields.parse(toFormValues(core)),
    ...Object.fromEntries(asked),
    name,
    clientID,
    allowedGroups: form.asksForGroups ? allowedGroups : [],
    switches: switches.filter((one) => boxes.includes(one)),
  };
  const { written, mistakes } = readForm(core, fields, undefined);
  if (!name && !clientID) {
    mistakes.push({ path: ["name"], cause: "is missing" });
  } else if (!clientID) {
    mistakes.push({
      path: ["clientID"],
      cause: "is required, because the name has no letters from a to z to derive it from",
    });
  }
  if (form.needs && !form.needs.anyOf.some((key) => String(written[key] || "") !== "")) {
    mistakes.push({ path: [form.needs.anyOf[0]], cause: form.needs.cause });
  }
  // Where the ID is lacking, a mistake says so already.
  return { ok: true, written: { ...written, ...form.preset, clientID: clientID ?? "-" }, mistakes };
}

/** "Team Wiki" becomes `team-wiki`. */
function idFrom(name: string | undefined): string | undefined {
  const plain = normalize((name ?? "").slice(0, 100), "NFKD").replace(/\p{M}/gu, "");
  return plain
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join("-")
    .slice(0, 64);
}

async function create(
  request: SignedInRequest,
  kind: ClientKind,
  written: Record<string, unknown>,
): Promise<TaskOutcome> {
  const { core, ctx, caller } = request;
  const secret = KIND_FORMS[kind].getsSecret(written) ? randomSecret() : undefined;
  const made = await registerClient(core, caller, { ...written, secret });
  if (!made.ok) {
    return made;
  }
  const { client } = made;
  if (!secret) {
    return { ok: true, next: withQuery(pageOf(client), { kind }) };
  }
  const show = (): Promise<void> => {
    const action = { label: "action.back", href: pathAt(ctx, pageOf(client)) } as const;
    ctx.state.afterwards = { advice: "secrets.gone", action };
    return showClient(request, client, { secret, done: "ask.createClient.done" });
  };
  return { ok: true, show };
}
