import { expect, onTestFinished, test, vi } from "vitest";
import { progressBar } from "./progress-bar.ts";

function drawnOn(isTTY) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const written = [];
  const bar = progressBar({ isTTY, write: (text) => written.push(text) });

  bar.show(0, 1);
  bar.show(0.01, 2);
  vi.advanceTimersByTime(101);
  bar.show(0.5, 12_000);
  bar.clear();
  return written;
}

test("a terminal gets one line that is redrawn now and then, and cleared at the end", () => {
  expect(drawnOn(true)).toEqual([
    `\r\x1b[K${"░".repeat(30)} 0%, row 1`,
    `\r\x1b[K${"█".repeat(15)}${"░".repeat(15)} 50%, row 12,000`,
    "\r\x1b[K",
  ]);
});

test("a file or a pipe gets nothing", () => {
  expect(drawnOn(false)).toEqual([]);
});
