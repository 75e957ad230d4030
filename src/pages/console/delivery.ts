import type * as z from "zod";
import {
  CHANNELS,
  DELIVERY_STATES,
  type Delivery,
  listDeliveries,
  OBSTACLES,
} from "../../core/features/delivery/deliveries.ts";
import {
  countRetryable,
  discardDelivery,
  retryDeliveries,
} from "../../core/features/delivery/retry-deliveries.ts";
import { pathAt } from "../../http/addresses.ts";
import { deliveryFilter } from "../../http/input/delivery-fields.ts";
import { readFields } from "../../http/input/fields.ts";
import { wholeNumber } from "../../http/input/values.ts";
import { withQuery } from "../../http/query-string.ts";
import { typedValue } from "../forms/form.ts";
import type { Page, SignedInRequest } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";
import { PAGE_SIZE, searchProblem } from "./accounts.ts";

const LIST = "/admin/delivery";
const FIRST = { page: 1, size: 1, sort: [] };

const listFields = deliveryFilter.extend({ page: wholeNumber(1, 1e6).default(1) });

type Filter = z.output<typeof deliveryFilter>;

export const deliveryPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const names = deliveryFilter.keyof().options;
  const typed = Object.fromEntries(names.map((name) => [name, typedValue(ctx, name)]));
  const input = readFields(ctx, listFields, ["query"]);
  const page = input.ok ? input.fields.page : 1;
  const listed = input.ok
    ? await listDeliveries(core, caller, input.fields, { page, size: PAGE_SIZE, sort: [] })
    : input;
  const hasMore = listed.ok && page * PAGE_SIZE < listed.total;
  ctx.status = listed.ok ? 200 : 400;
  return renderSignedInPage(request, "console/delivery", {
    items: [],
    ...(listed.ok ? listed : { problem: searchProblem(listed) }),
    typed,
    CHANNELS,
    DELIVERY_STATES,
    OBSTACLES,
    pathFor: (state?: string) => withQuery(LIST, { ...typed, deliveryID: undefined, state }),
    taskPath: (name: string, deliveryID?: string) =>
      withQuery(`${LIST}/${name}`, { ...typed, deliveryID }),
    older: hasMore && pathAt(ctx, LIST, { ...typed, page: String(page + 1) }),
  });
};

type DeliveryForm = Omit<TaskForm, "back"> | undefined;

/** Leads back to the list, with the filter that it had. */
function onList(
  name: string,
  form: (request: SignedInRequest, filter: Filter) => Promise<DeliveryForm>,
): Task {
  return {
    path: `${LIST}/${name}`,
    gone: "leftOutbox",
    open: async (request) => {
      const input = readFields(request.ctx, deliveryFilter, ["query"]);
      const own = input.ok && (await form(request, input.fields));
      return own
        ? { ...own, back: withQuery(LIST, { ...input.fields, deliveryID: undefined }) }
        : undefined;
    },
  };
}

async function findDelivery(
  { core, caller }: SignedInRequest,
  { deliveryID }: Filter,
): Promise<Delivery | undefined> {
  const listed = deliveryID ? await listDeliveries(core, caller, { deliveryID }, FIRST) : undefined;
  return listed?.ok ? listed.items[0] : undefined;
}

async function retryOne(request: SignedInRequest, filter: Filter): Promise<DeliveryForm> {
  const delivery = await findDelivery(request, filter);
  return (
    delivery && {
      name: "retryDelivery",
      inset: { partial: "delivery-inset", delivery },
      needless: delivery.isUnderWay && "needless.retryDelivery",
      submit: () => retryDeliveries(request.core, request.caller, filter),
    }
  );
}

async function retryAll({ core, caller }: SignedInRequest, filter: Filter): Promise<DeliveryForm> {
  const count = await countRetryable(core, caller, filter);
  return {
    name: "retryDeliveries",
    values: { count },
    needless: count === 0 && "needless.retryDeliveries",
    submit: () => retryDeliveries(core, caller, filter),
  };
}

const retry = onList("retry", (request, filter) =>
  (filter.deliveryID ? retryOne : retryAll)(request, filter),
);

const discard = onList("discard", async (request, filter) => {
  const delivery = await findDelivery(request, filter);
  return (
    delivery && {
      name: "discardDelivery",
      inset: { partial: "delivery-inset", delivery },
      isDestructive: true,
      submit: () => discardDelivery(request.core, request.caller, delivery.id),
    }
  );
});

export const deliveryTasks: Task[] = [retry, discard];
