//! The integration tests, as one program so that the library is linked once.

mod command_line;
mod common;
mod dice;
mod extremes;
mod formats;
mod headlines;
mod inputs;
mod limits;
mod papers;
mod paths;
mod properties;
mod quantities;
mod random_scenarios;
mod reductions;
mod reference;
mod service_level;
mod simulation;
mod sizing;
mod studies;
mod trace_files;
mod trace_fits;
mod trace_forms;
mod transient;
