//! Reads the times and lengths of the packets in a pcap or pcapng file.
//!
//! Only the few fields that say when and how long are read, so no comment, option or flag can spoil a capture.
//! The formats are described in the IETF drafts draft-ietf-opsawg-pcap and draft-ietf-opsawg-pcapng.

use crate::error::{Error, Result};
use crate::trace::arrivals::Arrivals;
use crate::trace::reading::{PREVIEWED, Previewed};
use crate::trace::times::origin::Origin;
use crate::trace::{MOST_ROWS, Options, Reading, TimeUnit, too_long};

/// One of the variants of pcap, which its magic number tells apart.
struct PcapVariant {
    magic: u32,
    ticks_per_second: f64,
    packet_header_bytes: usize,
}

const PCAP_VARIANTS: [PcapVariant; 3] = [
    PcapVariant { magic: 0xa1b2_c3d4, ticks_per_second: 1e6, packet_header_bytes: 16 },
    PcapVariant { magic: 0xa1b2_3c4d, ticks_per_second: 1e9, packet_header_bytes: 16 },
    PcapVariant { magic: 0xa1b2_cd34, ticks_per_second: 1e6, packet_header_bytes: 24 },
];
const PCAP_FILE_HEADER_BYTES: usize = 24;

// The types of pcapng's blocks.
const SECTION_HEADER: u32 = 0x0a0d_0d0a;
const INTERFACE_DESCRIPTION: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
/// A block has its type and its length, and ends with its length again.
const SHORTEST_BLOCK: usize = 12;

/// Bytes with their byte order.
#[derive(Clone, Copy)]
struct Bytes<'a> {
    all: &'a [u8],
    is_big_endian: bool,
}

impl Bytes<'_> {
    /// The unsigned number of `length` bytes that starts `at`, or `None` if it runs past the end.
    fn number(&self, at: usize, length: usize) -> Option<u64> {
        let bytes = self.all.get(at..at.checked_add(length)?)?;
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Some(if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) })
    }

    fn word(&self, at: usize) -> Option<u32> {
        self.number(at, 4).map(|word| word as u32)
    }
}

#[derive(Default)]
struct Packets {
    /// The whole seconds of the first packet's time, from which all times count.
    start: Option<i128>,
    times: Vec<f64>,
    lengths: Vec<f64>,
}

impl Packets {
    fn push(&mut self, seconds: i128, fraction: f64, length: u32) {
        let start = *self.start.get_or_insert(seconds);
        self.times.push((seconds - start) as f64 + fraction);
        self.lengths.push(length.into());
    }

    fn is_too_many(&self) -> bool {
        self.times.len() > MOST_ROWS
    }
}

fn as_pcap(bytes: &[u8]) -> Option<(Bytes<'_>, &'static PcapVariant)> {
    [true, false].into_iter().find_map(|is_big_endian| {
        let file = Bytes { all: bytes, is_big_endian };
        let variant = PCAP_VARIANTS.iter().find(|variant| file.word(0) == Some(variant.magic))?;
        Some((file, variant))
    })
}

pub fn is_capture(bytes: &[u8]) -> bool {
    bytes.starts_with(&SECTION_HEADER.to_be_bytes()) || as_pcap(bytes).is_some()
}

pub fn read(bytes: &[u8], options: &Options) -> Result<Arrivals> {
    if options.keep.as_deref().is_some_and(|keep| keep != "all") {
        return Err(Error::at("keep", "needs columns, which a capture lacks. Filter it with tcpdump or Wireshark"));
    }
    let mut reading = Reading::new("packet time");
    let mut packets = Packets::default();
    let bytes_read = match as_pcap(bytes) {
        Some((file, variant)) => read_pcap(file, variant, &mut packets),
        None => read_pcapng(bytes, &mut packets, &mut reading),
    };
    if bytes_read == 0 || bytes_read > bytes.len() {
        return Err(Error::new("The capture's header is damaged or cut short"));
    }
    if packets.is_too_many() {
        return Err(too_long());
    }
    let Packets { start, times, mut lengths } = packets;
    if bytes_read < bytes.len() {
        reading.note(format!(
            "The capture is cut short or damaged after {} packets. Its last {} bytes were not read.",
            times.len(),
            bytes.len() - bytes_read
        ));
    }
    let origin = Origin::utc(start.unwrap_or(0) as i64, 0.0);
    let preview = |index: usize| Previewed {
        line: index + 1,
        text: format!("A packet of {} bytes", lengths[index]),
        read: origin.after(times[index]).to_string(),
    };
    reading.preview = (0..times.len().min(PREVIEWED)).map(preview).collect();
    reading.rows = times.len();
    reading.unit = TimeUnit::Ns;
    if options.sizes.as_deref() == Some("none") {
        lengths.clear();
    }
    let arrivals = Arrivals::at_times(times, lengths, 1.0, origin, reading);
    Arrivals { sizes_title: "packet length".into(), ..arrivals }.within(options)
}

