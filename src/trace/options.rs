//! The user's corrections to what would be detected. The comments on the items are the command line's help.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum TraceKind {
    /// The time of each arrival
    Timestamps,
    /// Interarrival times: from each arrival to the next
    Gaps,
    /// The number of arrivals in each interval
    Counts,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
    Min,
    H,
    D,
}

impl TimeUnit {
    pub fn seconds(self) -> f64 {
        match self {
            Self::S => 1.0,
            Self::Ms => 1e-3,
            Self::Us => 1e-6,
            Self::Ns => 1e-9,
            Self::Min => 60.0,
            Self::H => 3600.0,
            Self::D => 86_400.0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::Args))]
pub struct Options {
    /// The column to read, by name or by number from 1
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub column: Option<String>,
    /// What the column holds
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub kind: Option<TraceKind>,
    /// The unit of its times
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub unit: Option<TimeUnit>,
    /// The decimal mark
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub decimal: Option<Decimal>,
    /// For counts: the seconds in one interval
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub interval: Option<f64>,
    /// The order in dates such as 01/02/03
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub dates: Option<DateOrder>,
    /// The column of sizes, which become service times, or "none"
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub sizes: Option<String>,
    /// Keep only the rows with COLUMN=VALUE, or "all"
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub keep: Option<String>,
    /// Start at this date and time, or this long after the first arrival, such as "2 h"
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub from: Option<String>,
    /// End at this date and time, or this long after the first arrival
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub to: Option<String>,
    /// The sheet of a workbook, by name
    #[cfg_attr(not(target_arch = "wasm32"), arg(long))]
    pub sheet: Option<String>,
}
