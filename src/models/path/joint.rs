//! All hops as one chain, each hop on the departure clock of the one before it.
//!
//! A step is one slot of the first hop. For each packet that a hop accepts, the next hop plays N slots, with the tagged
//! packet in the first; if the hop is left empty, the next plays one. So a tagged packet meets every hop in the state
//! that it has at the start of the step, and the joint state at its arrival tells its whole fate.
//!
//! Mass is laid out by tagged phase, then by each hop's background phase and unfinished work. No matrix is formed.

use crate::markov::vector::{add_scaled, flush, scale};
use crate::models::tagged::Tagged;
use crate::traffic::{Batch, Mmbp};

/// What follows the last hop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Nothing,
    /// Three numbers for each state: its mass, and that mass times the ticks of the last hop's clock and their square.
    TickCounter,
}

struct Stage<'a> {
    hop: &'a Tagged,
    /// The numbers that belong to one level, all of them downstream.
    width: usize,
    running: Vec<f64>,
    mixed: Vec<f64>,
}

pub struct Joint<'a> {
    stages: Vec<Stage<'a>>,
    arriving: Vec<f64>,
}

impl<'a> Joint<'a> {
    pub fn new(hops: &[&'a Tagged], end: End) -> Self {
        let (mut stages, mut width) = (Vec::new(), if end == End::TickCounter { 3 } else { 1 });
        for hop in hops.iter().rev() {
            let size = width * hop.levels() as usize;
            let mixed = vec![0.0; size * hop.background.phases()];
            stages.insert(0, Stage { hop, width, running: vec![0.0; size], mixed });
            width = size * hop.background.phases();
        }
        Self { stages, arriving: vec![0.0; width] }
    }

    /// Operations for one step. Its passes over the states are copies and SIMD sums, which count far less than a product each.
    pub fn step_work(hops: &[&Tagged]) -> f64 {
        let per_state = hops.iter().rev().fold(0.0, |later, hop| {
            let batch = if hop.background.rate() > 0.0 { hop.batch_passes() } else { 0.0 };
            let own = 6.0 + 4.0 * batch + 2.0 * hop.background.phases() as f64;
            own + later * hop.service_slots as f64 * (1.0 + batch)
        });
        Self::states(hops) * (per_state + 10.0) / 4.5
    }

    pub fn states(hops: &[&Tagged]) -> f64 {
        let per_hop = hops.iter().map(|hop| hop.levels() * hop.background.phases() as f64);
        hops[0].tagged.phases() as f64 * per_hop.product::<f64>()
    }

    /// Plays a slot. The tagged packet arrives by its chance in each phase, times the share `passes` of each state.
    /// The rest of that mass is dropped, as is the mass without an arrival unless `keeps_silent`.
    pub fn step(&mut self, mass: &mut [f64], passes: Option<&[f64]>, keeps_silent: bool) {
        let Some((first, later)) = self.stages.split_first_mut() else { return };
        let (source, size) = (&first.hop.tagged, self.arriving.len());
        for (phase, own) in mass.chunks_exact_mut(size).enumerate() {
            let chance = source.arrival[phase];
            self.arriving.copy_from_slice(own);
            if let Some(passes) = passes {
                self.arriving.iter_mut().zip(&passes[phase * size..]).for_each(|(mass, share)| *mass *= share);
            }
            scale(own, if keeps_silent { 1.0 - chance } else { 0.0 });
            first.serve(own);
            if chance > 0.0 {
                first.serve(&mut self.arriving);
                first.offer(&mut self.arriving, later);
                add_scaled(own, chance, &self.arriving);
            }
            first.finish(own, later);
        }
        let mut mixed = vec![0.0; mass.len()];
        mix(mass, &mut mixed, source);
        flush(mass);
    }
}

/// Moves the phase of `stream`, which is the outermost index of `mass`.
fn mix(mass: &mut [f64], mixed: &mut [f64], stream: &Mmbp) {
    if stream.phases() == 1 {
        return;
    }
    let size = mass.len() / stream.phases();
    mixed.copy_from_slice(mass);
    mass.fill(0.0);
    for (from, own) in mixed.chunks_exact(size).enumerate() {
        for (to, &chance) in stream.transition.row(from).iter().enumerate().filter(|(_, chance)| **chance > 0.0) {
            add_scaled(&mut mass[to * size..][..size], chance, own);
        }
    }
}

/// Plays `slots` slots of `stages` for each of the `width` numbers at a time in `mass`, with a tagged packet in the
/// first if `arrives`.
fn play(stages: &mut [Stage], mass: &mut [f64], width: usize, slots: usize, arrives: bool) {
    let Some((stage, later)) = stages.split_first_mut() else {
        let ticks = slots as f64;
        for [mass, once, twice] in if width == 3 { mass.as_chunks_mut().0 } else { &mut [] } {
            *twice += ticks * (2.0 * *once + ticks * *mass);
            *once += ticks * *mass;
        }
        return;
    };
    for own in mass.chunks_exact_mut(width).filter(|own| own.iter().any(|&mass| mass != 0.0)) {
        for slot in 0..slots {
            stage.serve(own);
            if arrives && slot == 0 {
                stage.offer(own, later);
            }
            stage.finish(own, later);
        }
    }
}

impl Stage<'_> {
    /// The numbers that one packet's work spans, and those of the levels at which one more packet fits.
    fn spans(&self) -> (usize, usize) {
        let packet = self.hop.service_slots * self.width;
        (packet, self.running.len() - packet)
    }

