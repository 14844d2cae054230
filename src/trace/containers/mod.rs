//! Unpacks a file from gzip, zip or a workbook. The limits apply to what comes out, which stops decompression bombs.

pub mod capture;
mod sheet;

use super::{MOST_BYTES, MOST_LINES, MOST_ROWS, Options, too_long};
use crate::error::{Error, Result};
use crate::text::excerpt;
use std::borrow::Cow;
use std::io::{Cursor, Read};
use zip::ZipArchive;
use zip::result::ZipError;

/// Up to this much is kept while a file is first unpacked. A larger one is only measured, and unpacked again if it fits.
const KEPT_BYTES: usize = 64 << 20;
const MOST_WRAPPINGS: usize = 3;
const BLOCK_BYTES: usize = 1 << 16;
/// An XML reader holds all the text between two tags in memory, so a workbook may have no longer one.
const LONGEST_XML_TEXT: usize = 16 << 20;
/// A workbook's rows are streamed, but each of its other parts is held whole, and so gets a lower limit.
const LARGEST_HELD_PART: u64 = MOST_BYTES as u64 / 8;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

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
        let unpacked = if bytes.starts_with(GZIP_MAGIC) {
            unpack(|consume| Ok(consume(&mut flate2::read::MultiGzDecoder::new(&*bytes))), notes)?
        } else if bytes.starts_with(ZIP_MAGIC) {
            unzip(&bytes, options, notes)?
        } else if capture::is_capture(&bytes) {
            return Ok(Contents::Capture(bytes));
        } else {
            check_text(&bytes)?;
            return Ok(Contents::Text(bytes));
        };
        bytes = Cow::Owned(unpacked);
    }
    Err(Error::new("The file is packed too many times over. Unpack it first"))
}

/// Refuses a text with too many lines, and binary formats that are known but not read.
fn check_text(bytes: &[u8]) -> Result<()> {
    /// Each format's magic number, and what the user is told.
    const UNSUPPORTED: [(&[u8], &str); 7] = [
        (b"\xd0\xcf\x11\xe0", "an old or locked Excel workbook. Save it as xlsx or CSV"),
        (b"BZh9", "packed with bzip2. Unpack it first"),
        (b"\xfd7zXZ", "packed with xz. Unpack it first"),
        (b"\x28\xb5\x2f\xfd", "packed with zstd. Unpack it first"),
        (b"7z\xbc\xaf", "a 7-Zip archive. Unpack it first"),
        (b"PAR1", "a Parquet file. Save it as CSV"),
        (b"%PDF", "a PDF. Save its table as CSV"),
    ];
    let known = UNSUPPORTED.iter().find_map(|&(magic, what)| bytes.starts_with(magic).then_some(what));
    let tar = (bytes.get(257..262) == Some(b"ustar")).then_some("a tar archive. Unpack it first");
    if let Some(what) = known.or(tar) {
        return Err(Error::new(format!("This is {what}")));
    }
    let lines = |end: u8| memchr::memchr_iter(end, bytes).count();
    if bytes.len() > MOST_ROWS && [b'\n', b'\r'].into_iter().any(|end| lines(end) > MOST_LINES) {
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

/// Reads a stream to its end or to the limits. It keeps up to `keep` bytes, and reserves `room` for them.
fn pass(stream: &mut dyn Read, keep: usize, room: usize) -> Pass {
    let mut found = Pass { kept: Vec::with_capacity(room), length: 0, is_damaged: false, is_too_long: false };
    let mut block = vec![0; BLOCK_BYTES];
    let mut lines = 0;
    while !found.is_too_long {
        let read = stream.read(&mut block);
        found.is_damaged = read.is_err();
        let Ok(length @ 1..) = read else { break };
        found.length += length;
        if found.length <= keep {
            found.kept.extend_from_slice(&block[..length]);
        }
        lines += memchr::memchr_iter(b'\n', &block[..length]).count();
        found.is_too_long = found.length > MOST_BYTES || (lines > MOST_LINES && !capture::is_capture(&found.kept));
    }
    found
}

/// Unpacks a stream, in two passes if it is large. Each call of `reopen` must open it anew, and hand it to its argument.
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

fn damaged(error: ZipError) -> Error {
    Error::new(format!("The archive or workbook cannot be opened: {error}"))
}

/// A file in a zip archive.
struct Member {
    index: usize,
    name: String,
}

/// The files of an archive, without folders and without the metadata that macOS adds.
fn members(archive: &mut Archive) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let name = String::from_utf8_lossy(archive.by_index_raw(index).map_err(damaged)?.name_raw()).into_owned();
        if !name.ends_with('/') && !name.starts_with("__MACOSX") {
            members.push(Member { index, name });
        }
    }
    Ok(members)
}

/// The only file of an archive, or the chosen sheet of a workbook as text.
fn unzip(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let members = members(&mut archive)?;
    if members.iter().any(|member| member.name.ends_with("workbook.xml")) {
        check_workbook_size(&mut archive, &members)?;
        return sheet::as_text(bytes, options, notes).map(String::into_bytes);
    }
    if let [only] = &members[..] {
        return unpack(|consume| Ok(consume(&mut archive.by_index(only.index).map_err(damaged)?)), notes);
    }
    if members.iter().any(|member| member.name == "content.xml") {
        return Err(Error::new("This is an OpenDocument file. Save it as xlsx or CSV"));
    }
    Err(Error::new(format!(
        "The archive holds {} files, such as \"{}\". Unpack it, and pick one",
        members.len(),
        excerpt(members.first().map_or("", |member| &member.name))
    )))
}

/// The sizes that an archive declares may be false, so each part is unpacked and measured.
fn check_workbook_size(archive: &mut Archive, members: &[Member]) -> Result<()> {
    let mut remaining = MOST_BYTES as u64;
    for member in members {
        let most = if member.name.contains("worksheets/") { remaining } else { remaining.min(LARGEST_HELD_PART) };
        let part = archive.by_index(member.index).map_err(damaged)?;
        if part.size() > most {
            return Err(too_long());
        }
        let length = measure_xml(part.take(most + 1))?;
        if length > most {
            return Err(too_long());
        }
        remaining -= length;
    }
    Ok(())
}

/// The bytes in a part of a workbook. Refuses one that goes on for too long without a tag.
fn measure_xml(mut part: impl Read) -> Result<u64> {
    let mut block = vec![0; BLOCK_BYTES];
    let mut length = 0;
    let mut since_tag = 0;
    while let Ok(read @ 1..) = part.read(&mut block) {
        length += read as u64;
        since_tag = memchr::memrchr(b'<', &block[..read]).map_or(since_tag + read, |tag| read - tag);
        if since_tag > LONGEST_XML_TEXT {
            return Err(too_long());
        }
    }
    Ok(length)
}
