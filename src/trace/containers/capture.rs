//! The times and lengths of the packets in a pcap or pcapng file.
//!
//! Only the few fields that say when and how long are read, so no comment, option or flag can spoil a capture.

use crate::error::{Error, Result};
use crate::trace::arrivals::Arrivals;
use crate::trace::reading::{PREVIEWED, Previewed};
use crate::trace::times::origin::Origin;
use crate::trace::{MOST_ROWS, Options, Reading, TimeUnit, too_long};

const SECTION: u32 = 0x0a0d_0d0a;
const BYTE_ORDER: u32 = 0x1a2b_3c4d;
/// Each pcap magic number, its ticks in a second, and the length of a packet's header.
const PCAP: [(u32, f64, usize); 3] = [(0xa1b2_c3d4, 1e6, 16), (0xa1b2_3c4d, 1e9, 16), (0xa1b2_cd34, 1e6, 24)];

#[derive(Clone, Copy)]
struct Bytes<'a> {
    all: &'a [u8],
    is_big_endian: bool,
}

impl Bytes<'_> {
    fn number(&self, at: usize, length: usize) -> Option<u64> {
        let (bytes, push) = (self.all.get(at..at.checked_add(length)?)?, |sum, &byte: &u8| sum << 8 | u64::from(byte));
        Some(if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) })
    }

    fn word(&self, at: usize) -> Option<u32> {
        self.number(at, 4).map(|word| word as u32)
    }
}

#[derive(Default)]
struct Packets {
    /// The whole seconds of the first, from which the times count.
    start: Option<i128>,
    times: Vec<f64>,
    lengths: Vec<f64>,
}

impl Packets {
    fn push(&mut self, seconds: i128, fraction: f64, length: u32) {
        self.times.push((seconds - *self.start.get_or_insert(seconds)) as f64 + fraction);
        self.lengths.push(length.into());
    }
}

fn pcap_form(bytes: &[u8]) -> Option<(Bytes<'_>, f64, usize)> {
    [true, false].into_iter().find_map(|is_big_endian| {
        let file = Bytes { all: bytes, is_big_endian };
        PCAP.iter().find(|form| file.word(0) == Some(form.0)).map(|form| (file, form.1, form.2))
    })
}

pub fn is_capture(bytes: &[u8]) -> bool {
    bytes.starts_with(&SECTION.to_be_bytes()) || pcap_form(bytes).is_some()
}

pub fn read(bytes: &[u8], options: &Options) -> Result<Arrivals> {
    if options.keep.as_deref().is_some_and(|keep| keep != "all") {
        return Err(Error::at("keep", "needs columns, which a capture lacks. Filter it with tcpdump or Wireshark"));
    }
    let (mut reading, mut packets) = (Reading::new("packet time"), Packets::default());
    let end = match pcap_form(bytes) {
        Some((file, ticks, header)) => read_pcap(file, ticks, header, &mut packets),
        None => read_pcapng(bytes, &mut packets, &mut reading),
    };
    let Packets { start, times, mut lengths } = packets;
    if end == 0 || end > bytes.len() {
        return Err(Error::new("The capture's header is damaged or cut short"));
    }
    if times.len() > MOST_ROWS {
        return Err(too_long());
    }
    if end < bytes.len() {
        let (count, unread) = (times.len(), bytes.len() - end);
        reading.note(format!(
            "The capture is cut short or damaged after {count} packets. Its last {unread} bytes were not read."
        ));
    }
    let origin = Origin::utc(start.unwrap_or(0) as i64, 0.0);
    let preview = |(index, (&time, length)): (usize, (&f64, &f64))| Previewed {
        line: index + 1,
        text: format!("A packet of {length} bytes"),
        read: origin.after(time).to_string(),
    };
    reading.preview = times.iter().zip(&lengths).take(PREVIEWED).enumerate().map(preview).collect();
    (reading.rows, reading.unit) = (times.len(), TimeUnit::Ns);
    if options.sizes.as_deref() == Some("none") {
        lengths.clear();
    }
    Arrivals { sizes_title: "packet length".into(), ..Arrivals::at_times(times, lengths, 1.0, origin, reading) }
        .within(options)
}

/// Returns how many bytes were read.
fn read_pcap(file: Bytes, ticks: f64, header: usize, packets: &mut Packets) -> usize {
    let mut at = 24;
    while packets.times.len() <= MOST_ROWS {
        let [Some(seconds), Some(part), Some(kept), Some(length)] = [0, 4, 8, 12].map(|field| file.word(at + field))
        else {
            break;
        };
        let Some(end) = (at + header).checked_add(kept as usize).filter(|&end| end <= file.all.len()) else { break };
        packets.push(seconds.into(), f64::from(part) / ticks, length);
        at = end;
    }
    at
}

/// How an interface counts time.
struct Interface {
    ticks: u128,
    offset: i64,
}

impl Interface {
    fn of(block: Bytes) -> Self {
        const RESOLUTION: u64 = 9;
        const OFFSET: u64 = 14;
        let (mut interface, mut at) = (Self { ticks: 1_000_000, offset: 0 }, 16);
        while let (Some(code @ 1..), Some(length)) = (block.number(at, 2), block.number(at + 2, 2)) {
            match (code, block.number(at + 4, length.min(8) as usize)) {
                (RESOLUTION, Some(power)) if length == 1 => {
                    let base: u128 = if power < 128 { 10 } else { 2 };
                    interface.ticks = base.saturating_pow(power as u32 & 127);
                }
                (OFFSET, Some(seconds)) => interface.offset = seconds as i64,
                _ => {}
            }
            at += 4 + (length as usize).next_multiple_of(4);
        }
        interface
    }
}

/// Returns how many bytes were read.
fn read_pcapng(bytes: &[u8], packets: &mut Packets, reading: &mut Reading) -> usize {
    const INTERFACE: u32 = 1;
    const OLD_PACKET: u32 = 2;
    const SIMPLE_PACKET: u32 = 3;
    const PACKET: u32 = 6;
    let (mut at, mut is_big_endian, mut interfaces) = (0, false, Vec::new());
    let mut next_block = |packets: &mut Packets| {
        let mut block = Bytes { all: &bytes[at..], is_big_endian };
        if block.word(0)? == SECTION {
            block.is_big_endian ^= block.word(8)? != BYTE_ORDER;
            is_big_endian = block.word(8).filter(|&mark| mark == BYTE_ORDER).map(|_| block.is_big_endian)?;
            interfaces.clear();
        }
        let length = block.word(4).filter(|&length| length >= 12 && length as usize <= block.all.len())? as usize;
        block.all = &block.all[..length - 4];
        match block.word(0)? {
            INTERFACE => interfaces.push(Interface::of(block)),
            SIMPLE_PACKET => reading.skip("packet without a time", packets.times.len() + 1),
            kind @ (PACKET | OLD_PACKET) => {
                let interface = interfaces.get(block.number(8, if kind == PACKET { 4 } else { 2 })? as usize)?;
                let count = u128::from(block.word(12)?) << 32 | u128::from(block.word(16)?);
                let fraction = (count % interface.ticks) as f64 / interface.ticks as f64;
                packets.push(
                    (count / interface.ticks) as i128 + i128::from(interface.offset),
                    fraction,
                    block.word(24)?,
                );
            }
            _ => {}
        }
        at = (at + length.next_multiple_of(4)).min(bytes.len());
        Some(())
    };
    while packets.times.len() <= MOST_ROWS && next_block(packets).is_some() {}
    at
}
