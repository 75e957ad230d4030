import { toIsoTime } from "../../../../platform/clock.ts";
import type { Core, PossibleSignIn } from "../../../core.ts";
import { authorize, authorizeProved } from "../../../flows/authorization/authorize.ts";
import { checkScopes } from "../../../flows/authorization/scopes.ts";
import { grantAttempt } from "../../../flows/sign-in/grants.ts";
import type { Account } from "../../../model/account.ts";
import { hasRank } from "../../../model/admin-role.ts";
import { isNamedBy } from "../../../model/api.ts";
import { type Client, usesRedirectFlow } from "../../../model/client.ts";
import { endsAtFoyer, viaClient } from "../../../model/own-client.ts";
import { refuse } from "../../../model/refusals.ts";
import type { RequestMeta } from "../../../model/request-meta.ts";
import {
  type AttemptAtClient,
  HOSTED,
  type ProvedAttempt,
} from "../../../model/sign-in-attempt.ts";
import { findApis } from "../../../services/clients/find-api.ts";
import { checkAdminFactor } from "../../../services/permissions/permissions.ts";
import { lockedOutUntil } from "../../../services/throttle/throttle.ts";
import { checkClientAuthenticated, checkMethodAllowed } from "../../../steps/client-access/step.ts";
import { type ExplainedStep, stopsOf } from "./explanation.ts";
import { type Scene, toStep } from "./wording.ts";

// Asks what a sign-in asks, in its order, and only the parts that change nothing. It goes on after a
// refusal, so that mending one thing does not just bring the next to light.

/** The attempts that a person makes on their way to a client. */
export interface Route {
  /** Where they prove who they are. */
  proving: AttemptAtClient;
  /** What the client's token comes from. */
  granting: AttemptAtClient;
}

/** From a browser that Foyer has never seen, by the usual way for a client of this kind. */
export function routeTo(core: Core, client: Client): Route {
  const meta: RequestMeta = {
    ipAddress: "",
    userAgent: "",
    language: "en",
    arrivedAt: core.clock.now(),
  };
  const isOpenId = client.redirectURIs.length > 0 || client.deviceFlow || client.thirdParty;
  const isHosted = endsAtFoyer(client) || (usesRedirectFlow(client) && !client.thirdParty);
  const isGuarded = client.callbackURL === undefined && client.origins.length > 0;
  if (!isHosted && (isOpenId || isGuarded)) {
    return {
      proving: { ...HOSTED, client: viaClient(core.settings, client), meta },
      granting: grantAttempt(isOpenId ? "openid" : "proxy", client, meta),
    };
  }
  const channel = isHosted ? "hosted" : "program";
  const attempt: AttemptAtClient = { protocol: "entrecode", channel, client, meta };
  return { proving: attempt, granting: attempt };
}

/** The steps for someone who gives the right answer to all that they are asked. */
export async function traceSignIn(
  core: Core,
  { proving, granting }: Route,
  stored: Account,
  signIn: PossibleSignIn,
): Promise<ExplainedStep[]> {
  const account = { ...stored, ...signIn.changes };
  let proof = { methods: signIn.methods, provedAt: core.clock.now() };
  const scene = (): Scene => ({
    core,
    client: granting.client,
    channel: proving.channel,
    account,
    proof,
  });
  const steps: ExplainedStep[] = [];

  for (const step of core.steps) {
    const refusal = await step.check(core, core.db, { ...proving, account, proof });
    steps.push(toStep(step.name, scene(), refusal, step.answer && !step.prompt ? "ask" : "stop"));
    if (refusal && step.answer?.factor) {
      proof = { ...proof, methods: [...proof.methods, step.answer.factor] };
    }
  }
  const { hindrance } = signIn;
  const isGuessed = signIn.isGuessable || proof.methods.length > signIn.methods.length;
  const all = [
    toStep("method", scene(), hindrance, hindrance?.isPassable ? "warn" : "stop"),
    await traceLockOut(scene(), isGuessed),
    ...steps,
    ...(await traceAuthorization(scene(), { ...granting, account, proof })),
  ];
  return stopsOf({ steps: all }).length > 0 ? all : [...all, ...traceCatches(scene(), proving)];
}

/** What lets them sign in, and still stops what they have come for. Only shown if it applies. */
function traceCatches(scene: Scene, proving: AttemptAtClient): ExplainedStep[] {
  const { core, client, account, proof } = scene;
  const catches = {
    "client-secret": proving.channel === "program" && checkClientAuthenticated(core, proving),
    "admin-factor":
      client.admin && hasRank(account) && checkAdminFactor(core, account, proof.methods),
  };
  return Object.entries(catches).flatMap(([name, refusal]) =>
    refusal ? toStep(name, scene, refusal, "warn") : [],
  );
}

async function traceLockOut(scene: Scene, isGuessed: boolean): Promise<ExplainedStep> {
  const lockedUntil = isGuessed ? await lockedOutUntil(scene.core, scene.account) : undefined;
  if (lockedUntil === undefined) {
    return toStep("lock-out", scene);
  }
  const until = toIsoTime(lockedUntil).slice(11, 19);
  return toStep("lock-out", scene, {
    ...refuse("locked_out", { lockedUntil }),
    message: `The account is locked out until ${until} UTC after failed sign-in attempts. The lockout applies to the network that the attempts came from and, after very many attempts, to every new network`,
    remedy: "Ask them to wait, or clear the lockout.",
  });
}

async function traceAuthorization(scene: Scene, attempt: ProvedAttempt): Promise<ExplainedStep[]> {
  const { core, client, account, proof } = scene;
  const denied = await authorizeProved(core, core.db, attempt);
  const isOutside = refuse.is(denied, "not_in_group");
  const inGroup = { ...attempt, client: { ...client, allowedGroups: [] } };
  const further = isOutside ? await authorizeProved(core, core.db, inGroup) : denied;
  const steps = [
    toStep("groups", scene, isOutside ? denied : undefined),
    toStep("client-factor", scene, further),
  ];
  if (client.thirdParty) {
    const asking = { ...attempt, scopes: ["openid"] };
    steps.push(toStep("consent", scene, await checkScopes(core.db, client, asking), "ask"));
  }
  // Only a request that names an API is held to its limits.
  for (const api of client.resources.length > 0 ? await findApis(core, core.db) : []) {
    if (client.resources.some(({ resource }) => isNamedBy(api, resource))) {
      const refusal =
        checkMethodAllowed([api], proof.methods[0]) ??
        (await authorize(core.db, [api], account, proof.methods));
      const step = toStep("api", { ...scene, client: api }, refusal, "warn");
      steps.push({ ...step, title: `If the client asks for ${api.resource}` });
    }
  }
  return steps;
}
