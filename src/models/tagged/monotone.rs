//! The fields in which a measure is known to be monotone, which a search for a size can rely on.

/// The horizon changes no measure. Nothing is claimed for the buffer: more room admits more background packets too,
/// so the tagged stream alone need not gain.
pub fn holds(pointer: &str) -> bool {
    pointer == "/horizon"
}
