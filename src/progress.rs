//! Progress of long work. Kernels report a fraction; the worker listens and the command line does not.
//!
//! The listener is per thread, so that no numerical function needs an argument for it.

use std::cell::{Cell, RefCell};

type Listener = Box<dyn FnMut(f64)>;

/// A part of the whole job, which runs from 0 to 1.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    length: f64,
}

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
    /// The part of the job that the present stage covers.
    static SPAN: Cell<Span> = const { Cell::new(Span { start: 0.0, length: 1.0 }) };
}

#[cfg(target_arch = "wasm32")]
pub fn listen(listener: impl FnMut(f64) + 'static) {
    LISTENER.set(Some(Box::new(listener)));
}

/// Says that `fraction` of the present stage is done. It reads a clock, so keep it out of innermost loops.
pub fn report(fraction: f64) {
    let Span { start, length } = SPAN.get();
    LISTENER.with_borrow_mut(|listener| {
        if let Some(listener) = listener {
            listener(start + length * fraction);
        }
    });
}

/// Reports about fifty times over a loop of `total` cheap iterations.
#[inline]
pub fn tick(done: usize, total: usize) {
    // The stride is a power of two, since a division here would show in the profile.
    let stride = (total >> 6).next_power_of_two();
    if done & (stride - 1) == 0 {
        report(done as f64 / total.max(1) as f64);
    }
}

/// Runs `work` as the part `from..to` of the present stage.
pub fn stage<T>(from: f64, to: f64, work: impl FnOnce() -> T) -> T {
    let outer = SPAN.get();
    SPAN.set(Span { start: outer.start + outer.length * from, length: outer.length * (to - from) });
    let outcome = work();
    SPAN.set(outer);
    outcome
}
