//! The zone that follows a clock.

/// Minutes ahead of UTC. Where a name has several meanings, only its step to summer time matters, and they share that.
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

/// The offset in minutes that `text` starts with, and its length. Takes `Z`, ` EST`, ` -0700`, `+01:00` and ` GMT+1`.
pub fn starting(text: &str) -> Option<(i32, usize)> {
    let rest = text.strip_prefix(' ').unwrap_or(text);
    let (name, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
    let named = NAMES.iter().find(|entry| entry.0.split(' ').any(|own| own == name)).map(|entry| entry.1);
    let named = named.or((text.starts_with('z') && name == "z").then_some(0));
    let is_spaced = name.is_empty() && text.starts_with(' ');
    match (name.is_empty() || named == Some(0)).then(|| offset(rest, is_spaced)).flatten() {
        Some((minutes, length)) => Some((minutes, text.len() - rest.len() + length)),
        None => named.map(|minutes| (minutes, text.len() - rest.len())),
    }
}

fn offset(text: &str, is_spaced: bool) -> Option<(i32, usize)> {
    let rest = text.strip_prefix(['+', '-'])?;
    let digits =
        rest[..rest.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b':').count()].trim_end_matches(':');
    let (hours, minutes) = match (digits.split_once(':'), digits.len()) {
        (Some(parts), _) => parts,
        (None, 4) => digits.split_at(2),
        // " -5" could be the next column.
        (None, 1 | 2) if !is_spaced || rest == digits => (digits, "0"),
        _ => return None,
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let total = 60 * i32::from(hours) + i32::from(minutes);
    (hours <= 14 && [0, 30, 45].contains(&minutes))
        .then_some((if text.starts_with('-') { -total } else { total }, 1 + digits.len()))
}

/// The zone of the tz database that `text` names, such as Europe/Paris.
pub fn of_place(text: &str) -> Option<jiff::tz::TimeZone> {
    let words = text.split(|symbol: char| !symbol.is_ascii_alphabetic() && !"/_-".contains(symbol));
    words.filter(|word| word.contains('/')).find_map(|word| jiff::tz::TimeZone::get(word).ok())
}
