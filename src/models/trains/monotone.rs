//! Which measures are monotone in which fields.

use super::Trains;

pub fn holds(_model: &Trains, key: &str, measure: &str) -> bool {
    // The means by Kamoun's equation 19.
    ["buffer", "horizon"].contains(&key)
        || (["load", "start_probability", "train_length", "links"].contains(&key) && measure.starts_with("mean_"))
}
