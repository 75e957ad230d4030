import { execFile } from "node:child_process";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { makeTempFolder, removeFolder } from "../e2e/support/machine.ts";
import { FOYER_COMMAND } from "./contenders/foyer.ts";
import { printTable, printTargets } from "./report.ts";
import { LARGE, SMALL } from "./scene.ts";

// On Linux, a process's maxRSS starts at the size of its parent, which a whole run has made large.
const REPORT_PEAK = `import { readFileSync } from "node:fs";
  const ownPeak = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  const peak = process.platform === "linux" ? ownPeak : () => process.resourceUsage().maxRSS;
  process.on("exit", () => console.log("peak", peak()));`;

const DATABASES = ["PostgreSQL", "SQLite"] as const;

interface Run {
  name: string;
  seconds: number;
  megabytes: number;
}

/** With `small`, it leaves out the files of a million rows, which take minutes. */
export async function imports(
  newDatabase: (name: string) => Promise<string>,
  { small: isSmallOnly = false }: { small?: boolean } = {},
): Promise<void> {
  // One after the other, as the machine's speed drifts.
  const small = {
    PostgreSQL: await importRows(SMALL, await newDatabase("import_small")),
    SQLite: await importRows(SMALL),
  };
  const large = isSmallOnly
    ? undefined
    : {
        PostgreSQL: await importRows(LARGE, await newDatabase("import_large")),
        SQLite: await importRows(LARGE),
      };
  const runs = DATABASES.flatMap((name) => (large ? [small[name], large[name]] : [small[name]]));
  printTable(
    ["", ...runs.map(({ name }) => name)],
    [
      ["Seconds", ...runs.map(({ seconds }) => seconds)],
      ["Peak memory, MB", ...runs.map(({ megabytes }) => megabytes)],
    ],
  );
  printTargets([
    {
      name: "100,000 rows, seconds on SQLite to PostgreSQL",
      ratio: small.SQLite.seconds / small.PostgreSQL.seconds,
      atMost: 1,
    },
    ...DATABASES.map((name) => ({
      name: `100,000 rows on ${name}, to 30 s`,
      ratio: small[name].seconds / 30,
      atMost: 1,
    })),
    ...DATABASES.flatMap((name) =>
      large
        ? {
            name: `Memory on ${name}, larger file to smaller`,
            ratio: large[name].megabytes / small[name].megabytes,
            atMost: 1.5,
          }
        : [],
    ),
  ]);
}

async function importRows(count: number, postgresUrl?: string): Promise<Run> {
  const folder = makeTempFolder();
  try {
    await pipeline(auth0Export(count), createWriteStream(join(folder, "users.json")));
    const words = [
      `--import=data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`,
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
    const name = `${postgresUrl ? "PostgreSQL" : "SQLite"}, ${count.toLocaleString("en")}`;
    const run = { name, seconds, megabytes: Number(/peak (\d+)/.exec(stdout)?.[1]) / 1024 };
    // A million rows take minutes, and silence would look like a hang.
    console.error("Imported:", run);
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
