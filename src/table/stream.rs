//! Runs rows on all cores and delivers them in order, in constant memory.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::expr::STACK_BYTES;
use crate::judge::on_deep_stack;
use crate::{Error, Result};

/// A batch grows until it takes about this long, which hides the locking and keeps the output prompt.
const BATCH_TIME: Duration = Duration::from_millis(2);
const LARGEST_BATCH: u64 = 1024;
/// How many finished batches for each thread may wait for an earlier one.
const WAITING: usize = 16;

/// Takes batches of rows as they are finished.
pub trait Sink<T>: Send {
    /// A batch whose turn has come. `false` ends the run without an error.
    fn next(&mut self, rows: Range<u64>, batch: T) -> Result<bool>;

    /// A batch that took long and now has to wait for an earlier one.
    fn early(&mut self, _rows: Range<u64>, _batch: &T) -> Result<()> {
        Ok(())
    }
}

struct Shared<'a, T> {
    unclaimed: Range<u64>,
    due: u64,
    waiting: BTreeMap<u64, (u64, Result<T>)>,
    sink: &'a mut dyn Sink<T>,
    outcome: Option<Result<()>>,
}

struct Queue<'a, T> {
    shared: Mutex<Shared<'a, T>>,
    room: Condvar,
    capacity: usize,
}

/// Ends the run if its thread unwinds, so that the others do not wait for its rows for ever.
struct Guard<'q, 'a, T>(&'q Queue<'a, T>);

impl<T> Drop for Guard<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().outcome = Some(Ok(()));
            self.0.room.notify_all();
        }
    }
}

impl<'a, T> Queue<'a, T> {
    fn lock(&self) -> MutexGuard<'_, Shared<'a, T>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn claim(&self, count: u64) -> Option<Range<u64>> {
        let full = |shared: &mut Shared<T>| shared.outcome.is_none() && shared.waiting.len() >= self.capacity;
        let mut shared = self.room.wait_while(self.lock(), full).unwrap_or_else(PoisonError::into_inner);
        let start = shared.unclaimed.start;
        shared.unclaimed.start = (start + count).min(shared.unclaimed.end);
        Some(start..shared.unclaimed.start).filter(|rows| shared.outcome.is_none() && !rows.is_empty())
    }

    fn submit(&self, rows: Range<u64>, batch: Result<T>, slow: bool) {
        let shared = &mut *self.lock();
        if let (true, Ok(batch), None) = (slow && rows.start != shared.due, &batch, &shared.outcome) {
            shared.outcome = shared.sink.early(rows.clone(), batch).err().map(Err);
        }
        let was_full = shared.waiting.len() >= self.capacity;
        shared.waiting.insert(rows.start, (rows.end, batch));
        while shared.outcome.is_none()
            && let Some((end, batch)) = shared.waiting.remove(&shared.due)
        {
            match batch.and_then(|batch| shared.sink.next(shared.due..end, batch)) {
                Ok(true) => shared.due = end,
                other => shared.outcome = Some(other.map(|_| ())),
            }
        }
        if was_full || shared.outcome.is_some() {
            self.room.notify_all();
        }
    }
}

/// Makes each batch of `rows` with a worker of its thread, on as many threads as the current rayon pool has.
///
/// The threads are plain ones, because they block, and a blocked thread of a pool can starve the work it waits for.
pub fn run<T: Send, W: FnMut(Range<u64>) -> Result<T>>(
    rows: Range<u64>,
    one_at_a_time: bool,
    worker: impl Fn() -> W + Sync,
    sink: &mut dyn Sink<T>,
) -> Result<()> {
    let threads = (rayon::current_num_threads() as u64).min(rows.end - rows.start) as usize;
    let shared = Shared { due: rows.start, unclaimed: rows, waiting: BTreeMap::new(), sink, outcome: None };
    let queue = Queue { shared: Mutex::new(shared), room: Condvar::new(), capacity: WAITING * threads.max(1) };
    let work = || {
        let (_guard, mut worker, mut count) = (Guard(&queue), worker(), 1);
        while let Some(rows) = queue.claim(count) {
            let start = Instant::now();
            let batch = worker(rows.clone());
            let time = start.elapsed();
            count =
                if time < BATCH_TIME && !one_at_a_time { (2 * count).min(LARGEST_BATCH) } else { (count / 2).max(1) };
            queue.submit(rows, batch, time > 10 * BATCH_TIME);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            if let Err(cause) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work) {
                queue.lock().outcome = Some(Err(Error::limit(format!("cannot start the threads: {cause}"))));
                queue.room.notify_all();
                return;
            }
        }
        on_deep_stack(work);
    });
    queue.lock().outcome.take().unwrap_or(Ok(()))
}
