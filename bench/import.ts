import { execFile } from "node:child_process";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { makeTempFolder, removeFolder } from "../e2e/support/machine.ts";
import { FOYER_COMMAND } from "./contenders/foyer.ts";
import { printTable, printTargets } from "./report.ts";
import { LARGE, SIZES_HEADER, SMALL } from "./scene.ts";

const REPORT_PEAK = 'process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))';

interface Run {
  seconds: number;
  megabytes: number;
}

export async function imports(newDatabase: (name: string) => Promise<string>): Promise<void> {
  const runs = {
    small: await importRows(SMALL, await newDatabase("import_small")),
    large: await importRows(LARGE, await newDatabase("import_large")),
    smallLite: await importRows(SMALL),
    largeLite: await importRows(LARGE),
  };
  printTable(SIZES_HEADER, [
    ["Seconds", ...Object.values(runs).map(({ seconds }) => seconds)],
    ["Peak memory, MB", ...Object.values(runs).map(({ megabytes }) => megabytes)],
  ]);
  const pairs = [
    ["PostgreSQL", runs.small, runs.large],
    ["SQLite", runs.smallLite, runs.largeLite],
  ] as const;
  printTargets(
    pairs.flatMap(([name, small, large]) => [
      { name: `100,000 rows on ${name}, to 30 s`, ratio: small.seconds / 30, atMost: 1 },
      {
        name: `Memory on ${name}, larger file to smaller`,
        ratio: large.megabytes / small.megabytes,
        atMost: 1.5,
      },
    ]),
  );
}

async function importRows(count: number, postgresUrl?: string): Promise<Run> {
  const folder = makeTempFolder();
  try {
    await pipeline(auth0Export(count), createWriteStream(join(folder, "users.json")));
    const words = [
      `--import=data:text/javascript,${REPORT_PEAK}`,
      FOYER_COMMAND,
      "import",
      "users.json",
    ];
    const env = postgresUrl ? { DATABASE_URL: postgresUrl, FOYER_SECRET: "x".repeat(32) } : {};
    const startedAt = performance.now();
    const { stdout } = await promisify(execFile)(process.execPath, words, { cwd: folder, env });
    const seconds = (performance.now() - startedAt) / 1000;
    if (!stdout.includes(`\n${count} imported`)) {
      throw new Error(`The import went wrong: ${stdout}`);
    }
    const run = { seconds, megabytes: Number(/peak (\d+)/.exec(stdout)?.[1]) / 1024 };
    // A million rows take minutes, and silence would look like a hang.
    console.error(`Imported ${count} rows into ${postgresUrl ? "PostgreSQL" : "SQLite"}:`, run);
    return run;
  } finally {
    removeFolder(folder);
  }
}

function* auth0Export(count: number): Generator<string> {
  for (let index = 0; index < count; index++) {
    const user = {
      user_id: `auth0|${index.toString(16).padStart(24, "0")}`,
      email: `user${index}@example.com`,
      email_verified: true,
      username: `user${index}`,
      name: `User ${index}`,
      created_at: new Date(1_600_000_000_000 + index * 1000).toISOString(),
      passwordHash: `$2b$10$${index.toString().padStart(53, "a")}`,
    };
    yield `${JSON.stringify(user)}\n`;
  }
}
