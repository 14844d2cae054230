//! Whether a column runs forward, backward or in no order, which tells timestamps from other numbers.

/// A column is in order if its steps one way outnumber those the other way by more than this factor.
const IN_ORDER_FACTOR: usize = 8;

/// How many steps from one value to the next go down, and how many up.
#[derive(Clone, Copy)]
pub struct Trend {
    pub falls: usize,
    pub rises: usize,
}

impl Trend {
    pub fn of(values: &[f64]) -> Self {
        let mut trend = Self { falls: 0, rises: 0 };
        for pair in values.windows(2) {
            trend.falls += usize::from(pair[1] < pair[0]);
            trend.rises += usize::from(pair[1] > pair[0]);
        }
        trend
    }

    /// The steps in the commoner direction.
    pub fn with_flow(self) -> usize {
        self.falls.max(self.rises)
    }

    /// The steps in the rarer direction.
    pub fn against_flow(self) -> usize {
        self.falls.min(self.rises)
    }

    pub fn is_backward(self) -> bool {
        self.falls > self.rises
    }

    /// Whether the values are sorted one way or the other, apart from a few stragglers.
    pub fn is_in_order(self) -> bool {
        self.against_flow() * IN_ORDER_FACTOR < self.with_flow()
    }
}
