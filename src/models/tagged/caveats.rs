//! Says where the order of arrivals within a slot, an overload or the way of counting slots decides the answer.

use super::Tagged;
use crate::queue::Report;
use crate::queue::names;
use crate::text::significant;

impl Tagged {
    fn background_load(&self) -> f64 {
        self.background.rate() * self.batch.mean() * self.service_slots as f64
    }

    fn load(&self) -> f64 {
        self.tagged.rate() * self.service_slots as f64 + self.background_load()
    }

    pub fn is_overloaded(&self) -> bool {
        // Loads that were typed to sum to 1 can miss it by a rounding.
        self.load() > 1.0 + 1e-9
    }

    /// With one slot of service a place is freed in every slot, and the tagged packet is the first to ask for it.
    pub fn is_spared_by_order(&self) -> bool {
        self.service_slots == 1 && self.background.rate() > 0.0
    }

    /// `link` names this link in a sentence. If `is_thinned`, earlier hops may lose some of the tagged stream.
    pub fn overload_caveat(&self, link: &str, is_thinned: bool) -> Option<String> {
        if !self.is_overloaded() {
            return None;
        }
        let load = significant(self.load(), 4);
        let lost = significant(100.0 * (1.0 - 1.0 / self.load()), 2);
        let condition = if is_thinned { "Unless earlier hops lose enough of the tagged stream, " } else { "" };
        let mut caveat = format!(
            "{condition}{link} is overloaded: its offered load is {load}, so at least {lost}% of all its packets are lost, however large the buffer."
        );
        caveat[..1].make_ascii_uppercase();
        if self.service_slots > 1 && self.background.rate() > 0.0 {
            caveat += " The tagged packet goes first in its slot, which moves some of that loss to the background.";
        }
        Some(caveat)
    }
}

/// For the links that are [spared by the order](Tagged::is_spared_by_order) within a slot. `place` names them.
pub fn order_caveat(place: &str) -> String {
    format!(
        "The tagged packet goes first in its slot, and one-slot service frees a place in every slot, so it cannot be lost {place}. That is the model's convention: all the loss there falls on the background."
    )
}

/// A delay counts the slot of arrival at each of the `hops`, which a stopwatch would not. Under 2% goes unsaid.
pub fn arrival_slot_caveat(report: &Report, hops: usize) -> Option<String> {
    let share = hops as f64 / report.measure(names::MEAN_DELAY)?;
    let slots = if hops == 1 { "1 slot".into() } else { format!("{hops} slots, one at each hop") };
    (share >= 0.02).then(|| {
        format!(
            "A delay also counts the slot of arrival, as in the papers. That is {}% of the mean here. For the wait plus the service alone, subtract {slots}.",
            significant(100.0 * share, 2)
        )
    })
}
