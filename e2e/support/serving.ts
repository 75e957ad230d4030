import { onTestFinished } from "vitest";
import { serve } from "./command.ts";

/** A server process that ends with the test. */
export async function serveForTest(installation, env) {
  const server = await serve(installation, { FOYER_RATE_LIMIT: "off", ...env });
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}
