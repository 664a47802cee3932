//! How each search for a mechanism shares out its work.
//!
//! A *weight* is a step's share among those that take turns. A *grace* is the work that a figure gets whatever the limits;
//! the graces of one answer together stay within about a fifth of a second. Local searches count in *looks* at a pair,
//! which take some 10 ns, and flows in *arcs*, which take some 5 ns.

use robust_pricing_solvers::{MILLI, UNIT, Work, allotment};

allotment! {
    /// The posted prices of greatest guarantee.
    POSTED: PostedAllotment {
        /// For the first bound, and again for the first list. That settles both in a small market.
        grace: Work = 20 * MILLI,
        /// The weights of the lists and of the bounds where no item can run out. The bounds find lists there too.
        unlimited_weights: [u64; 2] = [1, 3],
        /// With limited stock they seldom do, and stay far off.
        stock_weights: [u64; 2] = [4, 1],
        /// The weights of the sell-out prices, which suit few copies, and of the other first lists.
        start_weights: [u64; 2] = [3, 1],
        /// The arcs of each chain over sets of items. Larger markets gain little after that.
        sell_out_arcs: usize = 600_000_000,
        /// The arcs of all discounts on the matched lows together.
        discount_arcs: usize = 100_000_000,
        /// The looks of each chain of annealing: about four seconds.
        long_annealing: usize = 400_000_000,
        /// Where a proof may follow, or only the neighbourhood of a list is searched: about one.
        short_annealing: usize = 100_000_000,
        /// The same while the sell-out prices are still improving, and will soon replace the list.
        passing_annealing: usize = 5_000_000,
        /// A hot chain's first cooling gets one part in so many of its looks. While that hurries it, the next gets twice as many.
        first_cooling: usize = 64,
        /// About the work of each chain or dive between two checkpoints. Less would leave the threads waiting.
        slice: Work = 4 * MILLI,
        /// The work of each chain of the envy-free bound. It has mostly settled by then.
        envy_free_bound: Work = 1_500 * MILLI,
        /// For its first scenario. Whenever that is too little for a proof, the next gets twice as much.
        first_scenario: Work = 20 * MILLI,
        /// In a large market it gets this much for each pair instead, since to set it up is a large part of that.
        first_scenario_per_pair: Work = 2_000,
        /// For the least regret, the list of greatest guarantee is only a start, and gets no more than this.
        start_for_regret: Work = 500 * MILLI,
    }

    /// The dual decomposition. Its trees count in slots and choices.
    DECOMPOSITION: DecompositionAllotment {
        /// A round branches so many times, or searches so many windows, side by side. The course does not depend on the cores.
        at_once: usize = 4,
        /// It branches no more once its nodes have so many slots. Those keep the cores busy, and more would only take memory.
        slots_at_once: usize = 400_000,
        /// A region waits while its gap is below this share of what its size would give it.
        negligible_share: f64 = 0.05,
        /// Each region is ranked as if it had had this much work already.
        first_work: usize = 100_000,
        /// Once so many windows have failed for each item, windows get half as much work as the trees.
        windows_per_item: f64 = 0.25,
        /// The work after the root where only a good list is wanted.
        brief: Work = UNIT,
        /// With many items a proof may be out of reach. From this work on, the gap is noted at each doubling.
        first_review: Work = 60 * UNIT,
        /// The search ends once a doubling leaves more than this share of the gap.
        most_left: f64 = 0.67,
    }

    /// Posted prices by their typical profit.
    BLEND: BlendAllotment {
        /// A round starts again with so many times the work of the last. A large factor wastes little in all.
        growth: u64 = 4,
        /// The last round has this many before it. The first suffices for a few items.
        earlier_rounds: u32 = 2,
        /// The looks of each chain that explores in the last round. To settle the list gets half as many.
        exploring: usize = 160_000_000,
        /// The work on the guarantee in the round before the last, in which it gets all that it needs.
        start: Work = 600 * MILLI,
        /// The looks of each part of breaking a tie.
        ties: usize = 15_000_000,
        /// For a tie among lists whose search was cut off.
        grace_for_ties: Work = 20 * MILLI,
    }

    /// Priority prices.
    PRIORITY: PriorityAllotment {
        /// For the benchmarks and the first list.
        grace: Work = 80 * MILLI,
        /// The weights of the lists and of the bound, which is far from tight and soon settles.
        weights: [u64; 2] = [4, 1],
        /// The moves of a whole cooling, for each item.
        moves_per_item: usize = 4000,
        /// But no more moves x valuations than this: a few seconds.
        most_valuations: u64 = 4_000_000_000,
        /// Shorter coolings come first, each so many times as long as the last, so that a run that is cut off has a cold list.
        growth: usize = 4,
        /// None of those is shorter than this many moves x valuations: some hundredths of a second.
        fewest_valuations: u64 = 50_000_000,
        /// The moves x valuations between two checkpoints.
        slice: u64 = 4_000_000,
        /// Every price list is tried if that takes at most this many looks at a valuation: about a second.
        most_looks: f64 = 1e8,
    }

    /// The family `any`, and reserved offers.
    ANY: AnyAllotment {
        /// For each of the matchings that the sure offers need.
        grace: Work = 50 * MILLI,
        /// The weights of the risky offers, of the bound and of posted prices. They start in this order, and in a small
        /// market each has ended before the next begins.
        weights: [u64; 3] = [3, 3, 2],
        /// The risky offers look at a pair about this often in all: a second or two.
        looks_for_offers: usize = 4_000_000,
        /// The bound's looks at a pair: some seconds.
        looks_for_the_bound: usize = 30_000_000,
        /// The boxes only look for a better list here, and prove nothing.
        boxes: Work = 2 * UNIT,
    }

    /// What is found out about one list.
    JUDGING: JudgingAllotment {
        /// For each of: its worst outcome, its other totals, and a matching.
        grace: Work = 20 * MILLI,
        /// An unfinished search for the worst outcome starts again with so many times the work.
        growth: u64 = 4,
        /// The most arcs for a list that a search has chosen: a second.
        arcs_on_the_answer: usize = 200_000_000,
        /// And for a list that someone gives: several seconds.
        arcs_on_a_given_list: usize = 2_000_000_000,
        /// For the figures beside the profit, in all.
        arcs_on_the_rest: usize = 50_000_000,
        /// The most arcs on one list or box while prices are being chosen: some tens of milliseconds.
        arcs_per_list: usize = 10_000_000,
        /// The same for a search that gains more from trying many lists than from the last word on each.
        arcs_in_haste: usize = 500_000,
        /// The looks at a pair for a typical profit: some hundredths of a second. They ignore the limits.
        looks_for_typical: usize = 3_200_000,
        /// The arcs for each figure of a resample: a few milliseconds.
        arcs_on_a_resample: usize = 500_000,
        /// A resample takes no more than this in all, even where its matching is large.
        most_on_a_resample: Work = 200 * MILLI,
        /// For the resamples behind the margins of error.
        grace_for_margins: Work = 60 * MILLI,
        /// The arcs for one point of a chart, which need not be exact.
        arcs_on_a_point: usize = 5_000_000,
        /// The charts get this share of the work of their comparison.
        share_of_charts: f64 = 0.3,
        /// But within these ends. The lower draws all points in a small market.
        charts: [Work; 2] = [600 * MILLI, 5 * UNIT],
    }

    /// A comparison, whose choices take turns.
    COMPARE: CompareAllotment {
        /// The given list is judged first, since another is searched for against it. It gets no more than this.
        given_list: Work = UNIT,
        /// The weight of all frozen prices together. Their searches hold much memory, so they run one at a time.
        frozen_weight: u64 = 6,
        /// Each of those first gets this much.
        first_frozen: Work = 50 * MILLI,
        /// One that is unfinished starts again with so many times the work.
        frozen_growth: u64 = 4,
        /// The weight of the safest list, which also finds the start for the others; or of priority prices.
        safest_weight: u64 = 5,
        /// The weight of the balanced list, and of the boldest.
        blend_weight: u64 = 4,
        /// The weight of the search for a list that beats the given one. It is seldom needed.
        improved_weight: u64 = 2,
        /// So it first leaves this many turns unused, in which the others get some seconds.
        improved_waits: usize = 12,
    }

    /// The verdict on a sample.
    VERDICT: VerdictAllotment {
        /// The weight of the refits, among the choices of a comparison.
        weight: u64 = 10,
        /// So many resamples get lists of their own.
        refits: usize = 10,
        /// They are fitted so many at once, and fewer give no verdict.
        fewest_refits: usize = 5,
        /// The looks of each chain of a refit at first. That settles a few items.
        first_looks: usize = 3_000_000,
        /// One that is unsettled goes on with so many times the looks.
        growth: usize = 4,
        /// But there are no more rounds than this.
        rounds: u32 = 3,
        /// The resamples behind the margin of a gain.
        resamples: usize = 200,
        /// The first so many also give that of the guarantee, on which no verdict rests.
        resamples_of_guarantees: usize = 100,
        /// For those, whatever the limits.
        grace: Work = 40 * MILLI,
        /// A verdict has at least so many, which makes its margin good to a tenth.
        fewest_resamples: usize = 50,
        /// The crowd of a resample has so many people for each answer.
        people_per_answer: u64 = 4,
        /// But within these ends.
        people: [u64; 2] = [5_000, 20_000],
        /// The crowd on which values are scaled down, or lean low.
        people_for_overstatement: usize = 30_000,
    }
}
