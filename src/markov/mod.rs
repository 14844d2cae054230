//! Markov chains, solved without subtraction so that tiny probabilities keep their digits. Knows nothing of queues.

mod tarjan;
mod counts;
mod nested_dissection;
mod logarithmic_reduction;
mod gmres;
mod gth;
mod matrix_product;
pub mod laplace;
mod mg1_type;
pub mod linear;
mod matrix;
mod poisson;
pub mod quad;
pub mod quadrature;
pub mod relaxation;
mod scaled_rows;
mod sparse;
mod stationary;
mod sparse_uniformization;
pub mod vector;
mod modulated_walk;
mod wide;

pub use tarjan::Classes;
pub use counts::{CountingChain, Counts, Window, poisson};
pub use nested_dissection::Dissection;
pub use logarithmic_reduction::g_matrix;
pub use gth::Inverse;
pub use mg1_type::{LevelChain, LevelSolver, Move, Run, Target};
pub use matrix::Matrix;
pub use poisson::PoissonWindow;
pub use sparse::Sparse;
pub use stationary::{closed_classes, stationary};
pub use sparse_uniformization::{ByStart, StepCounts};
pub use modulated_walk::{Rise, Walk};
pub use wide::Wide;
