import { lockOutsWithoutClient } from "../../core/features/administration/lock-outs.ts";
import {
  isReadOnly,
  removeClient,
  replaceClient,
} from "../../core/features/administration/manage-clients.ts";
import type { Client } from "../../core/model/client.ts";
import { toDefinition } from "../../core/model/client-definition.ts";
import { randomSecret } from "../../platform/secrets.ts";
import type { SignedInRequest } from "../signed-in/guards.ts";
import { showingSecrets } from "../signed-in/secrets.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { clientFormFields, withUnusedFolded } from "./client-fields.ts";
import { readClientForm, saveClientForm, toFormValues } from "./client-form.ts";
import { toInset, warnOfLockOuts } from "./client-lock-outs.ts";
import { newClientTask } from "./client-new.ts";
import { findNamedClient, pageOf } from "./clients.ts";

type ClientForm = Omit<TaskForm, "back">;

/** All are sensitive: whoever edits a client decides where its tokens go. */
function onClient(
  name: string,
  form: (request: SignedInRequest, client: Client) => ClientForm | Promise<ClientForm>,
): Task {
  return {
    path: `/admin/client/${name}`,
    isSensitive: true,
    open: async (request) => {
      const client = await findNamedClient(request);
      if (!client) {
        return undefined;
      }
      const problem = isReadOnly(request.core, client.clientID)
        ? ({ key: "console.clientReadOnly" } as const)
        : undefined;
      return {
        ...(await form(request, client)),
        back: pageOf(client),
        values: { name: client.name },
        problem,
      };
    },
  };
}

const edit = onClient("edit", async (request, client) => {
  const { core, ctx, caller } = request;
  const typed = toFormValues(core, client);
  const all = clientFormFields(core, client);
  const fields = withUnusedFolded(all, client, typed);
  const read = readClientForm(core, ctx, client);
  const warning =
    ctx.method === "POST" && read.ok && read.mistakes.length === 0
      ? await warnOfLockOuts(request, client, read.written)
      : undefined;
  const form: ClientForm = {
    name: "editClient",
    isWide: true,
    fields,
    typed,
    submit: () =>
      saveClientForm(core, read, client, (written) =>
        replaceClient(core, caller, client.clientID, written, client),
      ),
  };
  return warning ? { ...form, ...warning, fields: [...fields, ...warning.fields] } : form;
});

const newSecret = onClient("secret", ({ core, ctx, caller }, client) => ({
  name: "newSecret",
  replaces: client.secretHash,
  submit: async () => {
    const secret = randomSecret();
    const saved = await replaceClient(
      core,
      caller,
      client.clientID,
      {
        ...toDefinition(client),
        secret,
      },
      client,
    );
    return saved.ok ? showingSecrets(ctx, "clientSecret", [secret], pageOf(client)) : saved;
  },
}));

const removeSecret = onClient("remove-secret", ({ core, caller }, client) => ({
  name: "removeSecret",
  needless: !client.secretHash && "needless.removeSecret",
  replaces: client.secretHash,
  isDestructive: true,
  submit: () =>
    replaceClient(core, caller, client.clientID, { ...toDefinition(client), secret: null }, client),
}));

const remove = onClient("delete", async ({ core, caller }, client) => ({
  name: "deleteClient",
  inset: toInset(await lockOutsWithoutClient(core, caller, client.clientID)),
  isDestructive: true,
  submit: async () => {
    const removed = await removeClient(core, caller, client.clientID);
    return removed.ok ? { ok: true, next: "/admin/clients" } : removed;
  },
}));

export const clientTasks: Task[] = [newClientTask, edit, newSecret, removeSecret, remove];
