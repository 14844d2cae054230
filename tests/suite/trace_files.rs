//! Files as people save them must read as the clean one does, or say why they cannot.

use crate::common::*;
use crate::dice::Dice;
use serde_json::{Value, json};

/// Microseconds from the first arrival. Two are equal.
fn times() -> Vec<u64> {
    let mut dice = Dice::new(1);
    let interarrivals = (0..60).map(|index| if index % 30 == 0 { 0 } else { dice.whole(1, 1500).pow(2) as u64 });
    interarrivals
        .scan(0, |time, interarrival| {
            *time += interarrival;
            Some(*time)
        })
        .collect()
}

fn seconds(micros: u64) -> String {
    format!("{}.{:06}", micros / 1_000_000, micros % 1_000_000)
}

/// A file with a row for each arrival, made from its index and its time.
fn file(header: &str, row: impl Fn(usize, u64) -> String) -> String {
    times().into_iter().enumerate().fold(header.to_owned(), |text, (index, time)| text + &row(index, time) + "\n")
}

fn clean() -> String {
    file("time\n", |_, time| seconds(time))
}

/// A file with a row for each interarrival time.
fn interarrival_file(header: &str, cell: impl Fn(u64) -> String) -> String {
    times().windows(2).fold(header.to_owned(), |text, pair| text + &cell(pair[1] - pair[0]) + "\n")
}

fn describe(bytes: impl AsRef<[u8]>, options: Value) -> Result<Value, String> {
    ask_with(json!({"op": "trace_describe", "options": options}), bytes.as_ref())
}

fn figures(described: &Value) -> [f64; 3] {
    ["rate", "scv", "correlation"].map(|name| described["curves"]["measures"][name].as_f64().unwrap())
}

#[track_caller]
fn assert_reads_clean(bytes: impl AsRef<[u8]>, options: Value) -> Value {
    println!("{}", String::from_utf8_lossy(&bytes.as_ref()[..120]));
    let mut described = describe(bytes, options).unwrap();
    assert_all_close(&figures(&described), &figures(&describe(clean(), json!({})).unwrap()), 1e-9);
    described["read"].take()
}

#[test]
fn the_clean_file_has_the_figures_of_its_interarrival_times() {
    let interarrivals: Vec<f64> = times().windows(2).map(|pair| (pair[1] - pair[0]) as f64 / 1e6).collect();
    let mean = interarrivals.iter().sum::<f64>() / 59.0;
    let products =
        |lag: usize| interarrivals.iter().zip(&interarrivals[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
    assert_all_close(
        &figures(&describe(clean(), json!({})).unwrap()),
        &[1.0 / mean, products(0) / 59.0 / mean / mean, products(1) / products(0)],
        1e-10,
    );
}

#[test]
fn encodings_and_line_ends() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{}", clean());
    let legacy =
        [b"Messung f\xfcr M\xfcnchen\ntime (\xb5s)\n", file("", |_, time| time.to_string()).as_bytes()].concat();
    let texts =
        [marked.clone(), clean().replace('\n', "\r\n"), clean().replace('\n', "\r"), clean().trim_end().to_owned()];
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean(), u16::to_le_bytes),
        legacy,
    ]) {
        assert_reads_clean(bytes, json!({}));
    }
}

#[test]
fn delimiters_quotes_titles_and_extra_columns() {
    let comma = |time| seconds(time).replace('.', ",");
    let files = [
        file("Nr;Time;Länge\n", |index, time| format!("{index};{};1,5", comma(time))),
        file("time\n", |_, time| comma(time)),
        file("", |_, time| comma(time)),
        file("time,size\n", |_, time| format!("\"{}\",60", comma(time))),
        file("size\tTIME\n", |_, time| format!("60\t {} ", seconds(time))),
        file("# time size\n", |_, time| format!("  {}   60", seconds(time))),
        file("sep=;\n\"Time (s)\";note\n", |_, time| format!("\"{}\";\"a; \"\"b\"\"\nc\"", seconds(time))),
        file("Router 7, week 12,\nExported,2024-01-05\n\ntime,port,\n", |_, time| format!("{},80,", seconds(time))),
        file("time,response time\n", |index, time| format!("{},{index}.5", seconds(time))),
        file("", |_, time| seconds(time)),
        file("\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n", |index, time| {
            format!(
                "\"{index}\",\"{}\",\"192.0.2.1\",\"192.0.2.2\",\"TCP\",\"60\",\"80 > 443 [SYN, ACK] Len=0; a|b\"",
                seconds(time)
            )
        }),
        interarrival_file("Interarrival\n", seconds),
        interarrival_file("", seconds),
        interarrival_file("gap_ms\n", |micros| format!("{:E}", micros as f64 / 1e3)),
    ];
    files.iter().for_each(|text| _ = assert_reads_clean(text, json!({})));
}

