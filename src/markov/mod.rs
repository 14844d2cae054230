//! Markov chains, solved without subtraction so that tiny probabilities keep their digits. Knows nothing of queues.

mod counts;
mod elimination;
mod kernel;
mod levels;
mod matrix;
pub mod quadrature;
mod stationary;
pub mod vector;

pub use counts::{CountingChain, Counts, Window, poisson};
pub use elimination::Inverse;
pub use levels::{LevelChain, LevelSolver, Move, Run, Target};
pub use matrix::Matrix;
pub use stationary::{closed_classes, stationary};
