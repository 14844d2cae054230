//! The forms that real logs take. Each must give the interarrival times that were written into it, or ask.

use crate::common::*;
use crate::dice::Dice;
use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};
use serde_json::{Value, json};
use std::io::Write;

fn describe(bytes: impl AsRef<[u8]>, options: Value) -> Result<Value, String> {
    ask_with(json!({"op": "trace_describe", "options": options}), bytes.as_ref())
}

fn rate_and_scv(described: &Value) -> [f64; 2] {
    ["rate", "scv"].map(|name| described["curves"]["measures"][name].as_f64().unwrap())
}

/// The rate and the scv of arrivals at these milliseconds.
fn figures_of(times: &[i64]) -> [f64; 2] {
    let interarrivals: Vec<f64> = times.windows(2).map(|pair| (pair[1] - pair[0]) as f64 / 1e3).collect();
    let count = interarrivals.len() as f64;
    let mean = interarrivals.iter().sum::<f64>() / count;
    let scv = interarrivals.iter().map(|time| (time / mean - 1.0).powi(2)).sum::<f64>() / count;
    [1.0 / mean, scv]
}

/// Milliseconds since 1970, in whole `tick`s, over about a week that starts at `start`.
fn times(start: &str, tick: i64) -> Vec<i64> {
    let mut dice = Dice::new(7);
    let mut time = start.parse::<Timestamp>().unwrap().as_millisecond();
    let next = |_| {
        time += (60_000 + dice.whole(0, 3600).pow(2) as i64) / tick * tick;
        time
    };
    (0..120).map(next).collect()
}

fn at(time: i64, zone: &str) -> ZonedDateTime {
    Timestamp::from_millisecond(time).unwrap().to_zoned_datetime(TimeZone::get(zone).unwrap())
}

/// `form` is a header, if any, and a row for strftime, in which NUMBER counts the rows.
fn written(times: &[i64], zone: &str, form: &str) -> String {
    let (header, row) =
        form.rsplit_once('\n').map_or((String::new(), form), |(header, row)| (format!("{header}\n"), row));
    let row = |(index, &time): (usize, &i64)| {
        at(time, zone).strftime(row).to_string().replace("NUMBER", &(index + 1).to_string()) + "\n"
    };
    header + &times.iter().enumerate().map(row).collect::<String>()
}

