// The redirect flow: to Foyer with a state, back to the callback with a token, on to the page.
import { type AddressOptions, addressesFor } from "./addresses.ts";
import {
  escapeHtml,
  isFromOtherOrigin,
  isReading,
  plainPage,
  sendOn,
  wantsPage,
} from "./answers.ts";
import { Cookies } from "./cookies.ts";
import { answerError, errorAsJson, FoyerError, type Incoming, type OnError } from "./errors.ts";
import { type Account, connect } from "./foyer.ts";
import { type Session, type SessionOptions, sessionsAt } from "./sessions.ts";

/** Begins the state of a sign-out, which comes back to the same callback and signs nobody in. */
const LEAVING = "out-";
/** What a link to the sign-in or sign-up route may pass on to Foyer. */
const PASSED_ON = ["email", "lang", "prompt", "invite"];

export interface SignInOptions extends SessionOptions, AddressOptions {
  onError?: OnError | undefined;
}

export interface StartOptions {
  /** Foyer's page. The default is `/auth/login`. */
  page?: string;
  returnTo?: string | null | undefined;
  parameters?: Record<string, string>;
}

export interface SignIn {
  /** Answers the library's four routes. Undefined for any other address. */
  handle(request: Incoming): Promise<Response | undefined>;
  /** Like `handle`, but any other address gets the session, or is sent to Foyer or refused. */
  guard(request: Incoming): Promise<Session | Response>;
  /** Undefined if nobody is signed in. Throws `unavailable` if Foyer cannot be asked. */
  session(request: Incoming): Promise<Session | undefined>;
  /** Undefined if the token has ended. */
  readAccount(session: Session): Promise<Account | undefined>;

  // The steps, for an app with routes of its own. They throw a FoyerError, and skip `onError`.
  start(request: Incoming, options?: StartOptions): Response;
  callback(request: Incoming): Promise<Response>;
  signOut(request: Incoming, returnTo?: string | null): Promise<Response>;
  /** Resolves if the token is this app's, and has not ended. */
  verify(token: string): Promise<Session>;
  /** Sets the cookie without a state, so first make sure that the visitor wants this account. */
  startSession(session: Session, returnTo?: string | null): Response;
  /** The `Set-Cookie` lines that end the session in this browser alone. */
  clearCookies(request: Incoming): string[];
}

