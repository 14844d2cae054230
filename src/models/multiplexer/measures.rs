//! The multiplexer's measures, from the joint distribution of the queue n and the cells `a` that arrive at it.
//!
//! Every method ends here. The loss is E[max(n + a - B, 0)] / E\[a\], which is equation 5 of Elsayed and Perros,
//! TR-94/15 (1994), with its min corrected to max. Under FCFS, the cell in place p of the system has a delay of ⌈p / S⌉
//! slots.

use super::Multiplexer;
use crate::markov::Matrix;
use crate::markov::vector::{mean, normalize, sum, tails};
use crate::queue::names;
use crate::queue::{Detail, Report};

/// `joint` has a row for each queue length at the start of a slot, and a column for each number of cells in that slot.
pub fn set_all(report: &mut Report, model: &Multiplexer, joint: &Matrix, detail: Detail) {
    let mut offered_rate = 0.0;
    let mut lost_rate = 0.0;
    let mut delay = vec![0.0; model.capacity.div_ceil(model.servers) + 1];
    for queue in 0..joint.rows() {
        // Entry k is the rate of cells that find this queue and have k cells of their own slot ahead of them.
        let by_position = &tails(joint.row(queue))[1..];
        let room = model.capacity - queue;
        let (accepted, lost) = by_position.split_at(by_position.len().min(room));
        for (ahead, rate) in accepted.iter().enumerate() {
            delay[(queue + ahead) / model.servers + 1] += rate;
        }
        offered_rate += sum(by_position);
        lost_rate += sum(lost);
    }
    let in_queue = joint.row_sums();
    let accepted_rate = normalize(&mut delay);
    report.set_ratio(names::LOSS, lost_rate, offered_rate);
    report.set(names::MEAN_IN_QUEUE, mean(&in_queue));
    report.set(names::MEAN_IN_SYSTEM, mean(&in_queue) + accepted_rate);
    report.set(names::EMPTY_PROBABILITY, joint[(0, 0)].min(1.0));
    report.set(names::FULL_PROBABILITY, in_queue[model.longest_queue()].min(1.0));
    report.set(names::LOAD, offered_rate / model.servers as f64);
    report.set(names::UTILIZATION, (accepted_rate / model.servers as f64).min(1.0));
    if accepted_rate > 0.0 {
        report.set(names::MEAN_DELAY, mean(&delay));
        report.set_wait_within(&delay);
    }
    if detail == Detail::Full {
        report.set_distribution("in_queue", in_queue);
        if accepted_rate > 0.0 {
            report.set_slots("delay", delay);
        }
    }
}
