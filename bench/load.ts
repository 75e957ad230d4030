import { setTimeout as sleep } from "node:timers/promises";
import autocannon from "autocannon";

export interface Work {
  /** The next request. */
  next(): autocannon.Request;
  /** Whether this is the body of a real success. */
  isSuccess(body: string): boolean;
}

export interface Pace {
  connections: number;
  seconds: number;
}

/** Successes a second. Throws unless every answer was a success. */
export async function load(url: string, work: Work, pace: Pace): Promise<number> {
  let successes = 0;
  let failure: string | undefined;
  const result = await autocannon({
    url,
    connections: pace.connections,
    duration: pace.seconds,
    timeout: 30,
    requests: [
      {
        setupRequest: (defaults) => ({ ...defaults, ...work.next() }),
        onResponse(status, body) {
          if (status === 200 && work.isSuccess(body)) {
            successes++;
          } else {
            failure ??= `${status} ${body.slice(0, 200)}`;
          }
        },
      },
    ],
  });
  if (failure || result.errors > 0 || successes === 0) {
    throw new Error(`${url}: ${failure ?? `${result.errors} errors, ${successes} successes`}`);
  }
  return successes / result.duration;
}

/** Sends at a steady rate whether or not answers come, so that a stall shows in full. */
export async function p99(
  url: string,
  work: Work,
  perSecond: number,
  seconds: number,
): Promise<number> {
  const latencies = Array.from({ length: perSecond * seconds }, async (_, index) => {
    await sleep((index * 1000) / perSecond);
    const { path, ...request } = work.next();
    const startedAt = performance.now();
    const body = await (await fetch(url + path, request as RequestInit)).text();
    if (!work.isSuccess(body)) {
      throw new Error(`${url}: ${body.slice(0, 200)}`);
    }
    return performance.now() - startedAt;
  });
  return percentile(await Promise.all(latencies), 0.99);
}

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((one, other) => one - other);
  return sorted[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export function anyOf<Item>(items: Item[]): Item {
  return items[Math.floor(Math.random() * items.length)] as Item;
}
