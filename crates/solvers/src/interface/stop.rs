//! The stopping rule. A search has one course, and a limit only cuts it off.
//!
//! A search counts what it does with [`Stop::spend`], and calls [`Stop::checkpoint`] between its slices of work. **Its answer
//! is what it had at the last checkpoint that it passed.** [`Stop::is_due`] may end a slice anywhere, but the checkpoint
//! after it then fails, so nothing that depended on the moment is kept. The work at each checkpoint is the same in every
//! run, so a work limit can stand in for whatever ended an earlier one.
//!
//! What an answer cannot do without is computed [`regardless`](Stop::regardless) of the limits, and kept short by an
//! allowance of its own.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rayon::prelude::*;
use robust_pricing_model::Decimal;
use robust_pricing_numerics::StopRule;

use super::ending::{Clock, Ending};
use super::settings::Settings;
use super::status::Status;
use super::trace::TraceRow;
use super::turns::{Turn, interleave};
use super::watch::Watch;
use super::work::Work;

/// The stopping rule of a run, as one part of the run sees it. It also has the run's threads and its trace.
#[derive(Clone)]
pub struct Stop {
    run: Arc<Run>,
    part: Option<Arc<Part>>,
    is_parallel: bool,
    /// Whether it is for work between two checkpoints of the run, so that its own are none of the run's.
    is_aside: bool,
    /// Whether its bounds are those of another problem than the run's.
    is_unseen: bool,
    is_for_highs: bool,
    /// How many searches of the run each need an answer.
    searches: usize,
}

struct Run {
    ending: Ending,
    watch: Watch,
    pool: Option<rayon::ThreadPool>,
    /// How many calls of `map` are under way. Their tasks are asides.
    maps: AtomicUsize,
}

/// A part of a run that counts its own work too.
struct Part {
    spent: AtomicU64,
    rule: Rule,
    outer: Option<Arc<Part>>,
}

enum Rule {
    Regardless,
    Within(Work),
    UpTo { allowance: Work, is_over: AtomicBool },
    InTurns(Turn),
}

/// One of the steps that [take turns](Stop::take_turns), with its weight.
pub type InTurns<'a> = (u64, Box<dyn FnOnce(&Stop) + Send + 'a>);

/// A step that gets a share of the work in proportion to its `weight`.
pub fn in_turns<'a>(weight: u64, step: impl FnOnce(&Stop) + Send + 'a) -> InTurns<'a> {
    (weight, Box::new(step))
}

/// Starting a run, and what it reports.
impl Stop {
    /// Starts the clock of `settings`. It takes their limits, their threads and their monitor.
    pub fn start(settings: &Settings) -> Self {
        Self::new(&Settings { gap: None, trace: false, ..settings.clone() }, None)
    }

    /// The same for a search with one objective, which takes their gap and their trace too.
    pub fn start_search(settings: &Settings) -> Self {
        Self::new(settings, None)
    }

    /// No limit, and one thread.
    pub fn never() -> Self {
        Self::new(&Settings::on_one_thread(), None)
    }

    /// For tests: `is_time_up` takes the place of the clock.
    pub fn with_clock(settings: &Settings, is_time_up: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self::new(settings, Some(Clock::Mock(Arc::new(is_time_up))))
    }

    /// For tests: the time is up once the clock has been read `count` times.
    pub fn after_questions(count: u64) -> Self {
        let asked = AtomicU64::new(0);
        Self::with_clock(&Settings::on_one_thread(), move || asked.fetch_add(1, Ordering::Relaxed) >= count)
    }

