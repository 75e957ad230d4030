export const SUPPORT_FORMS = [
  {
    route: "/admin/accounts/:id/merge/:into",
    done: "The accounts are merged",
    async prepare(site, page) {
      await site.signInAt(page, await site.admin());
      const [from, into] = [await site.newAccount(), await site.newAccount()];
      return { address: `/admin/accounts/${from.id}/merge/${into.id}` };
    },
  },
];
