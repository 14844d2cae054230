//! A tandem of slotted queues as one Markov chain, whose step is applied without forming a matrix.
//!
//! Each hop runs on the departure clock t + max(U, 1) of the hop before it, where U is the unfinished work. A step is
//! one slot of the first hop. For each packet that a hop accepts, the next hop plays N slots, and a tagged packet
//! arrives in the first of them. If the hop is left empty, the next hop plays one slot. So the state need not record
//! which of the queued packets are tagged, and a tagged packet meets every hop in the state that it has at the start
//! of the step.
//!
//! A vector over the states is indexed by the source's phase, which varies slowest, and then by each hop's background
//! phase and level U in turn. Everything downstream of one level is therefore a contiguous slice, on which the later
//! hops are played recursively.
//!
//! The construction is this project's own.

use crate::markov::vector::{add_scaled, flush, scale};
use crate::models::tagged::Tagged;
use crate::traffic::{Batch, Mmbp};

/// The numbers for each state under [`Payload::TickMoments`].
pub const TICK_MOMENTS: usize = 3;

/// What a vector holds for each state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Payload {
    Mass,
    /// The mass, that mass times the ticks of the last hop's departure clock, and that mass times their square.
    TickMoments,
}

/// The ways through a step that are followed. All other mass is dropped. A mask is laid out as the vector is, and holds
/// 1 where a tagged arrival is followed and 0 elsewhere.
#[derive(Clone, Copy)]
pub enum Paths<'a> {
    All,
    OnlyArrivalsIn(&'a [f64]),
    NoArrivalOrArrivalsIn(&'a [f64]),
}

pub struct JointChain<'a> {
    stages: Vec<Stage<'a>>,
    /// Scratch space for the mass of one source phase in which a tagged packet arrives.
    with_arrival: Vec<f64>,
}

impl<'a> JointChain<'a> {
    pub fn new(hops: &[&'a Tagged], payload: Payload) -> Self {
        let mut stages = Vec::new();
        let mut width = if payload == Payload::TickMoments { TICK_MOMENTS } else { 1 };
        for hop in hops.iter().rev() {
            let phase_width = width * hop.levels() as usize;
            let stage_width = phase_width * hop.background.phases();
            let stage =
                Stage { hop, level_width: width, in_batch: vec![0.0; phase_width], scratch: vec![0.0; stage_width] };
            stages.insert(0, stage);
            width = stage_width;
        }
        Self { stages, with_arrival: vec![0.0; width] }
    }

    /// Advances `mass` by one slot of the first hop.
    pub fn step(&mut self, mass: &mut [f64], paths: Paths) {
        let Some((first, later)) = self.stages.split_first_mut() else { return };
        let source = &first.hop.tagged;
        let width = self.with_arrival.len();
        for (phase, in_phase) in mass.chunks_exact_mut(width).enumerate() {
            let arrival = source.arrival[phase];
            self.with_arrival.copy_from_slice(in_phase);
            if let Paths::OnlyArrivalsIn(mask) | Paths::NoArrivalOrArrivalsIn(mask) = paths {
                self.with_arrival.iter_mut().zip(&mask[phase * width..]).for_each(|(mass, kept)| *mass *= kept);
            }
            let no_arrival = if matches!(paths, Paths::OnlyArrivalsIn(_)) { 0.0 } else { 1.0 - arrival };
            scale(in_phase, no_arrival);
            first.serve(in_phase);
            if arrival > 0.0 {
                first.serve(&mut self.with_arrival);
                first.offer_tagged(&mut self.with_arrival, later);
                add_scaled(in_phase, arrival, &self.with_arrival);
            }
            first.finish_slot(in_phase, later);
        }
        let mut scratch = vec![0.0; mass.len()];
        move_phase(mass, &mut scratch, source);
        flush(mass);
    }
}

/// Moves the phase of `stream`, which must be the index of `mass` that varies slowest.
fn move_phase(mass: &mut [f64], scratch: &mut [f64], stream: &Mmbp) {
    if stream.phases() == 1 {
        return;
    }
    let width = mass.len() / stream.phases();
    scratch.copy_from_slice(mass);
    mass.fill(0.0);
    for (from, in_phase) in scratch.chunks_exact(width).enumerate() {
        for (to, &probability) in stream.transition.row(from).iter().enumerate() {
            if probability > 0.0 {
                add_scaled(&mut mass[to * width..][..width], probability, in_phase);
            }
        }
    }
}

/// What a hop sends to the next one while its departure clock advances.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sent {
    /// A tagged packet, which arrives in the first of the slots.
    TaggedPacket,
    Nothing,
}

