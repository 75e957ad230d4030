import * as z from "zod";
import { CHANNELS, DELIVERY_STATES } from "../../core/features/delivery/deliveries.ts";
import { EVENT_TYPES } from "../../core/services/outbox/queue-webhook.ts";
import { text } from "./fields.ts";
import { id } from "./values.ts";

// The same in the console and in the API.

export const webhookID: z.ZodString = text.max(100);

export const deliveryFilter = z.object({
  deliveryID: id.optional(),
  channel: z.enum(CHANNELS).optional(),
  state: z.enum(DELIVERY_STATES).optional(),
  webhookID: webhookID.optional(),
});

export const endpointFields = z.object({
  url: text.max(2000),
  description: text
    .max(100)
    .regex(/^\P{Cc}*$/u)
    .optional(),
  // A form sends a list of one as a plain value.
  types: z
    .preprocess((sent) => [sent].flat(), z.array(z.enum(EVENT_TYPES)).max(100))
    .optional()
    .describe("Empty for all"),
});