#[track_caller]
fn assert_reads(start: &str, tick: i64, zone: &str, forms: &[&str]) {
    let times = times(start, tick);
    let is_wrong = |form: &&str| {
        let found = describe(written(&times, zone, form), json!({})).map(|described| rate_and_scv(&described));
        let is_right = |found: &[f64; 2]| {
            found.iter().zip(figures_of(&times)).all(|(figure, truth)| (figure / truth - 1.0).abs() < 1e-9)
        };
        (!found.as_ref().is_ok_and(is_right)).then(|| format!("{form}\n    gives {found:?}"))
    };
    let wrong: Vec<String> = forms.iter().filter_map(is_wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_sample_logs_have_their_true_figures() {
    for case in load("tests/logs/expected.json").as_array().unwrap() {
        let file = format!("{}/tests/logs/{}", env!("CARGO_MANIFEST_DIR"), case["file"].as_str().unwrap());
        println!("{file}");
        let found = &burstlab(&["fit", &file, "--phases", "2"], "").json()["measures"];
        for name in ["rate", "scv"] {
            assert_close(found[name].as_f64().unwrap(), case[name].as_f64().unwrap(), 1e-3);
        }
    }
}

#[test]
fn a_time_is_found_whatever_stands_around_it() {
    let whole_seconds = [
        "192.0.2.7 - frank [%d/%b/%Y:%H:%M:%S %z] \"GET /a,b?t=10:20:30 HTTP/1.0\" 200 NUMBER",
        "2001:db8:10:20:30::1 - - [%d/%b/%Y:%H:%M:%S %z] \"GET / HTTP/1.1\" 200 5 \"-\" \"A/5.0 (X; Y, Z)\"",
        "%Y/%m/%d %H:%M:%S [error] 7#7: *NUMBER open() failed, client: 192.0.2.1",
        "[%a %b %d %H:%M:%S %Y] [notice] child NUMBER",
        "%b %e %H:%M:%S host sshd[NUMBER]: from 00:11:22:33:44:55 port 22",
        "<34>%b %e %H:%M:%S host su: failed",
        "%y/%m/%d %H:%M:%S INFO executor: task NUMBER",
        "%y%m%d %H%M%S 148 INFO dfs: block NUMBER",
        "[%m.%d %H:%M:%S] app.exe - host:443 open",
        "Job NUMBER started %a %b %e %H:%M:%S %Z %Y by cron",
        "Date: %a, %d %b %Y %H:%M:%S %z",
        "type=SYSCALL msg=audit(%s.000:NUMBER): arch=c000003e",
        "level=info ts=%s msg=\"request done\" n=NUMBER",
        "#Software: a server\n#Fields: date time s-ip cs-method sc-status\n%Y-%m-%d %H:%M:%S 192.0.2.1 GET 200",
        "date=%F time=%T devname=\"FG\" srcport=NUMBER",
        "# Time: %FT%T.000000Z",
        "Jan  1 00:00:00 lb haproxy[14]: 192.0.2.1:33 [%d/%b/%Y:%T.000] web app/a 0/0/1/2/NUMBER 200",
        "https %FT%TZ app/lb 192.0.2.1:28 200 0 2020-01-01T00:00:00Z forward",
        "Started GET \"/a\" at %F %T +0000%nProcessing by A%n  Rendering%n  Rendered%nCompleted 200 OK",
        "{\"user\":{\"session\":{\"creationDate\":\"2020-01-01T00:00:00Z\"}},\"eventTime\":\"%FT%TZ\"}",
        "- %s %Y.%m.%d node-NUMBER %b %e %H:%M:%S node crond: session closed",
    ];
    assert_reads("2023-12-28T09:00:00Z", 1000, "UTC", &whole_seconds);
    assert_reads("2024-03-10T09:00:00Z", 1000, "UTC", &["192.0.2.1 [%d:%H:%M:%S] \"GET /a HTTP/1.0\" 200 NUMBER"]);
    let milliseconds = [
        "<165>1 %Y-%m-%dT%H:%M:%S%.3fZ host app NUMBER ID47 - started",
        "INFO  [main] %Y-%m-%d %H:%M:%S,%3f Worker.java:NUMBER - done",
        "I%m%d %H:%M:%S%.6f    NUMBER server.go:42] ready",
        "%m-%d %H:%M:%S%.3f  1702  2395 D Window: focus NUMBER",
        "%Y%m%d-%-H:%-M:%-S:%3f|Step|30002312|onChanged NUMBER",
        "%Y-%m-%d-%H.%M.%S%.6f R02-M1 RAS KERNEL INFO",
        "%s%.3f    180 192.0.2.1 TCP_MISS/200 411 GET http://example.com/NUMBER - DIRECT/192.0.2.2 text/html",
        "%s%.6f IP 192.0.2.1.5000 > 192.0.2.2.80: Flags [.], ack NUMBER, win 500, length 0",
        "%H:%M:%S%.6f IP 192.0.2.1.5000 > 192.0.2.2.80: Flags [.], ack NUMBER, length 0",
        "\u{1b}[32m%F %T%.3f\u{1b}[0m | \u{1b}[1mINFO\u{1b}[0m | task NUMBER",
        "{\"ts\": %s%.3f, \"score\": NaN}",
        "1:M %d %b %Y %H:%M:%S%.3f * Background saving started",
        "{\"level\":30,\"time\":%s%3f,\"pid\":7,\"req\":{\"id\":NUMBER},\"responseTime\":3}",
        "{\"t\":{\"$date\":\"%Y-%m-%dT%H:%M:%S%.3f%:z\"},\"s\":\"I\",\"id\":NUMBER}",
        "#separator \\x09\n#fields\tts\tuid\tid.orig_p\n#types\ttime\tstring\tport\n%s%.6f\tCNUMBER\t80",
    ];
    assert_reads("2023-12-28T09:00:00Z", 1, "UTC", &milliseconds);
}

#[test]
fn a_date_is_joined_with_its_time() {
    let forms = [
        "No,Time,Name,Date\nNUMBER,%-I:%M:%S %p,Ann,%m/%d/%Y",
        "Datum;Uhrzeit;Betrag\n%d.%m.%Y;%H:%M:%S;1,5",
        "LineId,Month,Date,Time,Level\nNUMBER,%b,%-d,%H:%M:%S,combo",
        "LineId,Date,Day,Time,Pid\nNUMBER,%b,%-d,%H:%M:%S,24200",
        "LineId,Date,Time,Pid\nNUMBER,%y%m%d,%H%M%S,148",
        "year,month,day,time\n%Y,%-m,%-d,%H:%M:%S",
        "Date,Start time,Talk time\n%d-%b-%y,%H:%M:%S,00:03:10",
        "date,time\n%Y-%m-%d 00:00:00,%H:%M:%S",
        "%d/%m/%Y,%H:%M:%S,NUMBER",
        "VendorID,pickup_datetime,dropoff_datetime,passenger_count\n2,%Y-%m-%d %H:%M:%S,%Y-%m-%d 23:59:59,1",
        "Key,Created Date,Closed Date\n4NUMBER,%m/%d/%Y %I:%M:%S %p,01/01/2030 01:00:00 AM",
        "when\n\"%A, %B %-d, %Y at %-I:%M:%S %P\"",
        "Zeit\n%-d. März %Y %H:%M:%S",
        "t\n%Y年%-m月%-d日 %H:%M:%S",
        "stamp\n%Y%m%dT%H%M%SZ",
        "year,month,day,hour,minute,second,size\n%Y,%-m,%-d,%-H,%-M,%-S,NUMBER",
    ];
    assert_reads("2024-03-10T09:00:00Z", 1000, "UTC", &forms);
    let minutes = [
        "Date,Time in,Name\n%d/%m/%Y,%H.%M,Ann",
        "Date;Heure d'arrivée;Guichet\n%-d mars %Y;%-Hh%M;A",
        "Date,Slot,AHT\n%F,%H:%M-23:30,00:04:15",
    ];
    assert_reads("2024-03-10T09:00:00Z", 60_000, "UTC", &minutes);
}

#[test]
fn office_sheets_may_leave_out_a_repeated_date_and_the_half_of_the_day() {
    let mut times = times("2024-03-13T09:00:00Z", 60_000);
    times.retain(|&time| (8..18).contains(&at(time, "UTC").hour()));
    let full = written(&times, "UTC", "%F,%H:%M,Ann");
    let mut last = "";
    let sparse = full
        .lines()
        .map(|line| if std::mem::replace(&mut last, &line[..10]) == &line[..10] { &line[10..] } else { line });
    let texts = [
        format!("Date,Time,Name\n{}", sparse.collect::<Vec<_>>().join("\n")),
        written(&times, "UTC", "Date,Time\n%F,%-I:%M"),
        written(&times, "UTC", "stamp\n%Y. %-m. %-d %p %-I:%M:%S").replace("AM", "오전").replace("PM", "오후"),
    ];
    for text in texts {
        println!("{text}");
        assert_all_close(&rate_and_scv(&describe(text, json!({})).unwrap()), &figures_of(&times), 1e-9);
    }
    let unknown = written(&times, "UTC", "Date,Time\n%F,%H past %M");
    assert_says(&describe(unknown, json!({})).unwrap_err(), &["no known form of a time of day"]);
}

#[test]
fn zones_carry_a_log_across_a_change_of_the_clocks() {
    let forms = [
        "time\n%F %T %Z",
        "time\n%F %T %Q",
        "time (Europe/Paris)\n%F %T",
        "time\n%FT%T%:z[%Q]",
        "%F %T %Z [7] LOG: ready",
    ];
    assert_reads("2024-03-28T09:00:00Z", 1000, "Europe/Paris", &forms);
    assert_reads("2024-11-01T09:00:00Z", 1000, "America/Los_Angeles", &[forms[0], forms[3], forms[4]]);
    assert_reads("2024-03-07T09:00:00Z", 1000, "America/Los_Angeles", &[forms[1]]);
}

#[test]
fn a_row_number_is_never_the_time() {
    let times = times("2024-03-10T09:00:00Z", 1000);
    for form in ["id,time,text\nNUMBER,day %j at %Hh,ok", "n,text\nNUMBER,ok", "NUMBER,alpha,beta"] {
        assert_says(&describe(written(&times, "UTC", form), json!({})).unwrap_err(), &["column"]);
    }
}

#[test]
fn the_first_rows_are_shown_beside_their_times_and_a_stretch_can_be_picked() {
    let times = times("2024-03-10T09:00:00Z", 1000);
    let text = written(&times, "UTC", "time,side\n%F %T,a") + "2024-04-01 00:00:00,b\n";
    let told = |index: usize| at(times[index], "UTC").strftime("%F %T").to_string();
    let read = describe(&text, json!({})).unwrap()["read"].take();
    assert_eq!(read["preview"][1], json!({"line": 3, "text": told(1) + ",a", "read": told(1)}));
    assert_eq!([&read["first"], &read["last"]], [&told(0), "2024-04-01 00:00:00"]);
    let kept = describe(&text, json!({"keep": "side=a"})).unwrap();
    assert_all_close(&rate_and_scv(&kept), &figures_of(&times), 1e-9);
    let part =
        describe(&text, json!({"from": told(20), "to": format!("{} s", (times[70] - times[0]) / 1000)})).unwrap();
    assert_all_close(&rate_and_scv(&part), &figures_of(&times[20..=70]), 1e-9);
    assert_says(&describe(&text, json!({"from": "2 years"})).unwrap_err(), &["from", "fewer than two"]);
    assert_says(&describe(&text, json!({"to": "teatime"})).unwrap_err(), &["to", "must be a time"]);
}

#[test]
fn rows_that_repeat_an_arrival_are_kept_once_or_asked_about() {
    let times = times("2024-03-10T09:00:00Z", 1000);
    let rows = |names: [&str; 3]| {
        let rows = times.iter().flat_map(|time| names.map(|name| format!("{name},{},1.5\n", time / 1000)));
        format!("metric_name,timestamp,metric_value\n{}", rows.collect::<String>())
    };
    let k6 = describe(rows(["http_reqs", "http_req_duration", "http_req_blocked"]), json!({})).unwrap();
    assert_all_close(&rate_and_scv(&k6), &figures_of(&times), 1e-9);
    let other = rows(["open", "send", "shut"]);
    burstlab(&["fit", "-"], &other).assert_refused(&["--keep metric_name=open or", "--keep all"]);
    assert_all_close(
        &rate_and_scv(&describe(other, json!({"keep": "metric_name=send"})).unwrap()),
        &figures_of(&times),
        1e-9,
    );
}

#[test]
fn values_at_even_steps_are_counts_and_a_hole_is_reported() {
    let rows = |header: &str, hole: usize| {
        let rows = (0..50)
            .filter(|&row| row != hole)
            .map(|row| format!("{},{}\n", 1_700_000_000 + 300 * row, 590 + 20 * (row % 2)));
        format!("{header}\n{}", rows.collect::<String>())
    };
    for (text, note) in [(rows("timestamp,value", 99), "taken as counts"), (rows("timestamp,count", 7), "hole")] {
        let described = describe(text, json!({})).unwrap();
        assert_close(rate_and_scv(&described)[0], 2.0, 2e-3);
        assert_says(&described["read"]["notes"].to_string(), &[note]);
    }
}

#[test]
fn every_assumed_unit_and_skipped_row_is_stated() {
    let rows = "0.5\n1.25\n0.75\n2.5\n";
    let read = |text: String| describe(text, json!({})).unwrap()["read"].take();
    assert_says(&read("100\n350\n900\n1400\n".into()).to_string(), &["taken as seconds"]);
    assert_eq!(read(format!("min_gap\n{rows}"))["unit"], "s");
    assert_eq!(read(format!("gap_min\n{rows}"))["unit"], "min");
    for header in ["", "gap\n"] {
        assert_eq!(read(format!("{header}n/a\n{rows}"))["skipped"][0]["rows"], 1);
    }
}

#[test]
fn a_rate_that_is_not_steady_is_reported() {
    let notes = |rate: &dyn Fn(f64) -> f64| {
        let mut dice = Dice::new(1);
        let mut time = 0.0;
        let mut text = String::from("time (h)\n");
        // A week of a nonhomogeneous Poisson process, drawn by thinning.
        while time < 168.0 {
            time -= dice.real(1e-9, 1.0).ln() / 100.0;
            if dice.real(0.0, 1.0) < rate(time) {
                text += &format!("{time}\n");
            }
        }
        describe(text, json!({})).unwrap()["read"]["notes"].to_string()
    };
    assert_says(&notes(&|hour| f64::from((9.0..17.0).contains(&(hour % 24.0)))), &["time of day", "stretch of time"]);
    assert_says(&notes(&|hour| 0.5 + hour / 336.0), &["drifts"]);
    assert_eq!(notes(&|_| 0.5), "[]");
}

fn gzip(parts: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    parts.for_each(|part| packer.write_all(&part).unwrap());
    packer.finish().unwrap()
}

#[test]
fn packed_files_are_read_and_the_limits_hold_after_unpacking() {
    let times = times("2024-03-10T09:00:00Z", 1000);
    let packed = gzip([written(&times, "UTC", "%F %T job NUMBER done").into_bytes()].into_iter());
    assert_all_close(&rate_and_scv(&describe(&packed, json!({})).unwrap()), &figures_of(&times), 1e-9);
    assert_says(
        &describe(&packed[..packed.len() - 40], json!({})).unwrap()["read"]["notes"].to_string(),
        &["cut short"],
    );
    // Members of a gzip file follow each other, so a large one is quick to make.
    for (unit, members) in [("1\n", 11), ("0", 601)] {
        let bomb = gzip([unit.repeat(1_000_000 / unit.len()).into_bytes()].into_iter()).repeat(members);
        assert_says(&describe(bomb, json!({})).unwrap_err(), &["past the limit"]);
    }
    let mut workbook = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, megabytes) in [("xl/workbook.xml", 0), ("xl/sharedStrings.xml", 80)] {
        workbook.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        workbook.write_all("<si/>".repeat(200_000).repeat(megabytes).as_bytes()).unwrap();
    }
    assert_says(&describe(workbook.finish().unwrap().into_inner(), json!({})).unwrap_err(), &["past the limit"]);
}
