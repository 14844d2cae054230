//! Typed quantities: the forms that people use, what must be refused, and random ones written in many ways.

use crate::common::*;
use crate::dice::{Dice, for_any};
use serde_json::{Value, json};

fn read(text: &str, dimension: &str, clock: &Value) -> Result<Value, String> {
    let request = json!({"op": "quantity", "text": text, "dimension": dimension, "clock": clock});
    let reply = burstlab::shell::page::answer(serde_json::from_value(request).unwrap());
    reply.map(|reply| json!(reply)["reply"].take()).map_err(|error| error.to_string())
}

/// Counts in seconds, with packets of 1500 bytes that take 12 µs.
fn in_seconds() -> Value {
    json!({"seconds": 1, "packet_bytes": 1500, "service_time": 12e-6})
}

#[track_caller]
fn assert_reads(dimension: &str, cases: &[(&str, f64)]) {
    for &(text, expected) in cases {
        let reading = read(text, dimension, &in_seconds()).unwrap_or_else(|error| panic!("{text}: {error}"));
        let value = reading["value"].as_f64().unwrap_or_else(|| panic!("{text}: {reading}"));
        assert!((value - expected).abs() <= 1e-12 * expected.abs(), "\"{text}\" is {value}, not {expected}");
    }
}

#[test]
fn counts_are_read_per_any_length_of_time() {
    let sixths = [
        "300/30 min",
        "300 / 30min",
        "150/15 min",
        "300 per half hour",
        "300 per half-hour",
        "300 per 30 min",
        "300 calls per half an hour",
        "300 a half hour",
        "300 calls in 30 minutes",
        "300 every 30 mins",
        "150 per quarter hour",
        "150 per quarter of an hour",
        "300 per ½ hour",
        "300 per 1/2 h",
        "300 per 0,5 h",
        "600 an hour",
        "600/hr",
        "600 Calls/Hour",
        "600 hourly",
        "ten a minute",
        "10 min⁻¹",
        "10 rpm",
        "14.4k a day",
        "every 6 s",
        "one every 6 seconds",
        "a call every 6 sec.",
        "6 s apart",
        "6 s",
        "6 s per call",
        "1/6 per s",
        "4800 per 8-hour day",
        "4800 per 8 h shift",
        "900 per hour and a half",
        "900 per 1 h 30 min",
        "1/6 Hz",
        "six hundred customers each hour",
        "about 10/min on average",
        "100800 a week",
        "2 every 12 s",
        "1/6 s",
        "λ = 10/min",
        "4800 calls in an 8 hour shift",
        "600 por hora",
        "600 pro Stunde",
        "after 6 seconds",
        "1000% per minute",
    ];
    assert_reads("rate", &sixths.map(|text| (text, 1.0 / 6.0)));
    assert_reads("rate", &[("twice an hour", 2.0 / 3600.0), ("2.5 kpps", 2500.0), ("30 erlangs", 2.5e6)]);
}

#[test]
fn times_may_be_compound() {
    let ninety_minutes = [
        "90 min",
        "90m",
        "1.5 h",
        "1,5 hours",
        "1 h 30 min",
        "1h30",
        "1h30m",
        "1 hour and 30 minutes",
        "1 1/2 h",
        "1½ h",
        "1 hour, 30 minutes",
        "an hour and a half",
        "one and a half hours",
        "1:30:00",
        "1:30 h",
        "90:00 min",
        "3/2 h",
        "ninety minutes",
        "90 minutes' service",
        "5400 s each",
        "5\u{a0}400 s",
        "5.4e3s",
        "16 a day",
        "1 h 29 min 60 s",
    ];
    assert_reads("time", &ninety_minutes.map(|text| (text, 5400.0)));
    assert_reads(
        "time",
        &[
            ("half an hour", 1800.0),
            ("1/2 an hour", 1800.0),
            ("three quarters of an hour", 2700.0),
            ("a minute", 60.0),
            ("twenty-five seconds", 25.0),
            ("2m30", 150.0),
            ("3'30\"", 210.0),
            ("<20s", 20.0),
            ("every other minute", 120.0),
            ("3,5 Minuten", 210.0),
            ("1/2 ms", 5e-4),
            ("12 µs", 12e-6),
            ("12 us", 12e-6),
            ("1 Gbit/s", 12e-6),
        ],
    );
}

