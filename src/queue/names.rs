//! The names of measures, as results and scenarios spell them. They are part of the format and never change.
//!
//! Each model's description says what a name means there. Names such as `hop_1_loss` and `wait_p99` are put together
//! from these. A debug build refuses a result with a measure that its model does not describe.

pub const ABANDONMENT: &str = "abandonment";
pub const ACCEPTED_RATE: &str = "accepted_rate";
pub const BACKGROUND_LOSS: &str = "background_loss";
pub const BOTTLENECK_UTILIZATION: &str = "bottleneck_utilization";
pub const CONGESTED_SHARE: &str = "congested_share";
pub const DECAY_RATE: &str = "decay_rate";
pub const DEPARTURE_CORRELATION: &str = "departure_correlation";
pub const DEPARTURE_MEAN: &str = "departure_mean";
pub const DEPARTURE_SCV: &str = "departure_scv";
pub const EMPTY_PROBABILITY: &str = "empty_probability";
pub const FULL_PROBABILITY: &str = "full_probability";
pub const IN_SYSTEM_VARIANCE: &str = "in_system_variance";
pub const LATE_PROBABILITY: &str = "late_probability";
pub const LOAD: &str = "load";
pub const LOSS: &str = "loss";
pub const MEAN_BUSY_PERIOD: &str = "mean_busy_period";
pub const MEAN_DELAY: &str = "mean_delay";
pub const MEAN_IN_QUEUE: &str = "mean_in_queue";
pub const MEAN_IN_SYSTEM: &str = "mean_in_system";
pub const MEAN_NUMBER: &str = "mean_number";
pub const MEAN_OUTSIDE: &str = "mean_outside";
pub const MEAN_RESPONSE: &str = "mean_response";
pub const MEAN_SOJOURN: &str = "mean_sojourn";
pub const MEAN_TIME_TO_STOP: &str = "mean_time_to_stop";
pub const MEAN_WAIT: &str = "mean_wait";
pub const OVERFLOW_PROBABILITY: &str = "overflow_probability";
pub const SERVICE_LEVEL: &str = "service_level";
pub const START_PROBABILITY: &str = "start_probability";
pub const TARGET_PROBABILITY: &str = "target_probability";
pub const THROUGHPUT: &str = "throughput";
pub const UTILIZATION: &str = "utilization";
pub const WAIT: &str = "wait";
pub const WAIT_PROBABILITY: &str = "wait_probability";
pub const WAIT_VARIANCE: &str = "wait_variance";
