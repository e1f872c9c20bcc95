const cleanups = [];

/** Runs after the current test, latest first. */
export const afterTest = (cleanup) => cleanups.push(cleanup);

export const mochaHooks = {
  async afterEach() {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  },
};
