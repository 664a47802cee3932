//! How each search for envy-free prices shares out its work.

use crate::interface::work::{MILLI, Work, allotment};

allotment! {
    /// The engine `search`. Its nodes count in *pivots on a row*.
    SEARCH: SearchAllotment {
        /// The first try at a root ignores the limits, so that there is an answer. On the usual sizes it gets to the end.
        first_root: Work = 40 * MILLI,
        /// In a large market it gets this much for each pair instead, which is a few looks at each.
        first_root_per_pair: Work = 80,
        /// The seller's auctions go on where they stopped, so the work of a try only doubles.
        sellers_growth: u64 = 2,
        /// The rival's root starts again, and wastes less if it does so seldom.
        rivals_growth: u64 = 4,
        /// An unfinished auction leaves many pairs to round, and gives a poor solution. That gets one part in so many.
        unfinished_rounding: u64 = 4,
        /// A first solution tries sets of withheld items until it has priced this many items in all.
        first_pricings: usize = 500_000,
        /// Known valuations are solved by branching on withheld items if that needs no more sets than this for each
        /// pair. The other way, by nodes, is the quicker the smaller the market is.
        sets_per_pair: usize = 200,
        /// And no more in all, which is some seconds.
        most_sets: usize = 2_000_000,
        /// The pivots on a row of one job in a step: a few milliseconds.
        slice: usize = 300_000,
        /// Easy problems end within this many steps, and need no local search. After as many local searches in vain,
        /// they are one step further apart.
        easy_steps: usize = 8,
        /// A local search takes one part in this many of the last step's work.
        work_per_local_search: usize = 20,
        /// It holds up its step, so it may take only a few slices.
        slices_per_local_search: usize = 4,
    }

    /// The loop of `exact`.
    EXACT: ExactAllotment {
        /// Nodes pruned by a solution that is then refuted must be searched again. So the rival works alone on a new
        /// solution for one slice in this many that the seller has invested.
        invested_per_wait: usize = 4,
        /// But for no more slices than this, since most refutations come at once.
        longest_wait: usize = 16,
    }

    /// The loop of `paper` and `heuristic`.
    PAPER: PaperAllotment {
        /// The loop's weight against 1 for finding the true regret, which is of use only if the loop is cut off.
        loop_weight: u64 = 4,
        /// The first search for that regret. On the same solution each next one gets twice as much.
        first_judgement: Work = 50 * MILLI,
        /// For a matching that bounds the regret, whatever the limits. That is enough up to some hundreds of items.
        grace: Work = 40 * MILLI,
    }

    /// The optima of a scenario set.
    SCENARIOS: ScenariosAllotment {
        /// For a first look at all scenarios together. It ignores the limits, since each needs a bound.
        first_looks: Work = 80 * MILLI,
        /// Those that it leaves unfinished get a second look, so many between two checkpoints.
        looks_at_once: usize = 8,
    }

    /// Frozen prices for copies, shared budgets and counts.
    COPIES: CopiesAllotment {
        /// For the matching and its repair, whatever the limits.
        grace: Work = 60 * MILLI,
        /// With larger demands the search over prices proves nothing, and is only a start of this many nodes.
        start_nodes: usize = 2_000,
        /// A chain of the annealing takes this many steps for each pair squared.
        steps_per_square: usize = 4,
        /// But no more looks at a pair than this, which is about a second.
        annealing_looks: usize = 20_000_000,
        /// The looks between two checkpoints: a few milliseconds.
        looks_per_slice: usize = 100_000,
        /// The looks of the search over bundles before HiGHS takes over, if it may. Small markets are proven by then.
        looks_before_milp: usize = 100_000_000,
    }
}