export function createSignIn(options: SignInOptions): SignIn {
  const { clientID, onError } = options;
  const foyer = connect(options);
  const sessions = sessionsAt(foyer, options);
  const app = addressesFor(options);
  const cookies = new Cookies(clientID, app.home);
  const queryOf = (request: Incoming): URLSearchParams => new URL(request.url).searchParams;

  function toFoyer(
    request: Incoming,
    trip: StartOptions,
    state: string,
    first: string[],
  ): Response {
    const query = new URLSearchParams({ ...trip.parameters, clientID, state });
    const lines = [...first, ...cookies.addState(request, state, app.pageAt(trip.returnTo))];
    return sendOn(`${foyer.url}${trip.page ?? "/auth/login"}?${query}`, lines);
  }

  function start(request: Incoming, trip: StartOptions = {}): Response {
    return toFoyer(request, trip, crypto.randomUUID(), []);
  }

  function startSession({ token, user }: Session, returnTo?: string | null): Response {
    return sendOn(app.pageAt(returnTo), cookies.setToken(token, user.exp));
  }

  // A state is not used up, so that a reload, Back and a double click all lead to the same page.
  async function callback(request: Incoming): Promise<Response> {
    const query = queryOf(request);
    const [token, error, state] = [
      query.get("token"),
      query.get("error"),
      query.get("state") ?? "",
    ];
    const returnTo = cookies.returnAddress(request, state);
    const isOwnSignIn = returnTo !== null && !state.startsWith(LEAVING);

    if (token && (isOwnSignIn || token === cookies.token(request))) {
      return startSession(await sessions.open(token), returnTo);
    }
    if (isOwnSignIn) {
      throw error ? refusedBy(error) : new FoyerError("misconfigured", NO_TOKEN);
    }
    if (token) {
      throw new FoyerError(
        "wrong_state",
        "This browser did not start the sign-in. Allow cookies, and sign in again from the app.",
      );
    }
    // A sign-out ends here, also one from a page of Foyer's. Anyone can link here, so Foyer decides.
    sessions.doubt(cookies.token(request));
    return sendOn(app.pageAt(returnTo));
  }

  async function signOut(request: Incoming, returnTo?: string | null): Promise<Response> {
    if (isFromOtherOrigin(request, app.home)) {
      throw new FoyerError("foreign_origin", "Only the app's own pages can sign you out.");
    }
    const [token, cleared] = [cookies.token(request), cookies.clear(request)];
    if (token) {
      // From here, so that the token ends even if the browser goes no further.
      await foyer.endToken(token, clientID).catch((error: FoyerError) => {
        error.message = "You are signed out of this app, but not of the sign-in service.";
        error.headers["Set-Cookie"] = cleared;
        throw error;
      });
      sessions.doubt(token);
    }
    if (!wantsPage(request)) {
      return sendOn(undefined, cleared);
    }
    // The browser may have a newer session at Foyer, which only its own visit can end.
    const trip = { page: "/auth/logout", returnTo, parameters: { token } };
    return token
      ? toFoyer(request, trip, LEAVING + crypto.randomUUID(), cleared)
      : sendOn(app.pageAt(returnTo), cleared);
  }

  async function session(request: Incoming): Promise<Session | undefined> {
    const token = cookies.token(request);
    try {
      return token ? await sessions.open(token) : undefined;
    } catch (error) {
      if (error instanceof FoyerError && error.code === "invalid_token") {
        return undefined;
      }
      throw error;
    }
  }

  async function answerRoute(request: Incoming): Promise<Response | undefined> {
    const [route, query] = [app.routeAt(app.publicURL(request)), queryOf(request)];
    const returnTo = query.get("returnTo");
    if (route === "signOut" && request.method === "POST") {
      return signOut(request, returnTo);
    }
    if (!route || !isReading(request)) {
      return undefined;
    }
    if (route === "callback") {
      return callback(request);
    }
    if (route === "signOut") {
      // A link can be prefetched, or be on any site, so it only leads to a button.
      return plainPage(200, "Sign out?", '<form method="post"><button>Sign out</button></form>');
    }
    const parameters = Object.fromEntries([...query].filter(([key]) => PASSED_ON.includes(key)));
    const page = route === "signUp" ? "/auth/signup" : "/auth/login";
    return start(request, { page, returnTo, parameters });
  }

  async function admit(request: Incoming): Promise<Session | Response> {
    const found = (await answerRoute(request)) ?? (await session(request));
    if (found) {
      return found;
    }
    if (isReading(request) && wantsPage(request)) {
      return start(request, { returnTo: app.publicURL(request).href });
    }
    throw new FoyerError("not_signed_in", `You are not signed in. Go to ${app.of("signIn")}.`);
  }

  function refuse(request: Incoming, thrown: unknown): Promise<Response> {
    return answerError(thrown, request, onError, (error) => {
      // An invite or a reset link ends so too. At Foyer, one click on "Continue as" mends it.
      if (error.code === "wrong_state") {
        return start(request);
      }
      const wayOn = `<a href="${escapeHtml(app.home)}">Back to the app</a>`;
      return wantsPage(request)
        ? plainPage(error.status, error.message, wayOn)
        : errorAsJson(error);
    });
  }

  return {
    handle: (request) => answerRoute(request).catch((error) => refuse(request, error)),
    guard: (request) => admit(request).catch((error) => refuse(request, error)),
    session,
    readAccount: ({ token, user }) => foyer.readAccount(token, user.sub),
    start,
    callback,
    signOut,
    verify: sessions.open,
    startSession,
    clearCookies: (request) => cookies.clear(request),
  };
}

const NO_TOKEN = "Foyer sent no token. The client's config.tokenMethod has to include query.";

function refusedBy(reason: string): FoyerError {
  const error = new FoyerError("refused", `The sign-in was refused with the error ${reason}.`);
  return Object.assign(error, { reason });
}
