//! Maximum flow from sources of limited amounts to sinks, by shortest augmenting paths (Edmonds and Karp, 1972).
//!
//! The sinks are filled one at a time. Filling one reroutes what others have received but never lessens it. So
//! filling them in the order of their cost gives the cheapest flow that empties the sources, if any does. Arcs have
//! no weights, so unlike `transport` it needs no heaps and no duals.

/// The storage is kept from one problem to the next.
#[derive(Default)]
pub struct Flow {
    /// For each source, what it has left to give, and where its arcs end.
    sources: Vec<(u64, usize)>,
    arcs: Vec<Arc>,
    sinks: Vec<Sink>,
    queue: Vec<usize>,
    /// Counts the searches, so that marks need no clearing.
    search: usize,
    /// Arcs made and looked at since the flow was created.
    pub work: usize,
}

#[derive(Clone, Copy)]
struct Arc {
    source: usize,
    sink: usize,
    amount: u64,
}

#[derive(Clone, Default)]
struct Sink {
    arcs: Vec<usize>,
    received: u64,
    /// The search that last reached it; by which arc into the sink before it; and by which arc of its own.
    mark: (usize, usize, usize),
    /// No path leads from it to a source with anything left.
    is_cut_off: bool,
}

impl Flow {
    pub fn reset(&mut self, sinks: usize) {
        self.sources.clear();
        self.arcs.clear();
        self.sinks.resize(sinks, Sink::default());
        for sink in &mut self.sinks {
            sink.arcs.clear();
            (sink.received, sink.is_cut_off) = (0, false);
        }
        self.work += sinks;
    }

    /// Adds a source that may send `amount` to `sinks`, and returns its number.
    pub fn add_source(&mut self, amount: u64, sinks: impl Iterator<Item = usize>) -> usize {
        let source = self.sources.len();
        for sink in sinks {
            self.sinks[sink].arcs.push(self.arcs.len());
            self.arcs.push(Arc { source, sink, amount: 0 });
            self.work += 1;
        }
        self.sources.push((amount, self.arcs.len()));
        source
    }

    /// Must follow new sources, if a sink has been filled before them.
    pub fn reopen(&mut self) {
        for sink in &mut self.sinks {
            sink.is_cut_off = false;
        }
    }

    /// What the sources have yet to give.
    pub fn left(&self) -> u64 {
        self.sources.iter().map(|source| source.0).sum()
    }

    pub fn received(&self, sink: usize) -> u64 {
        self.sinks[sink].received
    }

    /// The sinks that `source` sends anything to, with the amounts.
    pub fn sent(&self, source: usize) -> impl Iterator<Item = (usize, u64)> {
        self.arcs[self.arcs_of(source)].iter().filter(|arc| arc.amount > 0).map(|arc| (arc.sink, arc.amount))
    }

    fn arcs_of(&self, source: usize) -> std::ops::Range<usize> {
        source.checked_sub(1).map_or(0, |before| self.sources[before].1)..self.sources[source].1
    }

    /// Raises what `sink` receives as far towards `capacity` as it can go.
    pub fn fill(&mut self, sink: usize, capacity: u64) {
        for position in 0..self.sinks[sink].arcs.len() {
            let arc = self.sinks[sink].arcs[position];
            let amount = self.sources[self.arcs[arc].source].0.min(capacity - self.sinks[sink].received);
            self.send(arc, amount);
            self.sinks[sink].received += amount;
        }
        while self.sinks[sink].received < capacity && !self.sinks[sink].is_cut_off {
            match self.find_path(sink) {
                Some(arc) => self.augment(sink, arc, capacity),
                None => {
                    for &reached in &self.queue {
                        self.sinks[reached].is_cut_off = true;
                    }
                }
            }
        }
    }

    fn send(&mut self, arc: usize, amount: u64) {
        self.sources[self.arcs[arc].source].0 -= amount;
        self.arcs[arc].amount += amount;
    }

    /// Searches breadth first from `start` for an arc whose source has something left.
    fn find_path(&mut self, start: usize) -> Option<usize> {
        self.search += 1;
        self.sinks[start].mark.0 = self.search;
        self.queue.clear();
        self.queue.push(start);
        let mut head = 0;
        while let Some(&sink) = self.queue.get(head) {
            head += 1;
            self.work += self.sinks[sink].arcs.len();
            if let Some(&arc) =
                self.sinks[sink].arcs.iter().find(|&&arc| self.sources[self.arcs[arc].source].0 > 0)
            {
                return Some(arc);
            }
            for position in 0..self.sinks[sink].arcs.len() {
                let entering = self.sinks[sink].arcs[position];
                let others = self.arcs_of(self.arcs[entering].source);
                self.work += others.len();
                for leaving in others.filter(|&other| self.arcs[other].amount > 0) {
                    let next = &mut self.sinks[self.arcs[leaving].sink];
                    if next.mark.0 != self.search && !next.is_cut_off {
                        next.mark = (self.search, entering, leaving);
                        self.queue.push(self.arcs[leaving].sink);
                    }
                }
            }
        }
        None
    }

    /// Sends as much as can go over `last` and back along the marks to `start`.
    fn augment(&mut self, start: usize, last: usize, capacity: u64) {
        let mut amount = self.sources[self.arcs[last].source].0.min(capacity - self.sinks[start].received);
        let mut sink = self.arcs[last].sink;
        while sink != start {
            let (_, entering, leaving) = self.sinks[sink].mark;
            amount = amount.min(self.arcs[leaving].amount);
            sink = self.arcs[entering].sink;
        }
        self.send(last, amount);
        sink = self.arcs[last].sink;
        while sink != start {
            let (_, entering, leaving) = self.sinks[sink].mark;
            self.arcs[leaving].amount -= amount;
            self.arcs[entering].amount += amount;
            sink = self.arcs[entering].sink;
        }
        self.sinks[start].received += amount;
    }
}
