//! Drawing a frame in several passes, to bound a software device's memory.
//!
//! Mesa's llvmpipe sets triangles up faster than it fills them, and queues up to 2 GiB of them until the pass ends.

use std::ops::Range;

/// The vectors that the vertex stage hands on in one portion. Each takes some 70 bytes of that queue.
const VECTORS: u64 = 2 << 20;

/// The part of a frame that one pass draws. The frame must have been prepared and waited for, so that the CPU knows
/// the size of each call.
pub(super) struct Portion {
    start: u64,
    /// The vectors of the calls that this pass has come to.
    passed: u64,
}

impl Portion {
    pub const FIRST: Self = Self { start: 0, passed: 0 };

    /// Of the next call's `count` primitives, each of which hands on `vectors`, those that begin in this portion.
    pub fn cut(&mut self, count: u32, vectors: u32) -> Range<u32> {
        let first_from =
            |place: u64| place.saturating_sub(self.passed).div_ceil(vectors.into()).min(count.into()) as u32;
        let primitives = first_from(self.start)..first_from(self.start + VECTORS);
        self.passed += u64::from(count) * u64::from(vectors);
        primitives
    }

    /// The portion after one that has been drawn, if anything is left.
    pub fn next(self) -> Option<Self> {
        let start = self.start + VECTORS;
        (start < self.passed).then_some(Self { start, passed: 0 })
    }
}

#[test]
fn portions_draw_each_primitive_once_and_in_order() {
    let calls = [(5, 3), (0, 8), (1_000_003, 7), (1, 1), (400_000, 26)];
    let (mut drawn, mut passes, mut next) = ([0; 5], 0, Some(Portion::FIRST));
    while let Some(mut portion) = next {
        for (call, (count, vectors)) in calls.into_iter().enumerate() {
            let primitives = portion.cut(count, vectors);
            if !primitives.is_empty() {
                assert_eq!(drawn[..call], calls.map(|(count, _)| count)[..call]);
                assert_eq!(std::mem::replace(&mut drawn[call], primitives.end), primitives.start);
            }
        }
        (next, passes) = (portion.next(), passes + 1);
    }
    assert_eq!((drawn, passes), (calls.map(|(count, _)| count), 9));
}
