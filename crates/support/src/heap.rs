//! Counts the heap that one thread takes.
//!
//! Counters shared between threads would slow the two-thread timings, and mix up tests that run
//! side by side. What C code allocates, which is zstd's context, is not seen.

// An allocator cannot be written without `unsafe`. This one hands every call on to the system's.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// The most bytes that `job` held at once on this thread, and its result.
pub fn peak<T>(job: impl FnOnce() -> T) -> (u64, T) {
    HELD.set((0, 0));
    let result = job();
    (HELD.get().1 as u64, result)
}

/// The allocator that a program must install for [`peak`] to see anything.
pub struct Counting;

// SAFETY: each method passes its arguments, and so its caller's promises, to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // A block that grows may move, and then both copies exist for a moment.
        match layout.size().checked_sub(size) {
            Some(freed) => count(0, freed),
            None => count(size, layout.size()),
        }
        unsafe { System.realloc(block, layout, size) }
    }
}

fn count(taken: usize, then_freed: usize) {
    let (now, peak) = HELD.get();
    let now = now + taken as i64;
    HELD.set((now - then_freed as i64, peak.max(now)));
}

thread_local! {
    /// Bytes held now, and at the most.
    static HELD: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
}
