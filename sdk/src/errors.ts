const STATUS = {
  /** The request has no session, or no Bearer token. */
  not_signed_in: 401,
  invalid_token: 401,
  insufficient_scope: 403,
  /** The Authorization header is malformed. */
  invalid_request: 400,
  /** The callback was reached by a sign-in that this browser did not start. */
  wrong_state: 400,
  /** Foyer sent `error` to the callback. */
  refused: 400,
  /** Another site has sent the sign-out. */
  foreign_origin: 403,
  /** The client's registration does not suit this library. */
  misconfigured: 500,
  /** Foyer could not be asked. This says nothing about the token. */
  unavailable: 503,
};

export type ErrorCode = keyof typeof STATUS;

/** The message may be shown to the visitor. Express and Koa both heed `status` and `headers`. */
export class FoyerError extends Error {
  override readonly name = "FoyerError";
  readonly code: ErrorCode;
  readonly status: number;
  readonly headers: Record<string, string | string[]> = {};
  /** With `refused`: Foyer's own error string, such as `account_blocked`. */
  reason?: string;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.status = STATUS[code];
  }
}

/** What the library reads of a `Request`. It never touches a body. */
export type Incoming = Pick<Request, "url" | "method" | "headers">;

/** Returns an answer of its own, or nothing for the usual one. What it throws is thrown on. */
export type OnError = (
  error: FoyerError,
  request: Incoming,
) => Response | void | Promise<Response | void>;

/** Turns a FoyerError into the app's answer, or else the usual one. Other errors are thrown on. */
export async function answerError(
  error: unknown,
  request: Incoming,
  onError: OnError | undefined,
  usual: (error: FoyerError) => Response,
): Promise<Response> {
  if (!(error instanceof FoyerError)) {
    throw error;
  }
  if (!onError && error.status >= 500) {
    console.error(error);
  }
  const answer = (await onError?.(error, request)) ?? usual(error);
  // A copy, as the headers of `Response.redirect()` cannot be changed.
  const response = new Response(answer.body, answer);
  for (const [name, values] of Object.entries(error.headers)) {
    for (const value of [values].flat()) {
      response.headers.append(name, value);
    }
  }
  response.headers.set("Cache-Control", "no-store");
  return response;
}

export function errorAsJson({ code, message, status }: FoyerError): Response {
  return Response.json({ error: code, error_description: message }, { status });
}

export function wrongOption(name: string, expected: string, value: unknown): TypeError {
  const received = typeof value === "string" ? JSON.stringify(value) : String(value);
  return new TypeError(`foyer-idp-client: ${name} must be ${expected}, but is ${received}.`);
}

/** jose skips the check of a claim that is undefined, so a missing option must not reach it. */
export function textOption(name: string, value: unknown, pattern: RegExp, like: string): string {
  if (typeof value !== "string" || !pattern.test(value)) {
    throw wrongOption(name, like, value);
  }
  return value;
}

/** Without a trailing slash, as Foyer spells its own address. */
export function urlOption(name: string, value: string): string {
  const like = 'an http or https URL without a query, such as "https://example.com"';
  if (!URL.canParse(textOption(name, value, /^https?:\/\/[^\s?#;]+$/i, like))) {
    throw wrongOption(name, like, value);
  }
  const { origin, pathname } = new URL(value);
  return origin + pathname.replace(/\/+$/, "");
}
