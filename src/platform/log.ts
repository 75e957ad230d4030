import { type DestinationStream, type LevelWithSilent, type Logger, pino } from "pino";

export type Log = Logger;

/** JSON lines for a collector, or coloured text when a person is watching. */
export async function openLog(level: LevelWithSilent): Promise<Log> {
  return createLog(level, process.stdout.isTTY ? await readableOutput() : process.stdout);
}

export function createLog(level: LevelWithSilent, output: DestinationStream): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // Libraries hang requests and query values on their errors; none of that may be logged.
      serializers: { err: describeError },
    },
    output,
  );
}

function describeError(error: unknown): object {
  return error instanceof Error
    ? { type: error.name, message: error.message, stack: error.stack }
    : { message: String(error) };
}

async function readableOutput(): Promise<DestinationStream> {
  const { default: pretty } = await import("pino-pretty");
  return pretty({
    sync: true,
    singleLine: true,
    translateTime: "SYS:HH:MM:ss",
    // A request's message already says these.
    ignore: "requestId,method,path,status,ms,ip",
  });
}
