//! A cache of the moves of the last few levels. Where the chain is periodic in the level, they are reused for the
//! levels a period away, instead of being listed again.

use super::{LevelChain, Move, Target};

/// Longer periods gain too little to be worth their memory.
const MOST_SLOTS: usize = 64;
const NO_LEVEL: usize = usize::MAX;

pub(super) struct MoveCache<'a> {
    chain: &'a dyn LevelChain,
    /// A ring with a slot for each level of one period.
    slots: Vec<Slot<'a>>,
    current: usize,
}

struct Slot<'a> {
    moves: Vec<Move<'a>>,
    listed_for: usize,
    last_used_for: usize,
}

/// The moves of `level`. Their targets are those of the level `listed_for`, and are shifted by the methods here.
#[derive(Clone, Copy)]
pub(super) struct LevelMoves<'b, 'a> {
    /// In increasing order of height.
    pub moves: &'b [Move<'a>],
    level: usize,
    listed_for: usize,
}

/// A move that can carry mass above its level.
pub(super) struct Jump {
    pub to: usize,
    pub starts_run: bool,
}

impl LevelMoves<'_, '_> {
    /// The level that `step` jumps up to, or this level if it does not go up.
    #[inline(always)]
    pub fn height(self, step: &Move) -> usize {
        step.height(self.listed_for) + self.level - self.listed_for
    }

    /// The highest level that any move jumps to.
    #[inline(always)]
    pub fn highest(self) -> usize {
        self.moves.last().map_or(self.level, |step| self.height(step))
    }

    /// Whether `Target::Level(to)` is the level below.
    #[inline(always)]
    pub fn is_below(self, to: usize) -> bool {
        to < self.listed_for
    }

    /// `None` for a move that stays on this level, goes down or exits.
    #[inline(always)]
    pub fn jump(self, step: &Move) -> Option<Jump> {
        let Self { level, listed_for, .. } = self;
        match step.target {
            Target::Level(to) if to > listed_for => Some(Jump { to: to + level - listed_for, starts_run: false }),
            Target::Run(to) => Some(Jump { to: to + level - listed_for, starts_run: true }),
            _ => None,
        }
    }
}

impl<'a> MoveCache<'a> {
    pub fn new(chain: &'a dyn LevelChain) -> Self {
        Self { chain, slots: Vec::new(), current: 0 }
    }

    /// Levels should be asked for in order, upwards or downwards. `periods` has each level's period, or 0 for none.
    #[inline(always)]
    pub fn at(&mut self, level: usize, periods: &[u32]) -> LevelMoves<'_, 'a> {
        self.current = if self.current + 1 < self.slots.len() { self.current + 1 } else { 0 };
        let is_one_period_away = |other: usize| {
            let period_of_lower = periods.get(other.min(level));
            other != level && period_of_lower.is_some_and(|&period| period as usize == other.abs_diff(level))
        };
        let is_cached = self.slots.get(self.current).is_some_and(|slot| is_one_period_away(slot.last_used_for));
        if !is_cached {
            self.fetch(level, periods[level] as usize);
        }
        let slot = &mut self.slots[self.current];
        slot.last_used_for = level;
        LevelMoves { moves: &slot.moves, level, listed_for: slot.listed_for }
    }

    #[inline(never)]
    fn fetch(&mut self, level: usize, period: usize) {
        let needed = period.clamp(1, MOST_SLOTS);
        if self.slots.len() < needed {
            self.slots.resize_with(needed, || Slot { moves: Vec::new(), listed_for: 0, last_used_for: NO_LEVEL });
        }
        let Slot { moves, listed_for, .. } = &mut self.slots[self.current];
        moves.clear();
        self.chain.moves(level, moves);
        *listed_for = level;
        if !moves.is_sorted_by_key(|step| step.height(level)) {
            moves.sort_unstable_by_key(|step| step.height(level));
        }
    }
}