/// Plays `slots` slots of `stages` on each slice of `width` numbers in `mass`. Past the last hop it counts the ticks.
fn play(stages: &mut [Stage], mass: &mut [f64], width: usize, slots: usize, sent: Sent) {
    let Some((stage, later)) = stages.split_first_mut() else {
        if width == TICK_MOMENTS {
            let added = slots as f64;
            let (by_state, _) = mass.as_chunks_mut();
            for [mass, ticks, squared_ticks] in by_state {
                *squared_ticks += added * (2.0 * *ticks + added * *mass);
                *ticks += added * *mass;
            }
        }
        return;
    };
    for slice in mass.chunks_exact_mut(width) {
        if slice.iter().all(|&mass| mass == 0.0) {
            continue;
        }
        for slot in 0..slots {
            stage.serve(slice);
            if sent == Sent::TaggedPacket && slot == 0 {
                stage.offer_tagged(slice, later);
            }
            stage.finish_slot(slice, later);
        }
    }
}

/// One hop of the joint chain. Its methods take the mass of all its background phases and levels.
struct Stage<'a> {
    hop: &'a Tagged,
    /// How many numbers belong to one level: one payload for each state of the later hops.
    level_width: usize,
    /// Scratch space for the mass of one background phase while its batch is added.
    in_batch: Vec<f64>,
    /// Scratch space for moving the background's phase.
    scratch: Vec<f64>,
}

impl Stage<'_> {
    /// How many numbers belong to one background phase.
    fn phase_width(&self) -> usize {
        self.in_batch.len()
    }

    /// How far one packet's work moves mass.
    fn packet_width(&self) -> usize {
        self.hop.service_slots * self.level_width
    }

    /// Where, within a background phase, the levels begin at which no packet fits.
    fn first_full(&self) -> usize {
        self.phase_width() - self.packet_width()
    }

    /// Serves for one slot: U becomes max(U, 1) - 1.
    fn serve(&self, mass: &mut [f64]) {
        let level_width = self.level_width;
        let phase_width = self.phase_width();
        for levels in mass.chunks_exact_mut(phase_width) {
            let (empty, busy) = levels.split_at_mut(level_width);
            add_scaled(empty, 1.0, busy);
            levels.copy_within(2 * level_width.., level_width);
            levels[phase_width - level_width..].fill(0.0);
        }
    }

    /// A tagged packet arrives. Where it fits, U rises by N and the packet goes on to the later hops.
    fn offer_tagged(&self, mass: &mut [f64], later: &mut [Stage]) {
        let packet = self.packet_width();
        let first_full = self.first_full();
        for levels in mass.chunks_exact_mut(self.phase_width()) {
            play(later, &mut levels[..first_full], self.level_width, self.hop.service_slots, Sent::TaggedPacket);
            let (with_room, full) = levels.split_at_mut(first_full);
            add_scaled(full, 1.0, &with_room[first_full - packet..]);
            levels.copy_within(..first_full - packet, packet);
            levels[..packet].fill(0.0);
        }
    }

    /// Adds the background's batch, plays one slot downstream if the hop is left empty, and moves the background's
    /// phase.
    fn finish_slot(&mut self, mass: &mut [f64], later: &mut [Stage]) {
        let background = &self.hop.background;
        for (levels, &arrival) in mass.chunks_exact_mut(self.phase_width()).zip(&background.arrival) {
            if arrival > 0.0 {
                self.in_batch.copy_from_slice(levels);
                scale(levels, 1.0 - arrival);
                self.add_batch(levels, arrival, later);
            }
            play(later, &mut levels[..self.level_width], self.level_width, 1, Sent::Nothing);
        }
        move_phase(mass, &mut self.scratch, background);
    }

    /// Gives a batch to the mass in `self.in_batch`, and adds `arrival` times the result to `levels`.
    fn add_batch(&mut self, levels: &mut [f64], arrival: f64, later: &mut [Stage]) {
        let packet = self.packet_width();
        let first_full = self.first_full();
        let slots = self.hop.service_slots;
        let in_batch = &mut self.in_batch[..];
        match &self.hop.batch {
            // The entries of `in_batch` are by the level that the batch's latest packet finds.
            Batch::Geometric { mean } => {
                let more = (mean - 1.0) / mean;
                if self.level_width == 1 {
                    (0..first_full).for_each(|level| in_batch[level + packet] += more * in_batch[level]);
                } else {
                    for start in (0..first_full).step_by(packet) {
                        let (accepting, above) = in_batch[start..].split_at_mut(packet);
                        play(later, accepting, self.level_width, slots, Sent::Nothing);
                        add_scaled(above, more, accepting);
                    }
                }
                add_scaled(&mut levels[packet..], arrival / mean, &in_batch[..first_full]);
                add_scaled(&mut levels[first_full..], arrival, &in_batch[first_full..]);
            }
            // The entries of `in_batch` stay at the level where the batch began, so fewer have room for each packet.
            Batch::Listed { pmf, at_least, .. } => {
                for size in 1..pmf.len().min(self.hop.buffer + 2) {
                    let room_end = first_full - (size - 1) * packet;
                    let (accepting, just_full) = in_batch[..room_end + packet].split_at_mut(room_end);
                    add_scaled(&mut levels[first_full..], arrival * at_least[size], just_full);
                    play(later, accepting, self.level_width, slots, Sent::Nothing);
                    add_scaled(&mut levels[size * packet..], arrival * pmf[size], accepting);
                }
            }
        }
    }
}
