import { readFileSync } from "node:fs";

/** Linux counts in hundredths of a second, whatever its own tick. */
const TICK = 10;

/** In milliseconds, of a process and of its children, ended or not. Only Linux tells. */
export function processorTime(pid: number): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /, "")
      .split(" ");
    const own = fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) * TICK, 0);
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
    return children.reduce((sum, child) => sum + (processorTime(Number(child)) || 0), own);
  } catch {
    return Number.NaN;
  }
}
