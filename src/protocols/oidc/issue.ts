import { errors, type KoaContextWithOIDC } from "oidc-provider";
import { redeem, saveIssued } from "../../core/features/openid/issue.ts";
import { endGrant } from "../../core/features/openid/openid.ts";
import { reportFault, statusOfFault } from "../../http/faults.ts";
import { errorOf } from "./faults.ts";
import { coreIn, issueIn, liveGrantOf, outerOf, requestMetaIn } from "./request.ts";

/**
 * Stores the tokens of the library's answer, in one statement. If that fails, or the code or refresh
 * token has been used meanwhile, an error takes the place of the answer.
 */
export async function completeIssue(ctx: KoaContextWithOIDC): Promise<void> {
  try {
    if (ctx.status === 200 && !(await store(ctx))) {
      const { status, error, error_description } = new errors.InvalidGrant();
      Object.assign(ctx, { status, body: { error, error_description } });
    }
  } catch (error) {
    const fault = reportFault(outerOf(ctx), error);
    ctx.status = statusOfFault(fault);
    ctx.body = { error: errorOf(fault), error_description: fault.message };
  }
}

async function store(ctx: KoaContextWithOIDC): Promise<boolean> {
  const core = coreIn(ctx);
  const { used, records } = issueIn(ctx);
  if (!used) {
    await (records.length > 0 && saveIssued(core, records));
    return true;
  }
  const isRedeemed = await redeem(core, used, records);
  const grant = liveGrantOf(ctx);
  if (!isRedeemed && grant) {
    await endGrant(core, grant.id, requestMetaIn(ctx));
  }
  return isRedeemed;
}
