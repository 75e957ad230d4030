import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { makeTempFolder, PROJECT, removeFolder } from "../../support/machine.ts";
import { startPostgres } from "../../support/postgres-server.ts";
import { FORMATS } from "../open-fixture.ts";
import { writeFixture } from "./write-fixture.ts";

// `npm run fixtures`. It is bundled two folders below the project, where PROJECT still holds.

function refuse(message) {
  console.error(message);
  process.exit(1);
}

const [version = "", path = PROJECT, ...more] = process.argv.slice(2);
const checkout = resolve(process.env.INIT_CWD ?? ".", path);
const target = join(FORMATS, `v${version}`);

if (!/^[1-9]\d{0,2}$/.test(version) || more.length > 0) {
  refuse("Usage: npm run fixtures -- <version, like 2> [path of a built checkout]");
}
if (existsSync(target)) {
  refuse(`e2e/formats/v${version} exists. The fixtures of a format are never written again.`);
}
if (!existsSync(join(checkout, "dist", "foyer.js"))) {
  refuse(`${checkout} has no dist/foyer.js; run npm run build there.`);
}

// Each fixture has a port of its own, below those of freePort, so that all can be open at once.
const webhookPort = 10_000 + 2 * Number(version);

const postgres = await startPostgres();
// So that a failure leaves no half of a version behind.
const draft = makeTempFolder();
try {
  await writeFixture(join(draft, "sqlite"), { checkout, webhookPort });
  await writeFixture(join(draft, "postgres"), {
    checkout,
    webhookPort: webhookPort + 1,
    postgresUrl: postgres.url,
  });
  cpSync(draft, target, { recursive: true });
  console.log(`Wrote e2e/formats/v${version}`);
} finally {
  removeFolder(draft);
  postgres.stop();
}
