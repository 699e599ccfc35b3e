//! FLINT keeps constants, quadrature nodes and spare limbs for each thread, and frees them only in `flint_cleanup`.

use flint3_sys as ffi;

struct Cleanup;

impl Drop for Cleanup {
    fn drop(&mut self) {
        // SAFETY: the call frees only this thread's caches. Values that outlive it own their storage.
        unsafe { ffi::flint_cleanup() }
    }
}

thread_local!(static CLEANUP: Cleanup = const { Cleanup });

/// Has the caches of this thread freed when it ends, whoever started it. Each owning wrapper calls this.
#[inline]
pub(super) fn free_at_thread_end() {
    // This fails only in a thread that is ending and has been cleaned up already.
    let _ = CLEANUP.try_with(|_| ());
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::flint::{Ball, RatFn, bernoulli};

    static CLEANUPS: AtomicUsize = AtomicUsize::new(0);

    unsafe extern "C" fn count() {
        CLEANUPS.fetch_add(1, Ordering::SeqCst);
    }

    /// How often FLINT runs its cleanup functions in a thread that does this work.
    fn cleanups(work: impl FnOnce() + Send + 'static) -> usize {
        let thread = std::thread::spawn(|| {
            // SAFETY: the function lives for ever, and touches nothing of FLINT's.
            unsafe { ffi::flint_register_cleanup_function(Some(count)) };
            work();
        });
        thread.join().unwrap();
        CLEANUPS.swap(0, Ordering::SeqCst)
    }

    #[test]
    fn every_thread_that_uses_flint_cleans_up() {
        let from_elsewhere = Ball::int(3);
        assert_eq!(cleanups(|| std::mem::forget(Ball::int(3))), 1);
        assert_eq!(cleanups(move || drop(from_elsewhere)), 1);
        assert_eq!(cleanups(|| drop(RatFn::from(3))), 1);
        assert_eq!(cleanups(|| drop(bernoulli(200))), 1);
        assert_eq!(cleanups(|| ()), 0);
    }
}