#[test]
fn bits_bytes_and_packets_keep_their_prefixes() {
    let gigabit = ["1 Gbit/s", "1 Gbps", "1gbps", "1 Gb/s", "1000 Mbit per second", "125 MB/s", "125 MBps", "450 GB/h"];
    assert_reads("bit_rate", &gigabit.map(|text| (text, 1e9)));
    assert_reads("rate", &gigabit.map(|text| (text, 1e9 / 12_000.0)));
    assert_reads("load", &gigabit.map(|text| (text, 1.0)));
    assert_reads("bit_rate", &[("1G", 1e9), ("10 GbE", 1e10), ("1 gigabit", 1e9), ("64 kbit/s", 64e3)]);
    assert_reads("bytes", &[("1500 bytes", 1500.0), ("1500B", 1500.0), ("1.5 kB", 1500.0), ("12000 bits", 1500.0)]);
    assert_reads(
        "room",
        &[("90 packets", 90.0), ("3 MB", 2000.0), ("375 KiB", 256.0), ("6 ms", 500.0), ("3 Mo", 2000.0)],
    );
    assert_reads("plain", &[("1 in a million", 1e-6), ("one in 1000", 1e-3), ("80 percent", 0.8), ("5 ppm", 5e-6)]);
}

#[test]
fn what_could_be_read_in_two_ways_is_asked() {
    let cases = [
        ("rate", "1/2 h", "0.5 h, or 1 per 2 h"),
        ("time", "300/30 min", "10 min, or 300 per 30 min"),
        ("time", "1:30", "1 h 30 min, or 1 min 30 s"),
        ("time", "20M", "20 min or 20000000"),
        ("rate", "700M", "700 Mbit/s or 700M packets/s"),
        ("rate", "700 mb/s", "bits or bytes"),
        ("rate", "700 MBPS", "bits or bytes"),
        ("room", "64k", "64 kB or 64k packets"),
        ("bytes", "1500 b", "bits or bytes"),
        ("bytes", "1.500 bytes", "1500 or 1.5"),
        ("rate", "1.200 per hour", "1200 or 1.2"),
        ("rate", "1.200/h", "1200 or 1.2"),
        ("count", "1.000", "1000 or 1"),
        ("time", "80/20", "80% in 20 s"),
        ("time", "20%", "a share, not a time"),
        ("rate", "5%", "a share, not a rate"),
        ("bit_rate", "10 gig", "Gbit or GB"),
        ("rate", "1,200 calls per hour", "1200 or 1.200"),
    ];
    for (dimension, text, question) in cases {
        assert_says(&read(text, dimension, &in_seconds()).unwrap_err(), &[question]);
    }
}

/// The texts that the buttons of an ambiguity would put into the box.
fn readings(text: &str, dimension: &str) -> Vec<String> {
    let request = json!({"op": "quantity", "text": text, "dimension": dimension, "clock": in_seconds()});
    let error = json!(burstlab::shell::page::answer(serde_json::from_value(request).unwrap()).err());
    let mended =
        |repair: &Value| text.replacen(repair["value"].as_str().unwrap(), repair["label"].as_str().unwrap(), 1);
    error["repairs"].as_array().into_iter().flatten().map(mended).collect()
}

#[test]
fn every_ambiguity_offers_readings_that_can_be_read() {
    let cases: [(&str, &str, &[&str]); 14] = [
        ("rate", "2,000 requests/s", &["2000 requests/s", "2 requests/s"]),
        ("rate", "1.200 admissions a day", &["1200 admissions a day", "1.2 admissions a day"]),
        ("plain", "1,250", &["1250", "1.25"]),
        ("rate", "1/2 h", &["0.5 h", "1 per 2 h"]),
        ("time", "300/30 min", &["10 min", "300 per 30 min"]),
        ("time", "4:35 + 30 s", &["4 h 35 min + 30 s", "4 min 35 s + 30 s"]),
        ("time", "80/20", &["4", "20 s"]),
        ("time", "20M", &["20 min", "20000000"]),
        ("rate", "700M", &["700 Mbit/s", "700M packets/s"]),
        ("room", "64k", &["64 kB", "64k packets"]),
        ("rate", "700 MBPS", &["700 Mbit/s", "700 MB/s"]),
        ("rate", "85 120", &["85120"]),
        ("rate", "85 120 per hour", &["85120 per hour"]),
        ("count", "85,120,130", &["85120130"]),
    ];
    for (dimension, text, expected) in cases {
        assert_eq!(readings(text, dimension), expected, "{text}");
        for reading in expected {
            assert!(read(reading, dimension, &in_seconds()).is_ok(), "{reading}");
        }
    }
}

#[test]
fn cells_are_never_joined() {
    for text in ["85\n120", "85\r\n120\r\n", "85\t120", "85; 120", "10\n000", "1 h\n30 min", "85, 120", "8.5 12"] {
        assert_says(&read(text, "rate", &in_seconds()).unwrap_err(), &["list of 2 values was pasted"]);
    }
    assert_reads("rate", &[("85\r\n", 85.0), ("10 000", 1e4), ("1 500 000/s", 1.5e6), ("85\u{a0}120", 85_120.0)]);
}

