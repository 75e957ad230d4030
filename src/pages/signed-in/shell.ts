import type { DeviceRange } from "../../core/features/devices/devices.ts";
import { DEVICES_ON_A_PAGE, type SignedInDevice } from "../../core/features/devices/devices.ts";
import { labelOf } from "../../core/model/account.ts";
import { hasRank, rightsOf } from "../../core/model/admin-role.ts";
import { holdsAdminPermission } from "../../core/services/permissions/permissions.ts";
import { pathAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";
import { doneNotice } from "../../http/done-notice.ts";
import { wholeNumber } from "../../http/input/values.ts";
import { type PageData, renderPage } from "../../http/render.ts";
import { mapInTurns } from "../../platform/in-turns.ts";
import { readUserAgent } from "../../platform/user-agent.ts";
import { sentenceOf } from "../../ui/event-sentence.ts";
import { csrfToken } from "../../web/csrf.ts";
import type { SignedInRequest } from "./guards.ts";
import { consoleNavigation } from "./navigation.ts";

/** Renders a page inside the navigation, which tells who is signed in. */
export function renderSignedInPage(
  request: SignedInRequest,
  page: string,
  data: PageData,
): Promise<void> {
  return renderPage(request.ctx, page, { ...shellData(request), ...data });
}

/** For a task's pages. Undefined if they belong to no part of the navigation. */
export function shellAround(request: SignedInRequest): PageData | undefined {
  const data = shellData(request);
  return data.section ? data : undefined;
}

/** What `layouts/shell` needs. */
function shellData({ ctx, caller }: SignedInRequest): PageData {
  return {
    ...consoleNavigation(ctx.path),
    labelOf,
    sentenceOf,
    hidesSignOut: true,
    holdsAdminPermission,
    signedInAs: labelOf(caller.account),
    isAdmin: hasRank(caller.account),
    may: rightsOf(caller.account),
    done: doneNotice(ctx),
    csrf: csrfToken(ctx),
  };
}

export async function describeDevices(
  { caller }: SignedInRequest,
  devices: SignedInDevice[],
): Promise<object[]> {
  const described = await mapInTurns(devices, async (device) => ({
    ...device,
    ...(await readUserAgent(device.userAgent)),
    isCurrent: device.id === caller.tokenId,
  }));
  return described.sort((one, other) => +other.isCurrent - +one.isCurrent);
}

/** The part of an account's devices that the query asks for, and the address of the next. */
export function devicesPage(ctx: Context): DeviceRange & { next: string } {
  const page = wholeNumber(1, 1e6).safeParse(ctx.state.query.get("devices")).data ?? 1;
  const next = pathAt(ctx, ctx.path, { devices: String(page + 1) });
  return { skip: (page - 1) * DEVICES_ON_A_PAGE, size: DEVICES_ON_A_PAGE, next };
}
