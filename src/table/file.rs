//! A table in a file that survives a killed run.
//!
//! Rows reach the file as they are finished. Until the run ends, a journal beside the file holds the request and any
//! slow rows that were finished out of turn. A file without a journal is recognised by its contents.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::journal::{Request, START};
use super::render::{Batch, Renderer, Worker};
use crate::error::Remedy;
use crate::{Error, Result};

/// For this long every row of a resumed file is computed again, and after that a sample.
const THOROUGH: Duration = Duration::from_millis(500);
const MAX_LINE_BYTES: u64 = 64 << 20;
/// The headings of a `tabular` follow its opening and its rule.
const LATEX_TITLE_LINE: usize = 2;

pub struct TableFile {
    path: PathBuf,
    file: File,
    journal: Option<(PathBuf, File)>,
}

impl TableFile {
    /// Opens the file, and leaves `renderer` with what remains to be written.
    pub fn open(path: &Path, request: &Request, resume: bool, renderer: &mut Renderer) -> Result<Self> {
        let failed = |cause| Error::io("write", path, &cause);
        if fs::metadata(path).is_ok_and(|about| !about.is_file()) {
            if resume {
                return Err(Error::input(format!("{} is not a regular file, so it cannot be resumed", path.display())));
            }
            return Ok(Self {
                path: path.into(),
                file: OpenOptions::new().write(true).open(path).map_err(failed)?,
                journal: None,
            });
        }
        let mut file =
            OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path).map_err(failed)?;
        // Some network file systems have no locks, and that is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::input(format!("another run is writing {}", path.display())));
        }
        let mut journal_path = path.as_os_str().to_owned();
        journal_path.push(".resume");
        let journal_path = PathBuf::from(journal_path);
        let heading = request.heading();
        let is_empty = file.metadata().map_err(failed)?.len() == 0;
        let mut journal = read_journal(&journal_path)?;
        if Request::of_journal(&journal).as_ref() != Some(request) {
            if !journal.is_empty() && !is_empty {
                let error = Error::input(format!("{} is the unfinished table of another request", path.display()));
                return Err(error
                    .help(format!("{} names that request; delete both files to start again", journal_path.display())));
            }
            journal.clear();
        }
        let mut kept = 0;
        if resume {
            kept = skip_finished(path, &file, renderer, !journal.is_empty())?;
            let entries = journal.lines().skip(1).filter_map(|line| serde_json::from_str::<(u64, String)>(line).ok());
            let rows = entries.flat_map(|(first, text)| {
                (first..).zip(text.split_inclusive('\n').map(String::from).collect::<Vec<_>>())
            });
            renderer.known = rows.filter(|(row, _)| renderer.rows.contains(row)).collect();
        } else if !journal.is_empty() && !is_empty {
            let error = Error::input(format!("{} holds the finished rows of an earlier run", path.display()));
            return Err(error.remedied_by(Remedy::ResumeOrDelete));
        }
        let start_journal = || {
            let mut own = OpenOptions::new().append(true).create(true).open(&journal_path)?;
            own.set_len(journal.len() as u64)?;
            own.write_all(if journal.is_empty() { heading.as_bytes() } else { b"" }).map(|()| own)
        };
        let own = start_journal().map_err(|cause| Error::io("write", &journal_path, &cause))?;
        file.set_len(kept).and_then(|()| file.seek(SeekFrom::End(0))).map_err(failed)?;
        Ok(Self { path: path.into(), file, journal: Some((journal_path, own)) })
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        self.file.write_all(text.as_bytes()).map_err(|cause| self.failed(&cause))
    }

    pub fn set_aside(&mut self, first_row: u64, text: &str) -> Result<()> {
        let Some((path, journal)) = &mut self.journal else { return Ok(()) };
        let line = serde_json::json!([first_row, text]).to_string() + "\n";
        journal.write_all(line.as_bytes()).map_err(|cause| Error::io("write", path, &cause))
    }

    /// Waits for the disk, which may report only now that it is full, and removes the journal.
    pub fn finish(self) -> Result<()> {
        let Some((path, _)) = &self.journal else { return Ok(()) };
        self.file.sync_all().map_err(|cause| self.failed(&cause))?;
        fs::remove_file(path).map_err(|cause| Error::io("remove", path, &cause))
    }

    fn failed(&self, cause: &std::io::Error) -> Error {
        let error = Error::io("write", &self.path, cause);
        if self.journal.is_some() {
            error.help("the finished rows are kept").remedied_by(Remedy::Resume)
        } else {
            error
        }
    }
}