#[test]
fn any_plain_noun_may_name_what_is_counted() {
    let twelve_a_day = [
        "12 admissions a day",
        "12 Deliveries per day",
        "12 walk-ins/day",
        "12 new ICU admissions daily",
        "12 support tickets a day",
        "12 children each day",
        "a dozen movies a day",
        "an ambulance every 2 h",
        "2 h per admission",
    ];
    assert_reads("rate", &twelve_a_day.map(|text| (text, 12.0 / 86_400.0)));
    assert_reads("count", &[("12 nurses", 12.0), ("12 beds", 12.0)]);
    let note = read("12 movies a day", "rate", &in_seconds()).unwrap()["assumed"].take();
    assert_eq!(note, "\"movies\" is taken as naming what is counted");
    let unsafe_words = "thousands milions dozens lakhs tausend kilobites Mbytse secnds minuets huors erlnags miles kg";
    for word in unsafe_words.split(' ') {
        for text in [format!("12 {word} a day"), format!("12 {word} calls a day"), format!("3 min per {word}")] {
            assert!(read(&text, "rate", &in_seconds()).is_err(), "{text}");
        }
    }
}

#[test]
fn times_and_rates_add_up() {
    let sums =
        ["180 s + 30 s", "3 min + 30 s wrap-up", "30s+3min", "2 min talk + 1 min of hold plus 30 s ACW", "180 + 30"];
    assert_reads("time", &sums.map(|text| (text, 210.0)));
    assert_reads("rate", &[("180 s + 30 s", 1.0 / 210.0), ("3:30 s", 1.0 / 210.0), ("1e+2/s + 60 a minute", 101.0)]);
    assert_reads("rate", &[("every 10 s + every 10 s", 0.2), ("600 Mbit/s + 75 MB/s", 1e5)]);
    for text in ["180 + 30 s", "3 min + 5 per hour", "3 min +", "3 min + 2 slots", "3 min + 30 secnds", "3 min - 30 s"]
    {
        assert!(read(text, "time", &in_seconds()).is_err(), "{text}");
    }
}

#[test]
fn no_word_is_dropped() {
    let cases = [
        ("rate", "700 Mbit"),
        ("rate", "5 calls"),
        ("rate", "5 furlongs per hour"),
        ("rate", "5 per"),
        ("rate", "5 per shift"),
        ("rate", "6 per hour per server"),
        ("rate", "5 mHz"),
        ("rate", "per hour"),
        ("rate", "0 s"),
        ("time", "80% in 20 s"),
        ("time", "30 min 1 h"),
        ("time", "10-20 s"),
        ("time", "1 h 75"),
        ("time", "1500 bytes"),
        ("time", "3 erlangs"),
        ("plain", "5 min"),
        ("count", "5 kB"),
        ("bytes", "1 Gbit/s"),
        ("bit_rate", "125 MB"),
        ("batch_rate", "7 packets/s"),
    ];
    for (dimension, text) in cases {
        assert!(read(text, dimension, &in_seconds()).is_err(), "{text} as {dimension}");
    }
}

#[test]
fn what_the_scenario_lacks_is_adopted_or_asked_for() {
    let bare = read("300/30 min", "rate", &json!({})).unwrap();
    assert_eq!([&bare["value"], &bare["adopted"], &bare["unit"]], [&json!(10.0), &json!("min"), &json!("per 30 min")]);
    let need = |text, dimension, clock| read(text, dimension, &clock).unwrap()["need"].take();
    assert_eq!(need("700 Mbit/s", "rate", json!({})), "link");
    assert_eq!(need("700 Mbit/s", "rate", json!({"seconds": 1})), "packet_size");
    assert_eq!(need("2 ms", "time", json!({"is_slotted": true})), "slot_length");
    assert_says(read("9 a month", "rate", &in_seconds()).unwrap()["assumed"].as_str().unwrap(), &["30 days"]);
}

const TIMES: [(&[&str], f64); 6] = [
    (&["µs", "us", "microseconds", "usec"], 1e-6),
    (&["ms", "msec", "milliseconds"], 1e-3),
    (&["s", "sec", "secs", "seconds", "Seconds"], 1.0),
    (&["min", "mins", "minutes", "MIN", "minute"], 60.0),
    (&["h", "hr", "hrs", "hours", "Hour"], 3600.0),
    (&["d", "days", "day"], 86_400.0),
];
const DATA: [(&[&str], f64); 6] = [
    (&["bit", "bits"], 1.0),
    (&["kbit", "Kbit", "kilobits"], 1e3),
    (&["Mbit", "Mb", "megabit", "mbit"], 1e6),
    (&["kB", "KB", "kilobytes", "kByte"], 8e3),
    (&["MiB", "mebibytes"], 8.0 * 1_048_576.0),
    (&["GB", "gigabytes"], 8e9),
];