    fn new(settings: &Settings, mock: Option<Clock>) -> Self {
        let threads = settings.threads.map_or(0, usize::from);
        let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok());
        let ending = Ending::new(settings.time_limit, settings.work_limit, settings.monitor.clone());
        let run = Arc::new(Run {
            ending: mock.into_iter().fold(ending, Ending::with_clock),
            watch: Watch::new(settings),
            pool: pool.flatten(),
            maps: 0.into(),
        });
        Self {
            run,
            part: None,
            is_parallel: threads != 1,
            is_aside: false,
            is_unseen: false,
            is_for_highs: false,
            searches: 1,
        }
    }

    /// The status of a run that has ended, with or without a proof.
    pub fn status(&self, is_proven: bool) -> Status {
        if is_proven { Status::Optimal } else { self.run.ending.cause().unwrap_or(Status::Unproven) }
    }

    /// The work of the whole run so far, as users see it.
    pub fn work(&self) -> Decimal {
        self.run.ending.work()
    }

    /// Its time so far, which is only ever reported.
    pub fn seconds(&self) -> f64 {
        self.run.ending.seconds()
    }

    /// Tells of bounds that a checkpoint has kept, each with the step that found it. If they are within the gap, as a
    /// share of `objective`, the run ends.
    pub fn report(&self, steps: [&'static str; 2], bounds: [Decimal; 2], objective: Decimal) {
        if !self.is_unseen && !self.is_aside() {
            self.run.watch.report(steps, bounds, objective, &self.run.ending);
        }
    }

    /// Ends the trace with the `bounds` of the answer, and returns it if it was asked for.
    pub fn trace(&self, bounds: [Decimal; 2]) -> Vec<TraceRow> {
        if self.is_unseen || self.is_aside() {
            return Vec::new();
        }
        self.run.watch.close(bounds, &self.run.ending)
    }

    /// Shows a count on the monitor.
    pub fn report_progress(&self, done: usize, all: usize) {
        self.run.watch.monitor.show_progress(done, all);
    }
}

/// Counting work, and stopping.
impl Stop {
    /// Counts so many steps, each at this `cost`.
    #[inline]
    pub fn spend(&self, steps: usize, cost: Work) {
        let work = steps as Work * cost;
        self.run.ending.spend(work);
        for part in self.parts() {
            part.spent.fetch_add(work, Ordering::Relaxed);
        }
    }

    /// The work of this part of the run so far.
    pub fn spent(&self) -> Work {
        self.part.as_ref().map_or(self.run.ending.spent(), |part| part.spent())
    }

    /// Whether to give up the slice of work at hand.
    pub fn is_due(&self) -> bool {
        for part in self.parts() {
            match &part.rule {
                Rule::Regardless => return false,
                Rule::Within(allowance) if part.spent() > *allowance => return true,
                Rule::UpTo { is_over, .. } if is_over.load(Ordering::Relaxed) => return true,
                _ => {}
            }
        }
        self.run.ending.is_over()
    }

    /// Unless the stop is due, all work so far stands, and `keep` may put it into the answer. Other steps may then have their
    /// turn. Returns whether to go on.
    pub fn checkpoint(&self, keep: impl FnOnce()) -> bool {
        let is_passed = !self.is_due() && (self.is_aside() || self.run.ending.pass_checkpoint());
        if is_passed || self.is_for_highs {
            keep();
        }
        is_passed && (self.is_aside() || self.part.as_ref().is_none_or(|part| part.goes_on()))
    }

    /// A checkpoint with nothing to keep. Any choice that shapes the answer asks this, and never `is_due`.
    pub fn goes_on(&self) -> bool {
        self.checkpoint(|| {})
    }

    /// This search's share of a grace, which is the work that a figure gets whatever the limits.
    pub fn grace(&self, whole: Work) -> Work {
        whole / self.searches as Work
    }

    /// How many searches share the graces.
    pub fn searches(&self) -> usize {
        self.searches
    }

    /// The result of a `step` that an answer needs. It is run to its end if the limits allow, and else for a `grace`.
    pub fn finish<R>(&self, grace: Work, step: impl Fn(&Self) -> R) -> R {
        let brief = self.briefly(grace);
        let mut result = step(&brief);
        if brief.is_due() && self.goes_on() {
            let whole = step(&Self { is_aside: true, ..self.clone() });
            self.checkpoint(|| result = whole);
        }
        result
    }

    fn is_aside(&self) -> bool {
        self.is_aside || self.run.maps.load(Ordering::Relaxed) > 0
    }

    /// From the innermost out.
    fn parts(&self) -> impl Iterator<Item = &Part> {
        std::iter::successors(self.part.as_deref(), |part| part.outer.as_deref())
    }
}

/// Rules for parts of a run.
impl Stop {
    /// For work that no limit of the run may cut short.
    pub fn regardless(&self) -> Self {
        if self.is_for_highs { self.clone() } else { Self { is_aside: true, ..self.part(Rule::Regardless) } }
    }