/// Returns how many bytes were read.
fn read_pcap(file: Bytes, variant: &PcapVariant, packets: &mut Packets) -> usize {
    let mut at = PCAP_FILE_HEADER_BYTES;
    while !packets.is_too_many() {
        let header = [0, 4, 8, 12].map(|field| file.word(at + field));
        let [Some(seconds), Some(ticks), Some(captured_length), Some(original_length)] = header else { break };
        let end = (at + variant.packet_header_bytes).checked_add(captured_length as usize);
        let Some(end) = end.filter(|&end| end <= file.all.len()) else { break };
        packets.push(seconds.into(), f64::from(ticks) / variant.ticks_per_second, original_length);
        at = end;
    }
    at
}

/// How an interface of a pcapng file counts time.
struct Interface {
    ticks_per_second: u128,
    offset_seconds: i64,
}

impl Interface {
    /// Reads the options of an interface description. Each has a code, a length, and a value padded to four bytes.
    fn of(block: Bytes) -> Self {
        const FIRST_OPTION: usize = 16;
        const IF_TSRESOL: u64 = 9;
        const IF_TSOFFSET: u64 = 14;
        let mut interface = Self { ticks_per_second: 1_000_000, offset_seconds: 0 };
        let mut at = FIRST_OPTION;
        while let Some(code @ 1..) = block.number(at, 2)
            && let Some(length) = block.number(at + 2, 2)
        {
            match (code, block.number(at + 4, length.min(8) as usize)) {
                (IF_TSRESOL, Some(resolution)) if length == 1 => {
                    // The top bit chooses the base, and the other seven are the exponent.
                    let base: u128 = if resolution < 128 { 10 } else { 2 };
                    interface.ticks_per_second = base.saturating_pow(resolution as u32 & 127);
                }
                (IF_TSOFFSET, Some(seconds)) => interface.offset_seconds = seconds as i64,
                _ => {}
            }
            at += 4 + (length as usize).next_multiple_of(4);
        }
        interface
    }
}

/// What the blocks of a pcapng section have said so far.
#[derive(Default)]
struct Section {
    is_big_endian: bool,
    interfaces: Vec<Interface>,
}

impl Section {
    /// The section whose header `bytes` start with. `None` if its magic number fits neither byte order.
    fn starting(bytes: &[u8]) -> Option<Self> {
        let has_magic = |&is_big_endian: &bool| Bytes { all: bytes, is_big_endian }.word(8) == Some(BYTE_ORDER_MAGIC);
        let is_big_endian = [true, false].into_iter().find(has_magic)?;
        Some(Self { is_big_endian, interfaces: Vec::new() })
    }

    /// Reads the block that `bytes` start with, and returns its length. `None` if it is damaged or cut short.
    fn read_block(&mut self, bytes: &[u8], packets: &mut Packets, reading: &mut Reading) -> Option<usize> {
        if bytes.starts_with(&SECTION_HEADER.to_be_bytes()) {
            *self = Self::starting(bytes)?;
        }
        let rest = Bytes { all: bytes, is_big_endian: self.is_big_endian };
        let length = rest.word(4)? as usize;
        if !(SHORTEST_BLOCK..=bytes.len()).contains(&length) {
            return None;
        }
        let block = Bytes { all: &bytes[..length - 4], ..rest };
        match block.word(0)? {
            INTERFACE_DESCRIPTION => self.interfaces.push(Interface::of(block)),
            SIMPLE_PACKET => reading.skip("packet without a time", packets.times.len() + 1),
            ENHANCED_PACKET => self.read_packet(block, block.number(8, 4)?, packets)?,
            OBSOLETE_PACKET => self.read_packet(block, block.number(8, 2)?, packets)?,
            _ => {}
        }
        Some(length.next_multiple_of(4))
    }

    fn read_packet(&self, block: Bytes, interface: u64, packets: &mut Packets) -> Option<()> {
        let Interface { ticks_per_second, offset_seconds } = *self.interfaces.get(interface as usize)?;
        let high_ticks = u128::from(block.word(12)?);
        let low_ticks = u128::from(block.word(16)?);
        let original_length = block.word(24)?;
        let ticks = high_ticks << 32 | low_ticks;
        let seconds = (ticks / ticks_per_second) as i128 + i128::from(offset_seconds);
        let fraction = (ticks % ticks_per_second) as f64 / ticks_per_second as f64;
        packets.push(seconds, fraction, original_length);
        Some(())
    }
}

/// Returns how many bytes were read.
fn read_pcapng(bytes: &[u8], packets: &mut Packets, reading: &mut Reading) -> usize {
    let mut section = Section::default();
    let mut at = 0;
    while !packets.is_too_many()
        && let Some(length) = section.read_block(&bytes[at..], packets, reading)
    {
        at = (at + length).min(bytes.len());
    }
    at
}
