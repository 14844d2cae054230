//! The fields in which a measure is known to be monotone, which a search for a size can rely on.

pub fn holds(pointer: &str, measure: &str) -> bool {
    match pointer {
        // The horizon changes no measure, and the buffer only picks a point of the queue's tail.
        "/buffer" | "/horizon" => true,
        // The mean wait of Kamoun's equation 21 rises in each of ρ, m and N, and ρ rises in each of q, m and N.
        "/load" | "/start_probability" | "/train_length" | "/links" => measure.starts_with("mean_"),
        _ => false,
    }
}