/// A number in one of several spellings, and its value.
fn written_number(dice: &mut Dice) -> (String, f64) {
    let whole = dice.whole(5, 999);
    let tenths = dice.whole(1, 9);
    let plain = whole as f64;
    let decimal = plain + tenths as f64 / 10.0;
    let forms = [
        (format!("{whole}"), plain),
        (format!("{whole}.{tenths}"), decimal),
        (format!("{whole},{tenths}"), decimal),
        (format!("{whole}{tenths}e-1"), decimal),
        (format!("{whole}\u{202f}500"), 1000.0 * plain + 500.0),
        (format!("{whole}.{tenths} × 10²"), 100.0 * decimal),
    ];
    dice.pick(&forms)
}

/// `number` followed by one of the `units`, and that unit's size.
fn with_unit(dice: &mut Dice, number: &str, units: &[(&[&str], f64)]) -> (String, f64) {
    let (names, size) = dice.pick(units);
    (format!("{number}{}{}", dice.pick(&["", " ", "\u{a0}"]), dice.pick(names)), size)
}

/// A length of time, and its seconds.
fn written_time(dice: &mut Dice) -> (String, f64) {
    let unit = dice.whole(2, 4);
    let first = dice.whole(2, 9);
    let second = dice.whole(1, 23);
    let is_compound = dice.pick(&[true, false]);
    if is_compound {
        let (large_text, large_seconds) = with_unit(dice, &first.to_string(), &TIMES[unit + 1..unit + 2]);
        let (small_text, small_seconds) = with_unit(dice, &second.to_string(), &TIMES[unit..=unit]);
        let joint = dice.pick(&[" ", " and ", ", "]);
        let seconds = first as f64 * large_seconds + second as f64 * small_seconds;
        return (format!("{large_text}{joint}{small_text}"), seconds);
    }
    let (text, size) = with_unit(dice, &(first + 3).to_string(), &TIMES);
    (text, (first + 3) as f64 * size)
}

/// A rate, and its packets a second.
fn written_rate(dice: &mut Dice) -> (String, f64) {
    let (number, count) = written_number(dice);
    let (counted, packets) = match dice.whole(0, 2) {
        0 => (number, count),
        1 => (format!("{number} {}", dice.pick(&["calls", "packets", "customers", "Requests", "people"])), count),
        _ => {
            let (text, bits) = with_unit(dice, &number, &DATA);
            (text, count * bits / 12_000.0)
        }
    };
    let has_number = dice.pick(&[true, false]);
    let per = dice.pick::<&str>(if has_number {
        &[" per ", " in ", " every "]
    } else {
        &["/", " / ", " per ", " a ", " each "]
    });
    let (span, seconds) = if has_number { written_time(dice) } else { with_unit(dice, "", &TIMES) };
    (format!("{counted}{per}{span}"), packets / seconds)
}

#[test]
fn random_quantities_mean_the_same_however_they_are_written() {
    let make = |dice: &mut Dice| {
        let (text, rate) = if dice.pick(&[true, false]) {
            written_rate(dice)
        } else {
            let (text, seconds) = written_time(dice);
            (text, 1.0 / seconds)
        };
        let mut words: Vec<&str> = text.split(' ').collect();
        words.insert(dice.whole(0, words.len()), dice.pick(&["kg", "Mbaud", "fortnight", "net"]));
        json!([text, rate, dice.pick(&[1.0, 12e-6, 60.0, 3600.0]), words.join(" ")])
    };
    for_any(3000, make, |case| {
        let (text, rate, length, spoiled): (String, f64, f64, String) = serde_json::from_value(case).unwrap();
        let clock = json!({"seconds": length, "packet_bytes": 1500, "service_time": 3});
        let reading_of = |text: &str, dimension: &str| {
            read(text, dimension, &clock).unwrap_or_else(|error| panic!("{text}: {error}"))
        };
        let value = |text: &str, dimension: &str| reading_of(text, dimension)["value"].as_f64().unwrap();
        assert_close(value(&text, "time"), 1.0 / (rate * length), 1e-12);
        assert_close(value(&text, "load"), 3.0 * rate * length, 1e-12);
        let read_rate = value(&text, "rate");
        assert_close(read_rate, rate * length, 1e-12);

        // The unit that it is shown in reads back.
        let reading = reading_of(&text, "rate");
        let unit = reading["unit"].as_str().unwrap();
        let two = value(&format!("2 {unit}"), "rate");
        let shown = if reading["is_inverse"] == true { 2.0 * two / read_rate } else { 2.0 * read_rate / two };
        assert_close(value(&format!("{shown:e} {unit}"), "rate"), read_rate, 1e-12);

        // An unknown word is refused wherever it stands.
        assert!(read(&spoiled, "rate", &clock).is_err(), "{spoiled}");
    });
}