#[test]
fn iso_and_epoch_times() {
    let clock = |time: u64| format!("{:02}:{}", time / 60_000_000, &seconds(100_000_000 + time % 60_000_000)[1..]);
    let forms: [&dyn Fn(usize, u64) -> String; 10] = [
        &|_, time| seconds(1_700_000_000_000_000 + time),
        &|_, time| format!("{}.{:03}", 1_700_000_000_000 + time / 1000, time % 1000),
        &|_, time| (1_700_000_000_000_000 + time).to_string(),
        &|_, time| (1_700_000_000_000_000_001 + 1000 * time).to_string(),
        &|_, time| format!("2024-02-29T23:{}Z", clock(time)),
        &|_, time| format!("2024-02-29 23:{}", clock(time).replace('.', ",")),
        &|index, time| {
            if index % 2 == 0 {
                format!("2024-02-29T23:{}+00:00", clock(time))
            } else {
                format!("2024-03-01T01:{}+02:00", clock(time))
            }
        },
        &|_, time| format!("\"Jan  5, 2024 11:{} PM CET\"", clock(time)),
        &|_, time| format!("[10/Oct/2000:13:{} -0700]", clock(time)),
        &|_, time| {
            if time < 20_000_000 {
                format!("23:59:{}", seconds(40_000_000 + time))
            } else {
                format!("00:{}", clock(time - 20_000_000))
            }
        },
    ];
    forms.iter().for_each(|form| _ = assert_reads_clean(file("timestamp\n", form), json!({})));
}

#[test]
fn disorder_and_skipped_rows_are_repaired_and_reported() {
    let mut lines: Vec<String> = clean().lines().map(String::from).collect();
    lines.swap(10, 11);
    lines.splice(20..20, ["", "#N/A", "time", "# a remark"].map(String::from));
    let read = assert_reads_clean(lines.join("\n"), json!({}));
    assert_says(&read["notes"].to_string(), &["1 rows were out of order"]);
    let skipped = [("blank or a comment", 2, 21), ("the header again", 1, 23), ("not a number or a time", 1, 22)];
    let skipped = skipped.map(|(reason, rows, line)| json!({"reason": reason, "rows": rows, "first_line": line}));
    assert_eq!(read["rows"], 60);
    assert_eq!(read["skipped"], json!(skipped));
    let newest_first: String = times().iter().rev().map(|&time| seconds(time) + "\n").collect();
    assert_says(&assert_reads_clean(newest_first, json!({}))["notes"].to_string(), &["newest to oldest"]);
    assert_says(
        &assert_reads_clean(
            interarrival_file("id,gap\n", |micros| format!("a,{}", seconds(micros))) + "Total,99\n",
            json!({}),
        )["skipped"]
            .to_string(),
        &["totals"],
    );
}

