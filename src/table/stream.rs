//! Runs rows on all cores and delivers them in order, in constant memory.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::expr::STACK_BYTES;
use crate::judge::on_deep_stack;
use crate::{Error, Result};

/// A batch is cut off after this long, which hides the locking and keeps the output prompt.
const BATCH_TIME: Duration = Duration::from_millis(4);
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
    /// The start and the end of each stretch of rows that no thread has.
    unclaimed: BTreeMap<u64, u64>,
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

    /// The earliest rows that nobody has, after taking back those that the caller did not get to.
    fn claim(&self, unfinished: Range<u64>, count: u64) -> Option<Range<u64>> {
        let mut shared = self.lock();
        if !unfinished.is_empty() {
            shared.unclaimed.insert(unfinished.start, unfinished.end);
        }
        let must_wait = |shared: &mut Shared<T>| {
            let is_needed = shared.unclaimed.contains_key(&shared.due);
            shared.outcome.is_none() && shared.waiting.len() >= self.capacity && !is_needed
        };
        let mut shared = self.room.wait_while(shared, must_wait).unwrap_or_else(PoisonError::into_inner);
        let (start, end) = shared.unclaimed.pop_first().filter(|_| shared.outcome.is_none())?;
        if start + count < end {
            shared.unclaimed.insert(start + count, end);
        }
        Some(start..end.min(start + count)).filter(|rows| !rows.is_empty())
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

/// Has a worker add each of `rows` to a batch, on as many threads as the current rayon pool has.
///
/// The threads are plain ones, because they block, and a blocked thread of a pool can starve the work it waits for.
pub fn run<T: Send + Default, W: FnMut(u64, &mut T) -> Result<()>>(
    rows: Range<u64>,
    worker: impl Fn() -> W + Sync,
    sink: &mut dyn Sink<T>,
) -> Result<()> {
    let threads = (rayon::current_num_threads() as u64).min(rows.end - rows.start) as usize;
    let shared = Shared {
        due: rows.start,
        unclaimed: BTreeMap::from([(rows.start, rows.end)]),
        waiting: BTreeMap::new(),
        sink,
        outcome: None,
    };
    let queue = Queue { shared: Mutex::new(shared), room: Condvar::new(), capacity: WAITING * threads.max(1) };
    let work = || {
        let (_guard, mut worker) = (Guard(&queue), worker());
        let (mut unfinished, mut count) = (0..0, 1);
        while let Some(rows) = queue.claim(unfinished, count) {
            let (start, mut batch, mut next) = (Instant::now(), Ok(T::default()), rows.start);
            while let Ok(open) = &mut batch
                && next < rows.end
                && (next == rows.start || start.elapsed() < BATCH_TIME)
            {
                if let Err(error) = worker(next, open) {
                    batch = Err(error);
                }
                next += 1;
            }
            let time = start.elapsed();
            count = if time < BATCH_TIME { (2 * count).min(LARGEST_BATCH) } else { next - rows.start };
            unfinished = next..rows.end;
            queue.submit(rows.start..next, batch, time > 5 * BATCH_TIME);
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

#[cfg(test)]
mod tests {
    use super::*;

    impl Sink<Vec<u64>> for Vec<Vec<u64>> {
        fn next(&mut self, rows: Range<u64>, batch: Vec<u64>) -> Result<bool> {
            assert!(rows.eq(batch.iter().copied()));
            self.push(batch);
            Ok(true)
        }
    }

    #[test]
    fn rows_arrive_in_order_and_a_slow_row_ends_its_batch() {
        let is_slow = |row: &u64| row % 20_000 > 19_990;
        let worker = || {
            |row, batch: &mut Vec<u64>| {
                std::thread::sleep(if is_slow(&row) { BATCH_TIME } else { Duration::ZERO });
                batch.push(row);
                Ok(())
            }
        };
        for threads in [1, 2, 7] {
            let (pool, mut batches) =
                (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Vec::new());
            pool.install(|| run(3..150_000, worker, &mut batches)).unwrap();
            assert!(batches.concat().into_iter().eq(3..150_000));
            assert!(batches.iter().all(|batch| !batch[..batch.len() - 1].iter().any(is_slow)));
        }
    }
}
