//! Text files as people save them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_8859_15, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// The size of the largest file that is read.
pub(crate) const MAX_BYTES: usize = 16 << 20;

/// Western text seldom has this many bytes past ASCII in a row, and a word in another script nearly always has.
const FOREIGN_RUN: usize = 3;
/// The guess of a code page looks at this many bytes, from the first that is not ASCII.
const SAMPLE_BYTES: usize = 1 << 16;

/// The contents of a file. Lines end in `\n`, and there is no byte-order mark.
#[derive(Debug)]
pub(crate) struct Decoded {
    pub text: String,
    /// Names the code page that was taken, where the file does not say which it is in.
    pub warning: Option<String>,
}

/// Reads a file or a pipe in any common encoding.
pub(crate) fn read(path: &Path) -> Result<Decoded> {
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
    let name = path.display();
    let (text, guess) = decode(&bytes).map_err(|error| error.context(format_args!("cannot read {name}")))?;
    let warn = |guess: &'static Encoding| {
        format!("{name} is not in UTF-8, and is read as {}; if that garbles it, save it as UTF-8", guess.name())
    };
    Ok(Decoded { text, warning: guess.map(warn) })
}

/// The text, and its code page if that is a guess.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<&'static Encoding>)> {
    for (magic, kind) in [(&b"%PDF-"[..], "a PDF"), (b"PK\x03\x04", "a zip archive or an office document")] {
        if bytes.starts_with(magic) {
            return Err(Error::input(format!("it is {kind}, not text")).help("give its source, or export it as text"));
        }
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::input("it is in UTF-32").help("save it as UTF-8"));
    }
    let (text, guess) = match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
        Some((encoding, mark)) => {
            let damaged = || Error::input(format!("it starts as {} but is damaged or cut short", encoding.name()));
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            (text.ok_or_else(damaged)?.into_owned(), None)
        }
        None => utf8_or_legacy(bytes),
    };
    if text.contains('\0') {
        return Err(Error::input("it holds binary data, not text"));
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), guess))
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let fits = bytes.len().is_multiple_of(2) && 4 * even.max(odd) > bytes.len() && 8 * even.min(odd) < even.max(odd);
    fits.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn utf8_or_legacy(bytes: &[u8]) -> (String, Option<&'static Encoding>) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.to_owned(), None);
    }
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if stray > wide {
        let declared = declared_code_page(bytes);
        let legacy = declared.unwrap_or_else(|| likely_code_page(bytes));
        let (text, is_damaged) = legacy.decode_without_bom_handling(bytes);
        return (text.into_owned(), if declared.is_some() && !is_damaged { None } else { Some(legacy) });
    }
    // A UTF-8 file into which a legacy character was pasted keeps the rest of its characters.
    let (mut text, legacy) = (String::with_capacity(bytes.len()), western_code_page(bytes));
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&legacy.decode_without_bom_handling(chunk.invalid()).0);
    }
    (text, Some(legacy))
}

/// The code page that a manuscript gives to LaTeX's `inputenc`.
fn declared_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(bytes);
    let option = text.lines().find_map(|line| line.split('%').next()?.split_once("]{inputenc}")?.0.rsplit_once('['))?.1;
    match option.trim() {
        "latin9" => Some(ISO_8859_15),
        "ansinew" => Some(WINDOWS_1252),
        "applemac" => Some(encoding_rs::MACINTOSH),
        // A file that declares UTF-8 and is not has been saved again in something else.
        label => Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_single_byte()),
    }
}

/// A detector knows words and not formulas, and would take a lone `×` or `µ` for a letter of some other script. So it
/// is asked only where the bytes look like a word of one.
fn likely_code_page(bytes: &[u8]) -> &'static Encoding {
    if bytes.split(u8::is_ascii).all(|run| run.len() < FOREIGN_RUN) {
        return western_code_page(bytes);
    }
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    match detector.guess(None, Utf8Detection::Deny) {
        western if western == WINDOWS_1252 => western_code_page(bytes),
        other => other,
    }
}

/// Latin-1 and Latin-9 differ in eight bytes. Latin-9 is taken where Latin-1 would give a sign that nobody types
/// (¤ ¦ ¨ ¸) or a fraction inside a word.
fn western_code_page(bytes: &[u8]) -> &'static Encoding {
    let in_word = |w: &[u8]| w[0].is_ascii_alphabetic() && matches!(w[1], 0xBC..=0xBE) && w[2].is_ascii_alphabetic();
    let windows = bytes.iter().any(|byte| matches!(byte, 0x80..=0x9F));
    let telltale = bytes.iter().any(|byte| matches!(byte, 0xA4 | 0xA6 | 0xA8 | 0xB8)) || bytes.windows(3).any(in_word);
    if telltale && !windows { ISO_8859_15 } else { WINDOWS_1252 }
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
            assert_eq!(decode(&bytes).unwrap().0, CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn latin1_and_latin9_are_told_apart() {
        assert_eq!(decode(b"x = \xBD").unwrap().0, "x = ½");
        assert_eq!(decode(b"c\xBDur").unwrap().0, "cœur");
        assert_eq!(decode(b"[latin9]{inputenc} \xBD").unwrap().0, "[latin9]{inputenc} œ");
        assert_eq!(decode(b"5 \xA4").unwrap().0, "5 €");
    }

    #[test]
    fn another_code_page_is_recognised_and_named() {
        use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
        for (title, encoding) in [
            ("Скорость фронта", WINDOWS_1251),
            ("周期介质中的波前速度", GBK),
            ("주기 매질의 파면 속도", EUC_KR),
            ("周期的な媒質の波面の速さ", SHIFT_JIS),
            ("5 µm² × 2", WINDOWS_1252),
        ] {
            let text = format!("title = \"{title}\"\n");
            assert_eq!(decode(&encoding.encode(&text).0).unwrap(), (text.clone(), Some(encoding)));
            assert_eq!(decode(text.as_bytes()).unwrap().1, None);
        }
        let declared = "%\\usepackage[latin1]{inputenc}\n\\usepackage[cp1250]{inputenc} Wrocław";
        assert_eq!(decode(&WINDOWS_1250.encode(declared).0).unwrap(), (declared.to_owned(), None));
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
        assert_eq!(read(&path).unwrap().text, "first");
        write(&path, "third").unwrap();
        assert_eq!(read(&path).unwrap().text, "third");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
