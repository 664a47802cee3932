//! Steps that take turns, as coroutines. Each has a thread, so that it can wait in the middle of its loops and later go on
//! there, but only one runs at a time. The turn passes by counted work alone, so the order is the same in every run.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::work::{MILLI, Work};

/// The length of a turn, for each unit of weight. An easy step ends within its first, and hands its result to the next.
const TURN: Work = 25 * MILLI;

struct Seat {
    weight: u64,
    /// Its work when it last passed the turn on, and the turns that it has left unused.
    spent: Work,
    skipped: Work,
    has_ended: bool,
}

struct Table {
    seats: Mutex<Vec<Seat>>,
    has_changed: Condvar,
}

/// One step's place among those that take turns.
#[derive(Clone)]
pub(super) struct Turn {
    table: Arc<Table>,
    seat: usize,
}

/// Whose turn it is: that of the step with the least work for its weight, or the first of those.
fn next(seats: &[Seat]) -> Option<usize> {
    let waiting = (0..seats.len()).filter(|&seat| !seats[seat].has_ended);
    waiting.min_by_key(|&seat| (seats[seat].spent + seats[seat].skipped) / seats[seat].weight)
}

impl Turn {
    fn seats(&self) -> MutexGuard<'_, Vec<Seat>> {
        self.table.seats.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, seats: MutexGuard<Vec<Seat>>) {
        if next(&seats) != Some(self.seat) {
            self.table.has_changed.notify_all();
            drop(self.table.has_changed.wait_while(seats, |seats| next(seats) != Some(self.seat)));
        }
    }

    /// Waits for its next turn if this one is used up. The step has `spent` so much in all.
    pub fn pass_if_used_up(&self, spent: Work) {
        let mut seats = self.seats();
        let own = &mut seats[self.seat];
        if spent >= own.spent + TURN * own.weight {
            own.spent = spent;
            self.wait(seats);
        }
    }

    /// Leaves a turn unused, and waits for the next. False if all other steps have then ended.
    pub fn skip(&self) -> bool {
        let mut seats = self.seats();
        seats[self.seat].skipped += TURN * seats[self.seat].weight;
        self.wait(seats);
        self.seats().iter().filter(|seat| !seat.has_ended).count() > 1
    }
}

/// Passes the turn on however a step ends, be it by a panic.
struct Leaving(Turn);

impl Drop for Leaving {
    fn drop(&mut self) {
        self.0.seats()[self.0.seat].has_ended = true;
        self.0.table.has_changed.notify_all();
    }
}

/// Runs each of the `steps`, which come with their weights, to its end. The first stays on the caller's thread.
pub(super) fn interleave<S: Send>(steps: Vec<(u64, S)>, run: impl Fn(S, Turn) + Sync) {
    let seats = steps.iter().map(|&(weight, _)| Seat { weight, spent: 0, skipped: 0, has_ended: false });
    let table = Arc::new(Table { seats: Mutex::new(seats.collect()), has_changed: Condvar::new() });
    let play = &|step: S, leaving: Leaving| {
        leaving.0.wait(leaving.0.seats());
        run(step, leaving.0.clone());
    };
    std::thread::scope(|scope| {
        let seated = |(seat, (_, step))| (step, Leaving(Turn { table: table.clone(), seat }));
        let mut steps = Vec::from_iter(steps.into_iter().enumerate().map(seated)).into_iter();
        let first = steps.next();
        for (step, leaving) in steps {
            scope.spawn(move || play(step, leaving));
        }
        if let Some((step, leaving)) = first {
            play(step, leaving);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_get_work_by_their_weights_and_one_that_skips_gets_none() {
        let order = Mutex::new(String::new());
        interleave(vec![(1, 'a'), (2, 'b'), (1, 'c')], |name, turn| match name {
            'c' => while turn.skip() {},
            _ => (1..=4).for_each(|slice| {
                order.lock().unwrap().push(name);
                turn.pass_if_used_up(slice * TURN);
            }),
        });
        assert_eq!(*order.lock().unwrap(), "abbabbaa");
    }

    #[test]
    fn a_step_that_panics_does_not_leave_the_others_waiting() {
        let has_run = Mutex::new(false);
        let run = || {
            interleave(vec![(1, true), (1, false)], |fails, _| match fails {
                true => panic!("as it should"),
                false => *has_run.lock().unwrap() = true,
            })
        };
        assert!(std::panic::catch_unwind(run).is_err() && *has_run.lock().unwrap());
    }
}
