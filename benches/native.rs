//! Times one worker request natively, for benches/run.js: `native REQUEST RUNS` prints the median and the peak memory.

use burstlab::shell::worker::Worker;
use std::time::Instant;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [request, runs] = &arguments[..] else { return println!("Run scripts/bench instead.") };
    let time = |_| {
        let started = Instant::now();
        let reply = Worker::default().answer(serde_json::from_str(request).expect("a request"));
        std::hint::black_box(reply.expect("an answer"));
        started.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..runs.parse().expect("a number of runs")).map(time).collect();
    times.sort_by(f64::total_cmp);
    // Only Linux has this file.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().trim_end_matches(" kB").parse::<f64>().ok());
    println!(
        "{}",
        serde_json::json!({"ms": times[times.len() / 2], "bytes": kilobytes.map(|kilobytes| kilobytes * 1024.0)})
    );
}
