import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { useFoyer } from "../../support/foyer.ts";
import { checkAtEnd, HARD_CASES } from "./invariants.ts";
import { MINUTE, Model } from "./model.ts";
import { COMMANDS, sequences } from "./sequences.ts";
import { APPS, newAdministrator } from "./world.ts";

// To search further: MODEL_SEED=2 MODEL_RUNS=20 npx vitest run --project sqlite contracts/model
// With MODEL_SHRINK=on a failing sequence is cut down to what matters, which can take minutes.
const { MODEL_SEED, MODEL_RUNS = 3, MODEL_SHRINK } = process.env;
const MAX_COMMANDS = 300;
const timeout = 30 * MINUTE;

const reached = new Set();

describe.each([
  ["by default", {}, 11],
  ["in strict mode", { FOYER_STRICT: "on" }, 21],
])("%s", (_, env, seed) => {
  const foyer = useFoyer(env, APPS);

  test("no sequence of account operations breaks an invariant", { timeout }, async () => {
    const administrator = await newAdministrator(foyer);
    const property = fc.asyncProperty(sequences(MAX_COMMANDS), async (steps) => {
      const model = new Model(foyer.clock, "FOYER_STRICT" in env);
      const world = { foyer, administrator, model, reached };
      await fc.asyncModelRun(() => ({ model, real: world }), steps);
      await checkAtEnd(world);
    });
    await fc.assert(property, {
      seed: Number(MODEL_SEED ?? seed),
      numRuns: Number(MODEL_RUNS),
      unbiased: true,
      endOnFailure: !MODEL_SHRINK,
      includeErrorInReport: true,
    });
  });
});

// A new command or weight changes every sequence. If this fails then, choose other seeds.
test("in those sequences every command had its effect, and every hard case came up", () => {
  const wanted = [...COMMANDS.map(({ name }) => name), ...Object.keys(HARD_CASES)];
  expect(wanted.filter((name) => !reached.has(name))).toEqual([]);
});
