import * as z from "zod";
import {
  createEndpoint,
  editEndpoint,
  listEndpoints,
  removeEndpoint,
  rotateSecret,
  type ShownEndpoint,
  testEndpoint,
} from "../../core/features/delivery/manage-webhooks.ts";
import { defineRefusals } from "../../core/outcome.ts";
import { EVENT_TYPES } from "../../core/services/outbox/queue-webhook.ts";
import type { Context } from "../../http/context.ts";
import { endpointFields, webhookID } from "../../http/input/delivery-fields.ts";
import type { MessageKey } from "../../ui/messages.ts";
import type { Field } from "../forms/fields.ts";
import { withFields } from "../forms/form.ts";
import { type Page, type SignedInRequest, showNotFound } from "../signed-in/guards.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";

const LIST = "/admin/settings/webhooks";

const refuseTest = defineRefusals({
  invalid: { test_event_failed: ({ cause }: { cause: string }) => cause },
});

const endsOldField = z.object({ endsOld: z.stringbool().optional() });

function formFields(ctx: Context): Field[] {
  const t = ctx.state.site.catalogues.translator("en");
  const options = EVENT_TYPES.map((type) => ({
    value: type,
    label: type,
    hint: t(`webhookType.${type}` as MessageKey),
  }));
  return [
    { name: "url", label: "webhook.url", hint: "webhook.url.hint", inputmode: "url" },
    {
      name: "description",
      label: "webhook.description",
      hint: "webhook.description.hint",
      isOptional: true,
      isProse: true,
    },
    {
      name: "types",
      label: "webhook.types",
      hint: "webhook.types.hint",
      type: "checkboxes",
      isStacked: true,
      options,
    },
  ];
}

async function findEndpoint(request: SignedInRequest): Promise<ShownEndpoint | undefined> {
  const id = webhookID.safeParse(request.params.id).data;
  const listed =
    id === undefined ? undefined : await listEndpoints(request.core, request.caller, id);
  return listed?.ok ? listed.endpoints[0] : undefined;
}

const listPage: Page = async (request) => {
  const listed = await listEndpoints(request.core, request.caller);
  const endpoints = listed.ok ? listed.endpoints : [];
  return renderSignedInPage(request, "console/webhooks", { endpoints });
};

const endpointPage: Page = async (request) => {
  const endpoint = await findEndpoint(request);
  return endpoint
    ? renderSignedInPage(request, "console/webhook", { endpoint })
    : showNotFound(request.ctx, LIST);
};

type EndpointForm = (request: SignedInRequest, endpoint: ShownEndpoint) => Omit<TaskForm, "back">;

function onEndpoint(name: string, form: EndpointForm): Task {
  return {
    path: `${LIST}/:id/${name}`,
    open: async (request) => {
      const endpoint = await findEndpoint(request);
      if (!endpoint) {
        return undefined;
      }
      const own = form(request, endpoint);
      const values = { name: endpoint.description ?? endpoint.host, ...own.values };
      return { ...own, values, back: `${LIST}/${endpoint.id}` };
    },
  };
}

/** A change is sensitive, as an endpoint is told everyone's address. */
function changing(name: string, form: EndpointForm): Task {
  const task = onEndpoint(name, (request, endpoint) => {
    const own = form(request, endpoint);
    const { lockedBy: variable } = endpoint;
    return variable ? { ...own, needless: "needless.changeWebhook", values: { variable } } : own;
  });
  return { ...task, isSensitive: true };
}

const create: Task = {
  path: `${LIST}/new`,
  isSensitive: true,
  open: ({ core, ctx, caller }) => ({
    name: "createWebhook",
    fields: formFields(ctx),
    back: LIST,
    submit: () =>
      withFields(ctx, endpointFields, async (fields) => {
        const made = await createEndpoint(core, caller, fields);
        return made.ok
          ? showingSecrets(ctx, "webhookSecret", [made.secret], `${LIST}/${made.endpoint.id}`, {
              done: "ask.createWebhook.done",
            })
          : made;
      }),
  }),
};

const edit = changing("edit", ({ core, ctx, caller }, { id, url, description, types }) => ({
  name: "editWebhook",
  fields: formFields(ctx),
  typed: { url, description: description ?? "", types },
  submit: () =>
    withFields(ctx, endpointFields, ({ url, description = "", types = [] }) =>
      editEndpoint(core, caller, id, { url, description, types }),
    ),
}));

const rotate = changing("rotate", ({ core, ctx, caller }, { id, secretTag }) => ({
  name: "rotateWebhookSecret",
  fields: [
    { name: "endsOld", label: "webhook.endsOld", hint: "webhook.endsOld.hint", type: "checkbox" },
  ],
  replaces: secretTag,
  submit: () =>
    withFields(ctx, endsOldField, async (fields) => {
      const made = await rotateSecret(core, caller, id, fields);
      return made.ok ? showingSecrets(ctx, "webhookSecret", [made.secret], `${LIST}/${id}`) : made;
    }),
}));

const enable = changing("enable", ({ core, caller }, { id, disabledAt }) => ({
  name: "enableWebhook",
  needless: disabledAt === null && "needless.enableWebhook",
  submit: () => editEndpoint(core, caller, id, { isEnabled: true }),
}));

const disable = changing("disable", ({ core, caller }, { id, disabledAt }) => ({
  name: "disableWebhook",
  needless: disabledAt !== null && "needless.disableWebhook",
  isDestructive: true,
  submit: () => editEndpoint(core, caller, id, { isEnabled: false }),
}));

const remove = changing("delete", ({ core, caller }, { id, queue }) => ({
  name: "deleteWebhook",
  values: { count: queue.waiting + queue.failing + queue.abandoned },
  isDestructive: true,
  submit: async () => {
    const removed = await removeEndpoint(core, caller, id);
    return removed.ok ? { ok: true, next: LIST } : removed;
  },
}));

const test = onEndpoint("test", ({ core, caller }, { id }) => ({
  name: "testWebhook",
  submit: async () => {
    const tested = await testEndpoint(core, caller, id);
    const cause = tested.ok && tested.cause;
    return cause ? refuseTest("test_event_failed", { cause }) : tested;
  },
}));

export const webhookPages: Record<string, Page> = {
  [LIST]: listPage,
  [`${LIST}/:id`]: endpointPage,
};

export const webhookTasks: Task[] = [create, edit, rotate, test, enable, disable, remove];
