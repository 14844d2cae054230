//! Erlang's formula for M/M/c, on which several exact results and approximations rest.

/// The chance of waiting, for `work` erlangs below the number of servers.
pub fn wait_probability(servers: usize, work: f64) -> f64 {
    let step = |blocked: f64, n| if blocked < 1e-300 { 0.0 } else { work * blocked / (n as f64 + work * blocked) };
    let (blocked, load) = ((1..=servers).fold(1.0, step), work / servers as f64);
    blocked / (1.0 - load + load * blocked)
}

/// The mean wait, in mean service times.
pub fn mean_wait(servers: usize, work: f64) -> f64 {
    wait_probability(servers, work) / (servers as f64 - work)
}

/// The fewest servers that can keep up with `work`.
pub fn fewest_servers(work: f64) -> f64 {
    (work * (1.0 + 1e-13)).floor() + 1.0
}