    /// U becomes max(U, 1) - 1.
    fn serve(&self, mass: &mut [f64]) {
        let (width, size) = (self.width, self.running.len());
        for own in mass.chunks_exact_mut(size) {
            let (empty, busy) = own.split_at_mut(width);
            add_scaled(empty, 1.0, busy);
            own.copy_within(2 * width.., width);
            own[size - width..].fill(0.0);
        }
    }

    /// A tagged packet arrives, and is accepted where it fits.
    fn offer(&self, mass: &mut [f64], later: &mut [Stage]) {
        let (packet, fitting) = self.spans();
        for own in mass.chunks_exact_mut(self.running.len()) {
            play(later, &mut own[..fitting], self.width, self.hop.service_slots, true);
            let (lower, full) = own.split_at_mut(fitting);
            add_scaled(full, 1.0, &lower[fitting - packet..]);
            own.copy_within(..fitting - packet, packet);
            own[..packet].fill(0.0);
        }
    }

    /// The background's batch, the tick of an empty hop, and the move of the background's phase.
    fn finish(&mut self, mass: &mut [f64], later: &mut [Stage]) {
        let background = &self.hop.background;
        for (own, &chance) in mass.chunks_exact_mut(self.running.len()).zip(&background.arrival) {
            if chance > 0.0 {
                self.running.copy_from_slice(own);
                scale(own, 1.0 - chance);
                self.add_batch(own, chance, later);
            }
            play(later, &mut own[..self.width], self.width, 1, false);
        }
        mix(mass, &mut self.mixed, background);
    }

    /// Adds to `landed` where `chance` times the mass in `running` ends up after a batch.
    fn add_batch(&mut self, landed: &mut [f64], chance: f64, later: &mut [Stage]) {
        let ((packet, fitting), slots, running) = (self.spans(), self.hop.service_slots, &mut self.running[..]);
        match &self.hop.batch {
            Batch::Geometric { mean } => {
                let more = (mean - 1.0) / mean;
                if self.width == 1 {
                    (0..fitting).for_each(|level| running[level + packet] += more * running[level]);
                } else {
                    for start in (0..fitting).step_by(packet) {
                        let (own, above) = running[start..].split_at_mut(packet);
                        play(later, own, self.width, slots, false);
                        add_scaled(above, more, own);
                    }
                }
                add_scaled(&mut landed[packet..], chance / mean, &running[..fitting]);
                add_scaled(&mut landed[fitting..], chance, &running[fitting..]);
            }
            // `running` stays where its batch began, so less of it fits with each packet.
            Batch::Listed { pmf, at_least, .. } => {
                for size in 1..pmf.len().min(self.hop.buffer + 2) {
                    let (fits, full) =
                        running[..fitting + packet - (size - 1) * packet].split_at_mut(fitting - (size - 1) * packet);
                    add_scaled(&mut landed[fitting..], chance * at_least[size], full);
                    play(later, fits, self.width, slots, false);
                    add_scaled(&mut landed[size * packet..], chance * pmf[size], fits);
                }
            }
        }
    }
}
