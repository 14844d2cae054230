//! The moves of the last few levels. Where the chain repeats, they stand in for those a period away.

use super::{LevelChain, Move};

pub(super) struct Recent<'a> {
    chain: &'a dyn LevelChain,
    /// For each remainder by the period: the level whose moves these are, and the last level that they served.
    lists: Vec<(Vec<Move<'a>>, usize, usize)>,
    place: usize,
}

impl<'a> Recent<'a> {
    pub fn new(chain: &'a dyn LevelChain) -> Self {
        Self { chain, lists: Vec::new(), place: 0 }
    }

    /// The moves of `level`, lowest first, as those of another level that is also returned. Levels come in order.
    /// `periods` has each level's period, or 0.
    #[inline(always)]
    pub fn at(&mut self, level: usize, periods: &[u32]) -> (&[Move<'a>], usize) {
        self.place = if self.place + 1 < self.lists.len() { self.place + 1 } else { 0 };
        let repeats = self.lists.get(self.place).is_some_and(|&(_, _, last)| {
            last != level && periods.get(last.min(level)).is_some_and(|&period| period as usize == last.abs_diff(level))
        });
        if !repeats {
            self.fetch(level, periods[level] as usize);
        }
        let (moves, base, last) = &mut self.lists[self.place];
        *last = level;
        (moves, *base)
    }

    #[inline(never)]
    fn fetch(&mut self, level: usize, period: usize) {
        /// Longer periods gain too little to be worth their memory.
        const MOST_LISTS: usize = 64;
        if self.lists.len() < period.clamp(1, MOST_LISTS) {
            self.lists.resize_with(period.clamp(1, MOST_LISTS), || (Vec::new(), 0, usize::MAX));
        }
        let (moves, base, _) = &mut self.lists[self.place];
        moves.clear();
        self.chain.moves(level, moves);
        *base = level;
        if !moves.is_sorted_by_key(|step| step.height(level)) {
            moves.sort_unstable_by_key(|step| step.height(level));
        }
    }
}
