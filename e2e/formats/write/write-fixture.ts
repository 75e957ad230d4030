import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInstallation } from "../../support/installation.ts";
import { removeFolder } from "../../support/machine.ts";
import { dumpPostgres } from "../postgres-dump.ts";
import { run } from "../server.ts";
import { checkCompleteness } from "./completeness.ts";
import { CLIENTS, fill } from "./fill.ts";
import { checkPortability } from "./portability.ts";

/** Has the checkout's build fill one database, and keeps the result in `folder`. */
export async function writeFixture(folder, { checkout, webhookPort, postgresUrl }) {
  const installation = {
    ...(await createInstallation({ postgresUrl, clients: CLIENTS })),
    command: join(checkout, "dist", "foyer.js"),
  };
  const keep = (name) =>
    cpSync(join(installation.folder, name), join(folder, name), { recursive: true });
  const write = (name, text) => writeFileSync(join(folder, name), text);

  try {
    const held = await fill(installation, webhookPort);
    const secret = installation.env.FOYER_SECRET;
    mkdirSync(folder);
    write("held.json", `${JSON.stringify({ secret, ...held }, null, 2)}\n`);
    write("export.ndjson", await run(installation, ["export"]));
    keep("clients.json");
    if (!postgresUrl) {
      keep("data");
    }
    await checkCompleteness(installation, checkout);
    if (postgresUrl) {
      write("dump.sql", await dumpPostgres(installation.env.DATABASE_URL));
    }
    checkPortability(folder, [checkout, installation.folder]);
  } finally {
    // The schema goes with the throwaway PostgreSQL.
    removeFolder(installation.folder);
  }
}
