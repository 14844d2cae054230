//! What the programs are made of: the command line, the page's own thread, and its two kinds of worker.
//!
//! `page`, `consult`, `worker` and `traces` each have one `enum` of requests and one of replies, tagged with the same `op`.

#[cfg(target_arch = "wasm32")]
pub mod bridge;
#[cfg(not(target_arch = "wasm32"))]
pub mod cli;
pub mod consult;
pub mod page;
pub mod traces;
pub mod worker;
