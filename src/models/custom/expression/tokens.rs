//! The lexer: it splits an expression into numbers, names and symbols, and notes where each stands.

use crate::error::{Error, Result};
use crate::form::Node;
use crate::text::excerpt;

/// The index of the first character, counted from 0, and of the one after the last.
pub type Span = [u32; 2];

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Number(f64),
    Name(String),
    /// An operator, a bracket or a comma, in its canonical spelling.
    Symbol(&'static str),
    End,
}

/// The tokens of a text, the last of which is [`Token::End`], and the span of each.
#[derive(Default)]
pub struct Tokens {
    pub tokens: Vec<Token>,
    pub spans: Vec<Span>,
}

const LONGEST_NAME: usize = 40;
const KEYWORDS: [&str; 3] = ["and", "or", "not"];

/// Each accepted spelling with its canonical one. The first match wins, so "<=" must come before "<".
const SYMBOLS: [(&str, &str); 28] = [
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

/// A superscript digit is meant as a power, so it is no part of a name.
fn continues_name(letter: char) -> bool {
    (letter.is_alphanumeric() && !"¹²³".contains(letter)) || letter == '_'
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(continues_name)
}

fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name.to_lowercase().as_str())
}

/// Refuses a name that an expression could not use.
pub fn check_name(name: &str, node: &Node) -> Result<()> {
    if name.is_empty() {
        return Err(node.error("is empty. Give it a name, such as n or arrival"));
    }
    if !is_identifier(name) || name.chars().count() > LONGEST_NAME {
        return Err(node.error(format!(
            "is \"{}\", but a name starts with a letter, and has only letters, digits and _, at most {LONGEST_NAME}",
            excerpt(name)
        )));
    }
    if is_keyword(name) {
        return Err(node.error(format!("is \"{name}\", which has a meaning in expressions. Choose another")));
    }
    Ok(())
}

/// A state's name as an expression must write it: in quotes, unless it is an identifier.
pub fn quoted_if_needed(name: &str) -> String {
    if is_identifier(name) && !is_keyword(name) {
        return name.into();
    }
    let quote = if name.contains('"') { '\'' } else { '"' };
    format!("{quote}{name}{quote}")
}

/// The letters between the quotes, if `letters` start with a quote that is closed.
fn quoted(letters: &[char]) -> Option<&[char]> {
    let (opening, rest) = letters.split_first()?;
    let closing = match opening {
        '"' | '\'' => *opening,
        '“' => '”',
        '‘' => '’',
        _ => return None,
    };
    let length = rest.iter().position(|&letter| letter == closing)?;
    Some(&rest[..length])
}

/// The length of the number that `letters` start with, exponent included.
fn number_length(letters: &[char]) -> usize {
    let mantissa = letters.iter().take_while(|&&letter| letter.is_ascii_digit() || letter == '.').count();
    if !matches!(letters.get(mantissa), Some('e' | 'E')) {
        return mantissa;
    }
    let has_sign = matches!(letters.get(mantissa + 1), Some('-' | '+'));
    let exponent_start = mantissa + 1 + usize::from(has_sign);
    let exponent_digits = letters[exponent_start..].iter().take_while(|letter| letter.is_ascii_digit()).count();
    if exponent_digits > 0 { exponent_start + exponent_digits } else { mantissa }
}

/// The quoted name, word or symbol that `letters` start with, and its length.
fn name_or_symbol(letters: &[char]) -> Option<(Token, usize)> {
    if let Some(name) = quoted(letters) {
        return Some((Token::Name(name.iter().collect()), name.len() + 2));
    }
    if starts_name(letters[0]) {
        let length = 1 + letters[1..].iter().take_while(|&&letter| continues_name(letter)).count();
        let word: String = letters[..length].iter().collect();
        let keyword = KEYWORDS.iter().find(|keyword| word.eq_ignore_ascii_case(keyword));
        return Some((keyword.map_or(Token::Name(word), |keyword| Token::Symbol(keyword)), length));
    }
    SYMBOLS.iter().find_map(|(spelling, canonical)| {
        let length = spelling.chars().count();
        let is_match = spelling.chars().eq(letters.iter().copied().take(length));
        is_match.then_some((Token::Symbol(canonical), length))
    })
}

fn unreadable(word: &str) -> String {
    let advice = match word.chars().next() {
        Some('%') => "Write 0.05 for 5%, and mod(a, b) for a remainder",
        Some('²' | '³') => "Write a power as n^2",
        Some('[' | ']' | '{' | '}') => "Use round brackets",
        Some('?' | ':') => "Write a choice as if(test, a, b)",
        _ => "An expression has numbers, names, + - * / ^, comparisons, and, or, not",
    };
    format!("\"{word}\" cannot be read. {advice}")
}

fn span(start: usize, length: usize) -> Span {
    [start as u32, (start + length) as u32]
}

/// Splits `text`, which stands at `node`.
pub fn split(text: &str, node: &Node) -> Result<Tokens> {
    let letters: Vec<char> = text.chars().collect();
    let mut found = Tokens::default();
    let mut at = 0;
    while at < letters.len() {
        let rest = &letters[at..];
        if rest[0].is_whitespace() {
            at += 1;
            continue;
        }
        let (token, length) = match name_or_symbol(rest) {
            Some(token_and_length) => token_and_length,
            None => {
                // A stray character counts as a number of length 1, which then fails to parse.
                let length = number_length(rest).max(1);
                let word: String = rest[..length].iter().collect();
                let error = |_| Error { span: Some(span(at, length)), ..node.error(unreadable(&word)) };
                (Token::Number(word.parse().map_err(error)?), length)
            }
        };
        found.tokens.push(token);
        found.spans.push(span(at, length));
        at += length;
    }
    found.tokens.push(Token::End);
    found.spans.push(span(at, 1));
    Ok(found)
}
