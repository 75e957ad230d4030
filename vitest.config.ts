import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// One more than there are cores, as tests also wait. All share one PostgreSQL's connections.
// It is no option of the projects, where it would override `--maxWorkers`.
export const maxWorkers = Math.min(availableParallelism() + 1, 6);

export const COMMON_OPTIONS = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  // No module keeps state, and loading them all anew for each file takes a minute.
  isolate: false,
  setupFiles: "e2e/support/report-failed-commands.ts",
  expect: { requireAssertions: true, poll: { timeout: 20_000 } },
};

// These are about headers, pages and the reading of files. Other tests run their SQL on both databases.
const ON_SQLITE_ALONE = [
  "contracts/{branding,demo,hosted-pages,stylesheets}",
  "contracts/account/every-route",
  "contracts/apis/{openapi,undeclared-json}",
  "contracts/browsing/{forms-listed,language}",
  "contracts/doors/completeness",
  "contracts/entrecode/{callback,entry-point}",
  "contracts/imports/{formats,mix-ups}",
  "operation/{import-files,import-test-login}",
].map((name) => `e2e/${name}.test.ts`);

// A run of all projects has to fit into half an hour, so it gives each of these long ones one database.
// Races and stored text tell more on PostgreSQL. With `--project`, that database runs them all.
const IN_A_WHOLE_RUN = {
  postgres: [
    "contracts/{asvs,mail,model,openid,sign-in}/*",
    "contracts/{any-input,webhooks}",
    "contracts/account/!(every-route)",
    "contracts/browsing/repeats",
  ],
  sqlite: ["contracts/rules/rate-limits", "operation/{commands,manage-commands}"],
};

const isWholeRun = !process.argv.some((word) => word.startsWith("--project"));
const leftTo = (database) =>
  isWholeRun ? IN_A_WHOLE_RUN[database].map((name) => `e2e/${name}.test.ts`) : [];

const SLOWEST = /\/(?:every-door|model|other-users|import-files)\.test\.ts$/;

/** Vitest goes by a file's size. It would begin these short ones last, and leave the other cores idle. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (SLOWEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((one, other) => rank(one) - rank(other));
  }
}

const project = (name, options) => ({ test: { name, ...COMMON_OPTIONS, ...options } });

const onDatabase = (database, options) =>
  project(database, {
    include: [`e2e/{contracts,operation,${database}}/**/*.test.ts`],
    provide: { database },
    ...options,
  });

export default defineConfig({
  test: {
    maxWorkers,
    sequence: { sequencer: SlowestFirst },
    projects: [
      project("unit", { include: ["src/**/*.test.ts", "e2e/project/**/*.test.ts"] }),
      project("proxies", {
        include: ["e2e/proxies/**/*.test.ts"],
        provide: { database: "sqlite" },
        globalSetup: "e2e/support/nginx-setup.ts",
      }),
      // With an `exclude` of its own, it would not heed the `--exclude` of `test:quick`.
      onDatabase("sqlite", isWholeRun && { exclude: leftTo("postgres") }),
      onDatabase("postgres", {
        exclude: [...ON_SQLITE_ALONE, ...leftTo("sqlite")],
        globalSetup: "e2e/support/postgres-setup.ts",
      }),
    ],
  },
});
