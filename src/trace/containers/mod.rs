//! What a file is wrapped in: gzip, zip or a workbook. The limits hold for what comes out.

pub mod capture;
mod sheet;

use super::{MOST_BYTES, MOST_ROWS, Options, too_long};
use crate::error::{Error, Result};
use crate::text::excerpt;
use std::borrow::Cow;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// Up to this much is kept while a file is first unpacked. A larger one is only measured, and unpacked again if it fits.
const KEPT_BYTES: usize = 64 << 20;
const MOST_WRAPPINGS: usize = 3;

pub enum Contents<'a> {
    Text(Cow<'a, [u8]>),
    Capture(Cow<'a, [u8]>),
}

pub fn open<'a>(bytes: &'a [u8], options: &Options, notes: &mut Vec<String>) -> Result<Contents<'a>> {
    let mut bytes = Cow::Borrowed(bytes);
    for _ in 0..=MOST_WRAPPINGS {
        if bytes.len() > MOST_BYTES {
            return Err(too_long());
        }
        bytes = Cow::Owned(match &*bytes {
            [0x1f, 0x8b, ..] => unpack(|take| Ok(take(&mut flate2::read::MultiGzDecoder::new(&*bytes))), notes)?,
            [b'P', b'K', 3, 4, ..] => unzip(&bytes, options, notes)?,
            _ if capture::is_capture(&bytes) => return Ok(Contents::Capture(bytes)),
            _ => return check_text(&bytes).map(|()| Contents::Text(bytes)),
        });
    }
    Err(Error::new("The file is packed too many times over. Unpack it first"))
}

fn check_text(bytes: &[u8]) -> Result<()> {
    const UNREAD: [(&[u8], &str); 7] = [
        (b"\xd0\xcf\x11\xe0", "an old or locked Excel workbook. Save it as xlsx or CSV"),
        (b"BZh9", "packed with bzip2. Unpack it first"),
        (b"\xfd7zXZ", "packed with xz. Unpack it first"),
        (b"\x28\xb5\x2f\xfd", "packed with zstd. Unpack it first"),
        (b"7z\xbc\xaf", "a 7-Zip archive. Unpack it first"),
        (b"PAR1", "a Parquet file. Save it as CSV"),
        (b"%PDF", "a PDF. Save its table as CSV"),
    ];
    let known = UNREAD.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|known| known.1);
    let tar = (bytes.get(257..262) == Some(b"ustar")).then_some("a tar archive. Unpack it first");
    if let Some(what) = known.or(tar) {
        return Err(Error::new(format!("This is {what}")));
    }
    let lines = |end: u8| memchr::memchr_iter(end, bytes).count();
    // Titles and a header may come on top of the rows.
    if bytes.len() > MOST_ROWS && [b'\n', b'\r'].into_iter().any(|end| lines(end) > MOST_ROWS + 100) {
        return Err(too_long());
    }
    Ok(())
}

/// What one pass over a packed stream found.
struct Pass {
    kept: Vec<u8>,
    length: usize,
    is_damaged: bool,
    is_too_long: bool,
}

fn pass(stream: &mut dyn Read, keep: usize, room: usize) -> Pass {
    let mut found = Pass { kept: Vec::with_capacity(room), length: 0, is_damaged: false, is_too_long: false };
    let (mut block, mut lines) = (vec![0; 1 << 16], 0);
    while !found.is_too_long {
        let read = stream.read(&mut block);
        found.is_damaged = read.is_err();
        let Ok(length @ 1..) = read else { break };
        found.length += length;
        if found.length <= keep {
            found.kept.extend_from_slice(&block[..length]);
        }
        lines += memchr::memchr_iter(b'\n', &block[..length]).count();
        found.is_too_long = found.length > MOST_BYTES || (lines > MOST_ROWS + 100 && !capture::is_capture(&found.kept));
    }
    found
}

/// `reopen` hands a new stream to the function that it is given.
fn unpack(
    mut reopen: impl FnMut(&dyn Fn(&mut dyn Read) -> Pass) -> Result<Pass>,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let Pass { kept, length, is_damaged, is_too_long } = reopen(&|stream| pass(stream, KEPT_BYTES, 0))?;
    if is_too_long {
        return Err(too_long());
    }
    let mut bytes = if length > KEPT_BYTES {
        drop(kept);
        reopen(&|stream| pass(stream, length, length))?.kept
    } else {
        kept
    };
    if is_damaged && bytes.is_empty() {
        return Err(Error::new("The packed file is damaged, and nothing in it can be read"));
    }
    if is_damaged {
        notes.push(format!("The packed file is cut short or damaged. Its first {length} bytes were read."));
        // Half a line could pass for a smaller number.
        let end = memchr::memrchr(b'\n', &bytes).filter(|_| !capture::is_capture(&bytes));
        bytes.truncate(end.map_or(length, |end| end + 1));
    }
    Ok(bytes)
}

fn unzip(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Vec<u8>> {
    let damaged =
        |error: zip::result::ZipError| Error::new(format!("The archive or workbook cannot be opened: {error}"));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let name = String::from_utf8_lossy(archive.by_index_raw(index).map_err(damaged)?.name_raw()).into_owned();
        if !name.ends_with('/') && !name.starts_with("__MACOSX") {
            files.push((index, name));
        }
    }
    if files.iter().any(|(_, name)| name.ends_with("workbook.xml")) {
        // The sizes that an archive declares may be false, so each part is measured.
        let mut left = MOST_BYTES as u64;
        for (index, name) in &files {
            // Rows are streamed, but every other part is held whole.
            let most = if name.contains("worksheets/") { left } else { left.min(MOST_BYTES as u64 / 8) };
            let part = archive.by_index(*index).map_err(damaged)?;
            let declared = part.size();
            let length = if declared > most { declared } else { measure(part.take(most + 1))? };
            left -= Some(length).filter(|&length| length <= most).ok_or_else(too_long)?;
        }
        return sheet::as_text(bytes, options, notes).map(String::into_bytes);
    }
    match &files[..] {
        [(index, _)] => unpack(|take| Ok(take(&mut archive.by_index(*index).map_err(damaged)?)), notes),
        _ if files.iter().any(|(_, name)| name == "content.xml") => {
            Err(Error::new("This is an OpenDocument file. Save it as xlsx or CSV"))
        }
        _ => Err(Error::new(format!(
            "The archive holds {} files, such as \"{}\". Unpack it, and pick one",
            files.len(),
            excerpt(files.first().map_or("", |file| &file.1))
        ))),
    }
}

/// The bytes in a part of a workbook. An XML reader holds a whole text between two tags, so none may be long.
fn measure(mut part: impl Read) -> Result<u64> {
    let (mut block, mut length, mut untagged) = (vec![0; 1 << 16], 0, 0);
    while let Ok(read @ 1..) = part.read(&mut block) {
        length += read as u64;
        untagged = memchr::memrchr(b'<', &block[..read]).map_or(untagged + read, |tag| read - tag);
        if untagged > 16 << 20 {
            return Err(too_long());
        }
    }
    Ok(length)
}
