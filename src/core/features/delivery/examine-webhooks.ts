import type { OpenStorage } from "../../../platform/database/open-storage.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { findEndpoints } from "../../services/outbox/endpoint-store.ts";
import { hostOf } from "./webhook-endpoints.ts";

interface EndpointFinding {
  level: "ok" | "note" | "warning";
  text: string;
  remedy?: string;
}

/** For `foyer doctor`: each endpoint, and where it comes from. It posts to none. */
export async function examineWebhooks(
  { webhooks }: Settings,
  { db, vault }: OpenStorage,
): Promise<EndpointFinding[]> {
  const findings = (webhooks?.urls ?? []).map(
    (url): EndpointFinding => ({
      level: "ok",
      text: `webhooks go to ${hostOf({ url })}, from FOYER_WEBHOOK_URLS`,
    }),
  );
  for (const { id, sealedUrl, disabledBy } of await findEndpoints(db)) {
    // A wrong FOYER_SECRET has a finding of its own.
    const url = await vault.open("webhook", sealedUrl);
    const name = url ? hostOf({ url }) : id;
    if (disabledBy === "receiver") {
      const text = `the webhook endpoint at ${name} is disabled, as it answered 410`;
      const remedy = "Enable or delete it at /admin/settings/webhooks.";
      findings.push({ level: "warning", text, remedy });
    } else if (disabledBy) {
      findings.push({ level: "note", text: `the webhook endpoint at ${name} is disabled` });
    } else {
      findings.push({ level: "ok", text: `webhooks go to ${name}, from the console` });
    }
  }
  return findings;
}
