//! The mean of the traces of a group's runs.

use robust_pricing_library::Engine;

use super::plot::Point;
use super::summary::Group;
use crate::compute::result::Bounds;

/// A curve with more steps is shown at so many, evenly spaced on its logarithmic axis.
const MOST_STEPS: usize = 100;

/// The lower bound and the upper, each from every amount of work at which it changes. A run that has ended keeps its last
/// bounds. One that has not begun has none, so the curves start where all have.
pub(super) fn mean_bounds(group: &Group) -> [Vec<Point>; 2] {
    // HiGHS counts no work.
    let is_counted = !group.engine.parse().is_ok_and(Engine::is_milp);
    let traces = group.results.values().filter_map(|result| result.trace.as_deref());
    let traces = Vec::from_iter(traces.filter(|trace| is_counted && !trace.is_empty()));
    let work = |bounds: &Bounds| bounds.work.0.to_f64();
    let start = traces.iter().map(|trace| work(&trace[0])).fold(0.0, f64::max);
    let mut moments =
        Vec::from_iter(traces.iter().copied().flatten().map(work).filter(|&work| work >= start));
    moments.sort_by(f64::total_cmp);
    moments.dedup();
    if let Some(&end) = moments.get(MOST_STEPS).and(moments.last()) {
        let first = moments[usize::from(start == 0.0)];
        let moment = |step: usize| first * libm::pow(end / first, step as f64 / MOST_STEPS as f64);
        moments = (0..MOST_STEPS).map(moment).chain([end]).collect();
    }
    let mean = |moment: f64, side: usize| {
        let bound = |trace: &&[Bounds]| {
            let reached = &trace[trace.partition_point(|bounds| work(bounds) <= moment).saturating_sub(1)];
            [reached.lower, reached.upper][side].0.to_f64()
        };
        Point::at(moment, traces.iter().map(bound).sum::<f64>() / traces.len() as f64)
    };
    [0, 1].map(|side| {
        let mut points = Vec::from_iter(moments.iter().map(|&moment| mean(moment, side)));
        let last = points.pop();
        points.dedup_by(|later, earlier| later.y == earlier.y);
        points.extend(last);
        points
    })
}
