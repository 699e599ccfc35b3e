//! Text files as people save them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use encoding_rs::{Encoding, ISO_8859_15, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// The size of the largest file that is read.
pub(crate) const MAX_BYTES: usize = 16 << 20;

/// Reads a file or a pipe in any common encoding. Lines end in `\n`, and there is no byte-order mark.
pub(crate) fn read(path: &Path) -> Result<String> {
    if path.is_dir() {
        return Err(Error::input(format!("{} is a folder, not a file", path.display())));
    }
    let mut bytes = Vec::new();
    // A device or a pipe has no length to ask for, so the reading itself stops at the limit.
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::io("read", path, &cause))?;
    if bytes.len() > MAX_BYTES {
        return Err(Error::limit(format!("{} is longer than the limit of {} MB", path.display(), MAX_BYTES >> 20)));
    }
    decode(&bytes).map_err(|error| error.context(format_args!("cannot read {}", path.display())))
}

fn decode(bytes: &[u8]) -> Result<String> {
    for (magic, kind) in [(&b"%PDF-"[..], "a PDF"), (b"PK\x03\x04", "a zip archive or an office document")] {
        if bytes.starts_with(magic) {
            return Err(Error::input(format!("it is {kind}, not text")).help("give its source, or export it as text"));
        }
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::input("it is in UTF-32").help("save it as UTF-8"));
    }
    let text = match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| Error::input(format!("it starts as {} but is damaged or cut short", encoding.name())))?
            .into_owned(),
        None => utf8_or_legacy(bytes),
    };
    if text.contains('\0') {
        return Err(Error::input("it holds binary data, not text"));
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let fits = bytes.len().is_multiple_of(2) && 4 * even.max(odd) > bytes.len() && 8 * even.min(odd) < even.max(odd);
    fits.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn utf8_or_legacy(bytes: &[u8]) -> String {
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let legacy = if stray > 0 && is_latin9(bytes) { ISO_8859_15 } else { WINDOWS_1252 };
    if stray > wide {
        return legacy.decode_without_bom_handling(bytes).0.into_owned();
    }
    // A UTF-8 file into which a legacy character was pasted keeps the rest of its characters.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&legacy.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The two code pages differ in eight bytes. Latin-9 is taken where LaTeX's `inputenc` declares it, or where Latin-1
/// would give a sign that nobody types (¤ ¦ ¨ ¸) or a fraction inside a word.
fn is_latin9(bytes: &[u8]) -> bool {
    let declares = |option: &[u8]| bytes.windows(option.len()).any(|window| window == option);
    let in_word = |w: &[u8]| w[0].is_ascii_alphabetic() && matches!(w[1], 0xBC..=0xBE) && w[2].is_ascii_alphabetic();
    let windows = declares(b"[latin1]") || bytes.iter().any(|byte| matches!(byte, 0x80..=0x9F));
    let telltale = bytes.iter().any(|byte| matches!(byte, 0xA4 | 0xA6 | 0xA8 | 0xB8)) || bytes.windows(3).any(in_word);
    !windows && (declares(b"[latin9]") || telltale)
}

/// Replaces a file in one step, so that a failure leaves the old contents as they were.
pub(crate) fn write(path: &Path, contents: &str) -> Result<()> {
    replace(path, contents).map_err(|cause| Error::io("write", path, &cause))
}

fn replace(path: &Path, contents: &str) -> io::Result<()> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fs::write(path, contents);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let serial = WRITES.fetch_add(1, Ordering::Relaxed);
    let draft = target.with_file_name(format!(".frontproof-{}-{serial}.tmp", std::process::id()));
    write_new(&draft, contents)?;
    old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions()))
        .and_then(|()| fs::rename(&draft, &target))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Writes a file that does not exist yet.
pub(crate) fn create(path: &Path, contents: &str) -> Result<()> {
    write_new(path, contents).map_err(|cause| match cause.kind() {
        io::ErrorKind::AlreadyExists => {
            Error::input(format!("{} exists already, and is left as it is", path.display()))
        }
        _ => Error::io("write", path, &cause),
    })
}

fn write_new(path: &Path, contents: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(contents.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    const CLEAN: &str = "title = \"Schlögl × 2\"\nx = 1\n";

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn every_encoding_gives_the_clean_text() {
        let marked = format!("\u{feff}{CLEAN}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(&CLEAN.replace('\n', "\r\n"), u16::to_be_bytes),
            CLEAN.replace('\n', "\r").into_bytes(),
            WINDOWS_1252.encode(CLEAN).0.into_owned(),
            b"title = \"Schl\xF6gl \xC3\x97 2\"\nx = 1\n\x1A".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn latin1_and_latin9_are_told_apart() {
        assert_eq!(decode(b"x = \xBD").unwrap(), "x = ½");
        assert_eq!(decode(b"c\xBDur").unwrap(), "cœur");
        assert_eq!(decode(b"[latin9]{inputenc} \xBD").unwrap(), "[latin9]{inputenc} œ");
        assert_eq!(decode(b"5 \xA4").unwrap(), "5 €");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for (bytes, cause) in [(&b"\x7FELF\x02\x01\0\0\0"[..], "binary"), (b"%PDF-1.5", "PDF"), (b"\xFF\xFEa", "cut")] {
            assert!(decode(bytes).unwrap_err().message().contains(cause));
        }
        assert!(read(Path::new(".")).unwrap_err().message().contains("folder"));
        assert_eq!(read(Path::new("/dev/zero")).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn write_replaces_and_create_does_not() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        create(&path, "first").unwrap();
        assert!(create(&path, "second").unwrap_err().message().contains("exists"));
        assert_eq!(read(&path).unwrap(), "first");
        write(&path, "third").unwrap();
        assert_eq!(read(&path).unwrap(), "third");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
