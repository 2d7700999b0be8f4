/** Stated by `/v1/about`, and in docs/server.md. */
export const LIMITS = {
  bodyBytes: 1 << 20,
  /** Ratings in one request. */
  ratings: 10_000,
  /** Seeds, or other ids, in one request. */
  ids: 100,
  /** The longest list, and the most papers of a tree. */
  top: 1000,
  treePapers: 5000,
  depth: 5,
  clusters: 30,
  /** Queries that may wait or run at once, for papers and for ratings each. */
  queue: 256,
};

/** Requests a second from one address. */
export const USUAL_RATE = { loopback: 100_000, network: 200 };
