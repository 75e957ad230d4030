import type { Merger } from "../../core.ts";

/** An open invite has to end when its maker stops being an administrator, under whichever account. */
export const mergeInvites: Merger = async (_core, _db, { from, into }) => ({
  notes: [],
  apply: async (trx) =>
    trx("invites").where({ created_by: from.id, used_at: null }).update({ created_by: into.id }),
});
