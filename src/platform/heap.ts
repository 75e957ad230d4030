import { setFlagsFromString } from "node:v8";

const GROWTH = /heap[-_]growing[-_]percent/;

/**
 * On a machine with memory to spare, V8 lets the heap reach four times what is in use before it
 * collects. A process that keeps little is as fast with far less. An operator's own flag stays.
 */
export function limitHeapGrowth(percent: number): void {
  if (!process.execArgv.some((flag) => GROWTH.test(flag))) {
    setFlagsFromString(`--heap-growing-percent=${percent}`);
  }
}
