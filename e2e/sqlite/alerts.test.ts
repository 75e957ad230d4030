import { expect, test } from "vitest";
import { newEmail } from "../support/api.ts";
import { read } from "../support/docs.ts";
import { startFoyer } from "../support/foyer.ts";
import { METRICS, scrape } from "../support/monitoring.ts";

const page = read("docs/guides/monitoring.md");
const all = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, found]) => found))];

test("the documented metrics are Foyer's, and the alerts select only series that exist", async () => {
  const foyer = await startFoyer(METRICS);
  const { email } = await foyer.newAccount();
  await foyer.signIn(newEmail());
  for (let guess = 0; guess < 4; guess++) {
    await foyer.signIn(email, "a wrong guess");
  }
  const metrics = await scrape(foyer);
  expect(all(page, /^\| `(foyer_\w+)`/gm).sort()).toEqual(
    all(metrics, /^# TYPE (foyer_\w+)/gm).sort(),
  );

  const rules = /```yaml\n(groups:.*?)```/s.exec(page)[1];
  const selectors = [...rules.matchAll(/(foyer_\w+)(?:\{(\w+)=~?"([^"]+)"\})?/g)];
  expect(selectors.length).toBeGreaterThan(3);
  for (const [, name, label, values = ""] of selectors) {
    for (const value of values.split("|")) {
      const series = label ? `^${name}\\{.*\\b${label}="${value}"` : `^${name}[{ ]`;
      expect(metrics).toMatch(new RegExp(series, "m"));
    }
  }
});
