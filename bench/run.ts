import { availableParallelism, cpus } from "node:os";
import { compare } from "./comparison.ts";
import { footprint } from "./footprint.ts";
import { imports } from "./import.ts";
import { nodes } from "./nodes.ts";
import { openPostgres, type Postgres } from "./postgres.ts";
import { ROW_NAMES } from "./rows.ts";
import { scale } from "./scale.ts";
import { stalls } from "./stalls.ts";

const PARTS: Record<string, (postgres: Postgres) => Promise<void>> = {
  compare: (postgres) => compare(postgres, ROW_NAMES),
  footprint,
  nodes,
  scale: ({ newDatabase }) => scale(newDatabase),
  stalls,
  import: ({ newDatabase }) => imports(newDatabase),
};

/** Within `import`, and so no part of a whole run. */
const SMALL_IMPORT = "small-import";
const PART_NAMES = [...Object.keys(PARTS), SMALL_IMPORT];

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => ![...PART_NAMES, ...ROW_NAMES].includes(name));
if (unknown) {
  console.error(`The benchmark has no part or row ${unknown}.`);
  console.error(`Parts: ${PART_NAMES.join(", ")}\nRows: ${ROW_NAMES.join(", ")}`);
  process.exit(1);
}

process.once("SIGINT", () => process.exit(130));
process.setMaxListeners(100);
const postgres = await openPostgres();
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, PostgreSQL ${postgres.version}`,
);

const rows = ROW_NAMES.filter((name) => wanted.includes(name));
if (rows.length > 0 && !wanted.includes("compare")) {
  await compare(postgres, rows);
}
for (const [name, measure] of Object.entries(PARTS)) {
  if (wanted.length === 0 || wanted.includes(name)) {
    await measure(postgres);
  }
}
if (wanted.includes(SMALL_IMPORT)) {
  await imports(postgres.newDatabase, { small: true });
}
// The connection to PostgreSQL is still open.
process.exit();
