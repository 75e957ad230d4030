import { OperatorError } from "../operator-error.ts";
import type { SettingValues } from "./schema.ts";

export interface WebhookSettings {
  urls: string[];
  /** As Standard Webhooks has it: `whsec_` and base64. */
  secret: string;
}

export function toWebhookSettings(values: SettingValues): WebhookSettings | undefined {
  const { FOYER_WEBHOOK_URLS: urls, FOYER_WEBHOOK_SECRET: secret } = values;
  if (urls && !secret) {
    throw new OperatorError(
      'FOYER_WEBHOOK_SECRET is required with FOYER_WEBHOOK_URLS; make one with: echo "whsec_$(openssl rand -base64 32)"',
    );
  }
  return urls && secret ? { urls: [...new Set(urls)], secret } : undefined;
}
