//! Splits an expression into numbers, names and signs, each with its place.

use crate::error::Result;
use crate::form::Node;
use crate::text::excerpt;

/// The first character, from 0, and the one after the last.
pub type Span = [u32; 2];

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Number(f64),
    Name(String),
    /// In its usual spelling.
    Sign(&'static str),
    End,
}

const LONGEST_NAME: usize = 40;
const WORDS: [&str; 3] = ["and", "or", "not"];

/// Each spelling with its usual one. A longer one comes before its beginning.
const SIGNS: [(&str, &str); 28] = [
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("<>", "!="),
    ("&&", "and"),
    ("||", "or"),
    ("**", "^"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("=", "=="),
    ("<", "<"),
    (">", ">"),
    ("!", "not"),
    ("&", "and"),
    ("|", "or"),
    ("+", "+"),
    ("-", "-"),
    ("−", "-"),
    ("*", "*"),
    ("×", "*"),
    ("·", "*"),
    ("/", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    (",", ","),
];

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

/// A raised digit is a power, and no part of a name.
fn continues_name(letter: char) -> bool {
    (letter.is_alphanumeric() && !"¹²³".contains(letter)) || letter == '_'
}

/// Refuses what could not be used in an expression.
pub fn check_name(name: &str, node: &Node) -> Result<()> {
    let fault = match name.chars().next() {
        None => "is empty. Give it a name, such as n or arrival".into(),
        Some(first)
            if !starts_name(first) || !name.chars().all(continues_name) || name.chars().count() > LONGEST_NAME =>
        {
            format!(
                "is \"{}\", but a name starts with a letter, and has only letters, digits and _, at most {LONGEST_NAME}",
                excerpt(name)
            )
        }
        _ if WORDS.contains(&name.to_lowercase().as_str()) => {
            format!("is \"{name}\", which has a meaning in expressions. Choose another")
        }
        _ => return Ok(()),
    };
    Err(node.error(fault))
}

/// A state's name as an expression holds it: in quotes, unless it is one word.
pub fn written(name: &str) -> String {
    let is_word = name.starts_with(starts_name) && name.chars().all(continues_name);
    let quote = if name.contains('"') { '\'' } else { '"' };
    if is_word && !WORDS.contains(&name.to_lowercase().as_str()) {
        name.into()
    } else {
        format!("{quote}{name}{quote}")
    }
}

/// The letters between the quotes that `letters` start with.
fn quoted(letters: &[char]) -> Option<&[char]> {
    let closing = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')].into_iter().find(|pair| pair.0 == letters[0])?.1;
    Some(&letters[1..][..letters[1..].iter().position(|&letter| letter == closing)?])
}

fn number_length(letters: &[char]) -> usize {
    let digits =
        |from: usize| letters[from.min(letters.len())..].iter().take_while(|letter| letter.is_ascii_digit()).count();
    let plain = letters.iter().take_while(|&&letter| letter.is_ascii_digit() || letter == '.').count();
    let exponent = plain + 1 + usize::from(matches!(letters.get(plain + 1), Some('-' | '+')));
    if matches!(letters.get(plain), Some('e' | 'E')) && digits(exponent) > 0 {
        exponent + digits(exponent)
    } else {
        plain
    }
}

/// Ends with [`Token::End`], or says what is wrong and where.
pub fn split(text: &str) -> std::result::Result<Vec<(Token, Span)>, (String, Span)> {
    let (letters, mut tokens, mut at) = (text.chars().collect::<Vec<_>>(), Vec::new(), 0);
    while let Some(&first) = letters.get(at) {
        let rest = &letters[at..];
        if let Some(name) = quoted(rest) {
            let end = at + name.len() + 2;
            tokens.push((Token::Name(name.iter().collect()), [at as u32, end as u32]));
            at = end;
            continue;
        }
        let sign = SIGNS.iter().find(|sign| sign.0.chars().eq(rest.iter().copied().take(sign.0.chars().count())));
        let length = match sign {
            _ if starts_name(first) => 1 + rest[1..].iter().take_while(|&&letter| continues_name(letter)).count(),
            Some(sign) => sign.0.chars().count(),
            None => number_length(rest).max(1),
        };
        let (word, span) = (rest[..length].iter().collect::<String>(), [at as u32, (at + length) as u32]);
        at += length;
        let token = match (sign, WORDS.iter().find(|own| word.eq_ignore_ascii_case(own))) {
            _ if first.is_whitespace() => continue,
            (Some(sign), _) => Token::Sign(sign.1),
            (_, Some(word)) => Token::Sign(word),
            _ if starts_name(first) => Token::Name(word),
            _ => Token::Number(word.parse().map_err(|_| {
                let advice = match first {
                    '%' => "Write 0.05 for 5%, and mod(a, b) for a remainder",
                    '²' | '³' => "Write a power as n^2",
                    '[' | ']' | '{' | '}' => "Use round brackets",
                    '?' | ':' => "Write a choice as if(test, a, b)",
                    _ => "An expression has numbers, names, + - * / ^, comparisons, and, or, not",
                };
                (format!("\"{word}\" cannot be read. {advice}"), span)
            })?),
        };
        tokens.push((token, span));
    }
    tokens.push((Token::End, [at as u32, at as u32 + 1]));
    Ok(tokens)
}
