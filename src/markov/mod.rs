//! Numerical methods for Markov chains. Nothing here knows of queues.
//!
//! | To find | Method | Module |
//! |---|---|---|
//! | The stationary distribution or fundamental matrix of a small chain | GTH elimination | `gth`, `stationary` |
//! | The same for a finite QBD or M/G/1-type chain | Block GTH and Ramaswami's formula | `mg1_type` |
//! | The G matrix of an infinite QBD | Logarithmic reduction | `logarithmic_reduction` |
//! | The stationary distribution of a large sparse chain | Multifrontal GTH | `nested_dissection` |
//! | That of a bounded Markov-modulated random walk | Block GTH, or GMRES with Gauss-Seidel | `modulated_walk` |
//! | That of a chain known only by its step | The power method and GMRES | `relaxation` |
//! | The closed classes of a sparse chain | Tarjan's strongly connected components | `tarjan` |
//! | The number of arrivals of a MAP in a given time | Uniformization | `uniformization`, `sparse_uniformization` |
//! | A function from its Laplace transform | The Fourier-series method | `laplace` |
//! | An integral | Gauss-Legendre quadrature | `quadrature` |
//!
//! The eliminations and logarithmic reduction only add, multiply and divide non-negative numbers, so even a tiny
//! probability has a small relative error. Uniformization subtracts once for each phase, to find the probability of a
//! self-loop. GMRES, `linear`, `laplace` and `quadrature` do subtract, and their headers say what accuracy remains.

mod counts;
mod gmres;
mod gth;
pub mod laplace;
pub mod linear;
mod logarithmic_reduction;
mod matrix;
mod matrix_product;
mod mg1_type;
mod modulated_walk;
mod nested_dissection;
mod poisson;
pub mod quad;
pub mod quadrature;
pub mod relaxation;
mod scaled_rows;
mod sparse;
mod sparse_uniformization;
mod stationary;
mod tarjan;
mod uniformization;
pub mod vector;
mod wide;

pub use counts::{Counts, Window};
pub use gth::Inverse;
pub use logarithmic_reduction::g_matrix;
pub use matrix::Matrix;
pub use mg1_type::{LevelChain, LevelSolver, Move, Run, Target};
pub use modulated_walk::{Rise, Walk};
pub use nested_dissection::Dissection;
pub use poisson::{PoissonWindow, poisson};
pub use sparse::Sparse;
pub use sparse_uniformization::{ByStart, StepCounts};
pub use stationary::{closed_classes, stationary};
pub use tarjan::Classes;
pub use uniformization::CountingChain;
pub use wide::Wide;