#[test]
fn what_is_ambiguous_names_its_cause_and_can_be_settled() {
    let two_columns = file("left time,right time\n", |_, time| format!("{},{}", seconds(time), seconds(time + 5)));
    let grouped = file("time (us)\tsize\n", |index, _| format!("{},{:03}\t60", index + 1, index * index % 1000));
    let cases = [
        (two_columns.clone(), json!({}), vec!["column", "\"left time\", \"right time\""]),
        (
            interarrival_file("", |micros| micros.to_string()),
            json!({}),
            vec!["kind", "interarrival times (gaps), counts or timestamps"],
        ),
        (interarrival_file("time\n", seconds), json!({}), vec!["kind", "go back in time"]),
        (grouped, json!({}), vec!["decimal", "line 2", "thousands"]),
        (file("", |index, _| format!("{index},60")), json!({}), vec!["decimal", "two columns"]),
        (
            file("time\n", |index, _| format!("01/0{}/2024 10:00:{index:02}", 2 + index / 30)),
            json!({}),
            vec!["day or the month"],
        ),
        (clean() + "\"70,5\"\n", json!({}), vec!["mixes", "line 62"]),
        (interarrival_file("interarrival\n", seconds) + "-1\n", json!({}), vec!["negative"]),
        (file("name\n", |_, _| "word".into()), json!({}), vec!["No column of numbers"]),
        (file("time\n", |index, _| format!("45365.{:03}", 500 + index)), json!({}), vec!["unit", "date in days"]),
        ("count\n4\n#N/A\n7\n2\n".into(), json!({}), vec!["no count on line 3"]),
        (clean(), json!({"column": "when"}), vec!["column", "\"when\"", "\"time\""]),
    ];
    cases.into_iter().for_each(|(text, options, parts)| assert_says(&describe(text, options).unwrap_err(), &parts));
    assert_reads_clean(two_columns, json!({"column": "Right Time"}));
    assert_reads_clean(interarrival_file("", |micros| micros.to_string()), json!({"kind": "gaps", "unit": "us"}));
}

#[test]
fn counts_take_their_interval_from_a_time_column_or_an_option() {
    let count = |index: usize| 200 + 100 * (index % 2);
    for (text, options) in [
        (file("time_ms,count\n", |index, _| format!("{},{}", 100 * index, count(index))), json!({})),
        (file("count\n", |index, _| count(index).to_string()), json!({"interval": 0.1})),
    ] {
        let described = describe(text, options).unwrap();
        assert_close(figures(&described)[0], 2500.0, 1e-3);
        assert_says(&described["read"].to_string(), &["counts", "placed at random"]);
    }
    assert_says(
        &describe(file("time,count\n", |_, time| format!("{},3", seconds(time))), json!({})).unwrap_err(),
        &["even steps"],
    );
}

#[test]
fn pcap_and_pcapng() {
    let start = 1_700_000_000_000_000;
    let pcap = |magic: u32, tick: u64, bytes: fn(u32) -> [u8; 4], version: u32| {
        let packets = times()
            .into_iter()
            .flat_map(|time| [((start + time) / 1_000_000) as u32, (time % 1_000_000 * tick) as u32, 4, 60, 0]);
        [magic, version, 0, 0, 65535, 1].into_iter().chain(packets).flat_map(bytes).collect::<Vec<u8>>()
    };
    let micro = pcap(0xa1b2_c3d4, 1, u32::to_le_bytes, 0x0004_0002);
    assert_reads_clean(&micro, json!({}));
    assert_reads_clean(pcap(0xa1b2_3c4d, 1000, u32::to_be_bytes, 0x0002_0004), json!({}));
    // Without and with an option that sets the interface's resolution to nanoseconds.
    for (interface, tick) in [(vec![1, 20, 1, 65535, 20], 1), (vec![1, 32, 1, 65535, 0x0001_0009, 9, 0, 32], 1000)] {
        let packets = times()
            .into_iter()
            .map(|time| (start + time) * tick)
            .flat_map(|time| [6, 36, 0, (time >> 32) as u32, time as u32, 4, 60, 0, 36]);
        let section = [0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, u32::MAX, u32::MAX, 28];
        assert_reads_clean(
            section.into_iter().chain(interface).chain(packets).flat_map(u32::to_le_bytes).collect::<Vec<u8>>(),
            json!({}),
        );
    }
    assert_says(
        &describe(&micro[..micro.len() - 3], json!({})).unwrap()["read"]["notes"].to_string(),
        &["cut short", "59 packets"],
    );
}
