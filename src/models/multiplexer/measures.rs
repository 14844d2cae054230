//! Measures from the joint distribution of the queue and the cells that arrive at it. Every method ends here.

use super::Multiplexer;
use crate::markov::Matrix;
use crate::markov::vector::{mean, normalize, sum, tails};
use crate::queue::names;
use crate::queue::{Detail, Report};

/// `joint` has a row for each queue length at the start of a slot, and a column for each number of cells in that slot.
pub fn report(model: &Multiplexer, joint: &Matrix, detail: Detail, mut report: Report) -> Report {
    let (mut offered, mut lost) = (0.0, 0.0);
    let mut delay = vec![0.0; model.capacity.div_ceil(model.servers) + 1];
    for queue in 0..joint.rows() {
        // The rate of cells that take each place behind the queue. The cell in place p leaves in slot ⌈p / S⌉.
        let by_place = &tails(joint.row(queue))[1..];
        let (accepted, turned_away) = by_place.split_at(by_place.len().min(model.capacity - queue));
        accepted.iter().enumerate().for_each(|(behind, rate)| delay[(queue + behind) / model.servers + 1] += rate);
        offered += sum(by_place);
        lost += sum(turned_away);
    }
    let in_queue = joint.row_sums();
    let accepted = normalize(&mut delay);
    report.set_ratio(names::LOSS, lost, offered);
    report.set(names::MEAN_IN_QUEUE, mean(&in_queue));
    report.set(names::MEAN_IN_SYSTEM, mean(&in_queue) + accepted);
    report.set(names::EMPTY_PROBABILITY, joint[(0, 0)].min(1.0));
    report.set(names::FULL_PROBABILITY, in_queue[model.top()].min(1.0));
    report.set(names::LOAD, offered / model.servers as f64);
    report.set(names::UTILIZATION, (accepted / model.servers as f64).min(1.0));
    if accepted > 0.0 {
        report.set(names::MEAN_DELAY, mean(&delay));
        report.set_wait_within(&delay);
    }
    if detail == Detail::Full {
        report.set_distribution("in_queue", in_queue);
        if accepted > 0.0 {
            report.set_slots("delay", delay);
        }
    }
    report
}
