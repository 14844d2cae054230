//! Warnings for answers that are decided by an overload, by the order of arrivals within a slot, or by the way in
//! which slots are counted.

use super::Tagged;
use crate::queue::Report;
use crate::queue::names;
use crate::text::significant;

/// Loads that were typed to sum to 1 can miss it by a rounding error.
const LOAD_TOLERANCE: f64 = 1e-9;
/// The slot of arrival is mentioned once it makes up this share of the mean delay.
const NOTABLE_DELAY_SHARE: f64 = 0.02;

/// How much of the tagged stream reaches a link.
#[derive(Clone, Copy)]
pub enum TaggedInput {
    Whole,
    /// Earlier hops of a path may lose some of it.
    Thinned,
}

impl Tagged {
    fn background_load(&self) -> f64 {
        self.background.rate() * self.batch.mean() * self.service_slots as f64
    }

    fn load(&self) -> f64 {
        self.tagged.rate() * self.service_slots as f64 + self.background_load()
    }

    pub fn is_overloaded(&self) -> bool {
        self.load() > 1.0 + LOAD_TOLERANCE
    }

    /// Whether only the order of arrivals keeps tagged packets from being lost. One-slot service frees a place in every
    /// slot, and the tagged packet asks for it before the background does.
    pub fn is_spared_by_order(&self) -> bool {
        self.service_slots == 1 && self.has_background()
    }

    /// The warning for an overloaded link, which the sentence calls `link`.
    pub fn overload_caveat(&self, link: &str, input: TaggedInput) -> Option<String> {
        if !self.is_overloaded() {
            return None;
        }
        let load = significant(self.load(), 4);
        let lost = significant(100.0 * (1.0 - 1.0 / self.load()), 2);
        let condition = match input {
            TaggedInput::Whole => "",
            TaggedInput::Thinned => "Unless earlier hops lose enough of the tagged stream, ",
        };
        let mut caveat = format!(
            "{condition}{link} is overloaded: its offered load is {load}, so at least {lost}% of all its packets are lost, however large the buffer."
        );
        caveat[..1].make_ascii_uppercase();
        if self.service_slots > 1 && self.has_background() {
            caveat += " The tagged packet goes first in its slot, which moves some of that loss to the background.";
        }
        Some(caveat)
    }
}

/// The warning for links that are [spared by the order](Tagged::is_spared_by_order) of arrivals. `place` names them.
pub fn order_caveat(place: &str) -> String {
    format!(
        "The tagged packet goes first in its slot, and one-slot service frees a place in every slot, so it cannot be lost {place}. That is the model's convention: all the loss there falls on the background."
    )
}

/// The warning that a delay counts the slot of arrival at each of the `hops`, which a measured delay would not.
pub fn arrival_slot_caveat(report: &Report, hops: usize) -> Option<String> {
    let share = hops as f64 / report.measure(names::MEAN_DELAY)?;
    let slots = if hops == 1 { "1 slot".into() } else { format!("{hops} slots, one at each hop") };
    let of_wait = match report.measure(names::MEAN_WAIT) {
        Some(_) => " The wait counts that slot too, for each packet that finds the link busy.",
        None => "",
    };
    (share >= NOTABLE_DELAY_SHARE).then(|| {
        format!(
            "A delay also counts the slot of arrival, as in the papers. That is {}% of the mean here. For the time that a clock would show, subtract {slots}.{of_wait}",
            significant(100.0 * share, 2)
        )
    })
}