/// The whole lines of a journal.
fn read_journal(path: &Path) -> Result<String> {
    let mut text = match fs::read(path) {
        Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => String::new(),
        Err(cause) => return Err(Error::io("read", path, &cause)),
    };
    if !text.starts_with(START) && !START.starts_with(&text) {
        return Err(Error::input(format!("{} is in the way of the run's journal", path.display())));
    }
    text.truncate(text.rfind('\n').map_or(0, |end| end + 1));
    Ok(text)
}

/// Checks that the file starts this table, takes its rows off the work, and returns how many bytes to keep.
fn skip_finished(path: &Path, file: &File, renderer: &mut Renderer, journalled: bool) -> Result<u64> {
    let foreign = |what: String| {
        let error = Error::input(format!("{} comes from another request: {what}", path.display()));
        error.help("repeat the arguments of the first run, or choose another file")
    };
    let failed = |cause| Error::io("read", path, &cause);
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    // Another release may typeset the same request's headings in another way.
    let is_typeset = journalled && renderer.head.starts_with("\\begin{tabular}");
    let mut kept = 0;
    for (index, expected) in renderer.head.split_inclusive('\n').enumerate() {
        line.clear();
        reader.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(failed)?;
        if !(expected.as_bytes().starts_with(&line) || is_typeset && index == LATEX_TITLE_LINE) {
            return Err(foreign("its header differs".into()));
        }
        if !line.ends_with(b"\n") {
            return Ok(0);
        }
        kept += line.len() as u64;
    }
    let (mut next, start) = (renderer.rows.start, Instant::now());
    let mut worker = renderer.worker();
    let verify = |worker: &mut Worker, row: u64, line: &[u8]| {
        let mut expected = Batch::default();
        worker.row(row, &mut expected)?;
        if expected.text.as_bytes() == line {
            Ok(())
        } else {
            Err(foreign(format!("row {} has other values", row + 1)))
        }
    };
    let mut unchecked = None;
    while next < renderer.rows.end {
        line.clear();
        reader.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(failed)?;
        let (mut expected, done) = (String::new(), next - renderer.rows.start);
        worker.start_row(next, &mut expected)?;
        let whole = line.ends_with(b"\n");
        // A machine that loses power can leave zeros in place of the last bytes.
        let written = line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        if !line.starts_with(expected.as_bytes()) && !expected.as_bytes().starts_with(&line[..written]) {
            return Err(foreign(format!("row {} is at another point", next + 1)));
        }
        if !whole {
            break;
        }
        let sampled = done == 0 || renderer.is_certified() && done.is_power_of_two();
        unchecked = None;
        if !journalled && (sampled || start.elapsed() < THOROUGH) {
            verify(&mut worker, next, &line)?;
        } else {
            unchecked = Some(line.clone());
        }
        (kept, next) = (kept + line.len() as u64, next + 1);
    }
    if let Some(last) = unchecked.filter(|_| !journalled) {
        verify(&mut worker, next - 1, &last)?;
    }
    line.clear();
    reader.take(renderer.foot.len() as u64 + 1).read_to_end(&mut line).map_err(failed)?;
    if !renderer.foot.as_bytes().starts_with(&line) {
        return Err(foreign("it has more rows".into()));
    }
    drop(worker);
    renderer.head.clear();
    renderer.rows.start = next;
    Ok(kept)
}
