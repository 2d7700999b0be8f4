import fc from 'fast-check';

// Fixed, so that a run can be repeated. Set GRAPHREC_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.GRAPHREC_SEED ?? 1) });