    /// The same for no longer than a `grace`.
    pub fn briefly(&self, grace: Work) -> Self {
        self.regardless().within(self.grace(grace))
    }

    /// For so many `searches` that each need an answer. They share each grace, so that together they overrun a limit no
    /// more than one does.
    pub fn among(&self, searches: usize) -> Self {
        Self { searches: searches.max(1), ..self.clone() }
    }

    /// Also due once `allowance` is spent. It has one thread, so that this happens at the same place in every run.
    pub fn within(&self, allowance: Work) -> Self {
        Self { is_aside: true, is_parallel: false, ..self.part(Rule::Within(allowance)) }
    }

    /// For a whole search, with its threads: it ends at its first checkpoint after `allowance` is spent.
    pub fn up_to(&self, allowance: Work) -> Self {
        match self.is_aside() {
            true => self.within(allowance),
            false => self.part(Rule::UpTo { allowance, is_over: false.into() }),
        }
    }

    /// For a search whose bounds are not the run's.
    pub fn unseen(&self) -> Self {
        Self { is_unseen: true, ..self.clone() }
    }

    /// HiGHS counts no work, and cannot go on where it stopped. So it obeys the clock from the start, and all that it
    /// has found by then is kept.
    pub fn for_highs(&self) -> Self {
        Self { is_for_highs: true, ..self.clone() }
    }

    fn part(&self, rule: Rule) -> Self {
        Self {
            part: Some(Arc::new(Part { spent: 0.into(), rule, outer: self.part.clone() })),
            ..self.clone()
        }
    }
}

/// Sharing out the work and the cores.
impl Stop {
    /// Runs all `steps` to their ends. They take turns, which pass at their checkpoints.
    pub fn take_turns(&self, steps: Vec<InTurns>) {
        // A caller on one of rayon's threads may hold up all of them while it waits, so the steps must not wait for those.
        let is_parallel =
            self.is_parallel && (self.run.pool.is_some() || rayon::current_thread_index().is_none());
        interleave(steps, |step, turn| step(&Self { is_parallel, ..self.part(Rule::InTurns(turn)) }));
    }

    /// For a step that takes turns and only follows the others: gives up a turn. False once they have ended.
    pub fn skip_turn(&self) -> bool {
        let Some(Rule::InTurns(turn)) = self.part.as_ref().map(|part| &part.rule) else { return false };
        turn.skip() && self.goes_on()
    }

    /// Runs independent tasks. The results, and their order, do not depend on the number of cores.
    pub fn map<T: Send, R: Send>(&self, tasks: Vec<T>, run: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
        self.for_each(slots.len(), &|position| {
            let (task, result) = &mut *slots[position].lock().unwrap_or_else(PoisonError::into_inner);
            *result = task.take().map(&run);
        });
        slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
    }

    /// Not generic, so that rayon's machinery is compiled once and not for each caller.
    fn for_each(&self, count: usize, run: &(dyn Fn(usize) + Sync)) {
        let in_parallel = || (0..count).into_par_iter().with_max_len(1).for_each(run);
        self.run.maps.fetch_add(1, Ordering::Relaxed);
        match &self.run.pool {
            _ if !self.is_parallel || count <= 1 => (0..count).for_each(run),
            Some(pool) => pool.install(in_parallel),
            None => in_parallel(),
        }
        self.run.maps.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Part {
    fn spent(&self) -> Work {
        self.spent.load(Ordering::Relaxed)
    }

    /// After a checkpoint. The outer parts go first: while a step waits for its turn, its siblings add to their work.
    fn goes_on(&self) -> bool {
        let goes_on = self.outer.as_ref().is_none_or(|outer| outer.goes_on());
        match &self.rule {
            Rule::InTurns(turn) => turn.pass_if_used_up(self.spent()),
            Rule::UpTo { allowance, is_over } if self.spent() >= *allowance => {
                is_over.store(true, Ordering::Relaxed);
                return false;
            }
            _ => {}
        }
        goes_on
    }
}

impl StopRule for Stop {
    fn is_due(&self) -> bool {
        self.is_due()
    }

    fn remaining(&self) -> Option<Duration> {
        self.run.ending.time_left()
    }
}
