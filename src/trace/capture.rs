//! The times of the packets in a pcap or pcapng file.

use super::{MOST_ROWS, Reading, TimeUnit, Trace, TraceKind, too_long};
use crate::error::{Error, Result};
use pcap_file::pcap::{PcapParser, PcapTsResolution};
use pcap_file::pcapng::{Block, PcapNgParser};

const PCAPNG: [u8; 4] = [0x0a, 0x0d, 0x0d, 0x0a];

pub fn is_capture(bytes: &[u8]) -> bool {
    let is_pcap =
        |magic: u32| [0xa1b2_c3d4, 0xa1b2_3c4d].iter().any(|&known| magic == known || magic.swap_bytes() == known);
    bytes.first_chunk().is_some_and(|&magic| magic == PCAPNG || is_pcap(u32::from_be_bytes(magic)))
}

pub fn read(bytes: &[u8]) -> Result<Trace> {
    let mut reading = Reading::new("packet time", TraceKind::Timestamps, TimeUnit::Ns);
    let damaged = || Error::new("The capture's header is damaged or cut short");
    let mut times: Vec<i128> = Vec::new();
    let mut unread;
    if bytes.starts_with(&PCAPNG) {
        let mut parser;
        (unread, parser) = PcapNgParser::new(bytes).map_err(|_| damaged())?;
        while let Some((rest, block)) = parser.next_block(unread).ok().filter(|_| times.len() <= MOST_ROWS) {
            match block {
                Block::EnhancedPacket(packet) => times.push(packet.timestamp.as_nanos() as i128),
                Block::Packet(packet) => times.push(packet.timestamp.as_nanos() as i128),
                Block::SimplePacket(_) => reading.skip("packet without a time", times.len() + 1),
                _ => {}
            }
            unread = rest;
        }
    } else {
        let parser;
        (unread, parser) = PcapParser::new(bytes).map_err(|_| damaged())?;
        let tick = if parser.header().ts_resolution == PcapTsResolution::MicroSecond { 1000 } else { 1 };
        // Raw packets, since only the time matters and real captures break the rules on lengths.
        while let Some((rest, packet)) = parser.next_raw_packet(unread).ok().filter(|_| times.len() <= MOST_ROWS) {
            times.push(i128::from(packet.ts_sec) * 1_000_000_000 + i128::from(packet.ts_frac) * tick);
            unread = rest;
        }
    }
    if times.len() > MOST_ROWS {
        return Err(too_long());
    }
    if !unread.is_empty() {
        reading.notes.push(format!(
            "The capture is cut short or damaged after {} packets. Its last {} bytes were not read.",
            times.len(),
            unread.len()
        ));
    }
    reading.rows = times.len();
    Trace::from_times(times.iter().map(|time| (time - times[0]) as f64).collect(), reading)
}
