//! Reads the time zone that follows a clock.

/// Abbreviations with their minutes ahead of UTC. Some name several zones, but interarrival times depend only on the
/// step to summer time, which those zones share.
const NAMES: [(&str, i32); 21] = [
    ("Z UTC UT GMT WET", 0),
    ("BST WEST CET MEZ MET WAT", 60),
    ("CEST MESZ MEST EET SAST", 120),
    ("EEST MSK", 180),
    ("AWST HKT SGT", 480),
    ("JST KST", 540),
    ("ACST", 570),
    ("AEST", 600),
    ("ACDT", 630),
    ("AEDT", 660),
    ("NZST", 720),
    ("NZDT", 780),
    ("NDT", -150),
    ("ADT BRT", -180),
    ("NST", -210),
    ("EDT AST", -240),
    ("EST CDT", -300),
    ("CST MDT", -360),
    ("MST PDT", -420),
    ("PST AKDT", -480),
    ("AKST", -540),
];

pub struct Offset {
    /// Minutes ahead of UTC.
    pub minutes: i32,
    /// The bytes that it takes in the text.
    pub length: usize,
}

fn minutes_of(name: &str) -> Option<i32> {
    NAMES.iter().find_map(|&(names, minutes)| names.split(' ').any(|known| known == name).then_some(minutes))
}

/// The offset that `text` starts with, such as `Z`, ` EST`, ` -0700`, `+01:00` or ` GMT+1`.
pub fn starting(text: &str) -> Option<Offset> {
    let unspaced = text.strip_prefix(' ').unwrap_or(text);
    let (name, rest) = unspaced.split_at(unspaced.bytes().take_while(u8::is_ascii_alphabetic).count());
    let name_end = text.len() - rest.len();
    let named = if name == "z" && text.starts_with('z') { Some(0) } else { minutes_of(name) };
    let stands_apart = name.is_empty() && text.starts_with(' ');
    // Digits may stand alone, or follow a name for UTC.
    if (name.is_empty() || named == Some(0))
        && let Some(offset) = numeric_offset(rest, stands_apart)
    {
        return Some(Offset { length: name_end + offset.length, ..offset });
    }
    named.map(|minutes| Offset { minutes, length: name_end })
}

fn numeric_offset(text: &str, stands_apart: bool) -> Option<Offset> {
    let rest = text.strip_prefix(['+', '-'])?;
    let length = rest.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b':').count();
    let digits = rest[..length].trim_end_matches(':');
    let (hours, minutes) = match (digits.split_once(':'), digits.len()) {
        (Some(parts), _) => parts,
        (None, 4) => digits.split_at(2),
        // " -5" could be the next column.
        (None, 1 | 2) if !stands_apart || rest == digits => (digits, "0"),
        _ => return None,
    };
    let hours = hours.parse::<u8>().ok()?;
    let minutes = minutes.parse::<u8>().ok()?;
    let is_real_zone = hours <= 14 && [0, 30, 45].contains(&minutes);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    is_real_zone
        .then_some(Offset { minutes: sign * (60 * i32::from(hours) + i32::from(minutes)), length: 1 + digits.len() })
}

/// The zone of the tz database that `text` names, such as Europe/Paris.
pub fn of_place(text: &str) -> Option<jiff::tz::TimeZone> {
    let words = text.split(|symbol: char| !symbol.is_ascii_alphabetic() && !"/_-".contains(symbol));
    words.filter(|word| word.contains('/')).find_map(|word| jiff::tz::TimeZone::get(word).ok())
}
