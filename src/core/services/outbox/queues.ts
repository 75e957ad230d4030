import { hashSecret } from "../../../platform/secrets.ts";
import type { Settings } from "../../../platform/settings/settings.ts";

export const MAIL_QUEUE = "mail";

/** As it is stored. The higher goes first. */
export const PRIORITY = { ordinary: 0, awaited: 1, urgent: 2 } as const;

export type Priority = (typeof PRIORITY)[keyof typeof PRIORITY];

/** Each endpoint has its own queue, named by this and its ID. */
export const WEBHOOK_QUEUE = "webhook ";

export function queueOfEndpoint(id: string): string {
  return WEBHOOK_QUEUE + id;
}

/** For an endpoint from the environment. Its URL may hold a secret, so that is not stored. */
export function endpointIdOf(url: string): string {
  return hashSecret(url);
}

export function queueOf(url: string): string {
  return queueOfEndpoint(endpointIdOf(url));
}

/** Each client has its own queue, named by this and its ID. */
export const LOGOUT_QUEUE = "logout ";

/** All that the settings tell of. The other queues come and go with their messages. */
export function allQueues({ webhooks }: Settings): string[] {
  return [MAIL_QUEUE, ...(webhooks?.urls.map(queueOf) ?? [])];
}
