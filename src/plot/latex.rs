//! Turns any text into ASCII that plain pdflatex can set, with no packages and only its standard fonts.
//!
//! Each table is one string of words separated by spaces, in pairs of a character and its LaTeX. That takes less room
//! in the WebAssembly program than an array of strings.

const MATHS: &str = r#"< < > > | | $ \$ α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta
    θ \theta ϑ \vartheta ι \iota κ \kappa λ \lambda μ \mu µ \mu ν \nu ξ \xi ο o π \pi ϖ \varpi ρ \rho ϱ \varrho σ \sigma
    ς \varsigma τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta ∆ \Delta Θ \Theta Λ \Lambda
    Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega − - ± \pm ∓ \mp × \times ÷ \div · \cdot ⋅ \cdot ∗ \ast ⁄ / ∕ /
    ≤ \le ≥ \ge ≠ \ne ≈ \approx ≃ \simeq ≅ \cong ≡ \equiv ∼ \sim ∝ \propto ≪ \ll ≫ \gg ∞ \infty ∑ \sum ∏ \prod ∫ \int
    √ \surd ∂ \partial ∇ \nabla ∈ \in ∉ \notin ⊂ \subset ⊆ \subseteq ⊃ \supset ⊇ \supseteq ∪ \cup ∩ \cap ∅ \emptyset
    ∀ \forall ∃ \exists ¬ \neg ∧ \wedge ∨ \vee ⊕ \oplus ⊗ \otimes ∘ \circ ∣ \mid ‖ \| ⌈ \lceil ⌉ \rceil ⌊ \lfloor
    ⌋ \rfloor ⟨ \langle ⟩ \rangle ‹ \langle › \rangle « \ll » \gg → \to ← \gets ↔ \leftrightarrow ↑ \uparrow
    ↓ \downarrow ⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow ↦ \mapsto ⋯ \cdots • \bullet † \dagger ‡ \ddagger
    § \mathsection ¶ \mathparagraph £ \mathsterling ℓ \ell ℕ \mathbf{N} ℤ \mathbf{Z} ℝ \mathbf{R} ½ \frac{1}{2}
    ⅓ \frac{1}{3} ⅔ \frac{2}{3} ¼ \frac{1}{4} ¾ \frac{3}{4} ‰ {}^{0}/_{00}"#;
const SUPERSCRIPTS: &str = r"⁰ 0 ¹ 1 ² 2 ³ 3 ⁴ 4 ⁵ 5 ⁶ 6 ⁷ 7 ⁸ 8 ⁹ 9 ⁺ + ⁻ - ⁼ = ⁽ ( ⁾ ) ⁱ i ʲ j ᵏ k ᵐ m ⁿ n ᵗ t ˣ x ᵀ T
    ª a º o ° \circ ′ \prime ″ \prime\prime ™ \mathrm{TM}";
const SUBSCRIPTS: &str = "₀ 0 ₁ 1 ₂ 2 ₃ 3 ₄ 4 ₅ 5 ₆ 6 ₇ 7 ₈ 8 ₉ 9 ₊ + ₋ - ₌ = ₍ ( ₎ ) ₐ a ₑ e ₕ h ᵢ i ⱼ j ₖ k ₗ l ₘ m
    ₙ n ₒ o ₚ p ᵣ r ₛ s ₜ t ᵤ u ᵥ v ₓ x";
/// TeX has no commands for the Greek capitals that look like Latin ones.
const TEXT: &str = r#"& \& % \% # \# _ \_ { \{ } \} \ \textbackslash{} ~ \textasciitilde{} ^ \textasciicircum{} " ''
    Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ‐ - ‑ - ‒ -- – -- — --- ― --- ‘ {`} ’ {'} ‚ , “ {``} ” {''} „ ,,
    … \ldots{} ¡ !` ¿ ?` ß \ss{} æ \ae{} Æ \AE{} œ \oe{} Œ \OE{} ø \o{} Ø \O{} ł \l{} Ł \L{} ı \i{} € EUR © (c) ® (R)"#;

struct Accent {
    /// The name of its command in text.
    command: char,
    combining_mark: char,
    /// Letters that carry it, and the same letters without it.
    letters: &'static str,
    bare: &'static str,
}

const fn accent(command: char, combining_mark: char, letters: &'static str, bare: &'static str) -> Accent {
    Accent { command, combining_mark, letters, bare }
}

const ACCENTS: [Accent; 13] = [
    accent('`', '\u{300}', "ÀÈÌÒÙàèìòù", "AEIOUaeiou"),
    accent('\'', '\u{301}', "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏάέήίόύώ", "AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩαεηιουω"),
    accent('^', '\u{302}', "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴŜŝŴŵŶŷ", "AEIOUaeiouCcGgHhJSsWwYy"),
    accent('~', '\u{303}', "ÃÑÕãñõĨĩŨũ", "ANOanoIiUu"),
    accent('=', '\u{304}', "ĀāĒēĪīŌōŪū", "AaEeIiOoUu"),
    accent('u', '\u{306}', "ĂăĔĕĞğĬĭŎŏŬŭ", "AaEeGgIiOoUu"),
    accent('.', '\u{307}', "ĊċĖėĠġİŻż", "CcEeGgIZz"),
    accent('"', '\u{308}', "ÄËÏÖÜäëïöüÿŸΪΫϊϋ", "AEIOUaeiouyYΙΥιυ"),
    accent('r', '\u{30a}', "ÅåŮů", "AaUu"),
    accent('H', '\u{30b}', "ŐőŰű", "OoUu"),
    accent('v', '\u{30c}', "ČčĎďĚěĽľŇňŘřŠšŤťŽž", "CcDdEeLlNnRrSsTtZz"),
    accent('c', '\u{327}', "ÇçĢģĶķĻļŅņŖŗŞşŢţȘșȚț", "CcGgKkLlNnRrSsTtSsTt"),
    // The standard fonts have no ogonek, and a cedilla is the nearest.
    accent('c', '\u{328}', "ĄąĘęĮįŲų", "AaEeIiUu"),
];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Text,
    Maths,
    Superscript,
    Subscript,
}

/// The LaTeX for one character, and the mode that it must be set in.
struct Piece {
    mode: Mode,
    latex: String,
}

fn look_up(table: &'static str, symbol: char) -> Option<&'static str> {
    let mut words = table.split_ascii_whitespace();
    loop {
        let character = words.next()?;
        let latex = words.next()?;
        if character.starts_with(symbol) {
            return Some(latex);
        }
    }
}

fn accented(command: char, Piece { mode, latex: letter }: Piece) -> Piece {
    if mode != Mode::Text {
        let name = match command {
            '^' => "hat",
            '=' => "bar",
            '~' => "tilde",
            '.' => "dot",
            '"' => "ddot",
            '`' => "grave",
            '\'' => "acute",
            'u' => "breve",
            'v' => "check",
            _ => "mathring",
        };
        return Piece { mode, latex: format!(r"\{name}{{{letter}}}") };
    }
    // An accent above an i replaces its dot, which a cedilla does not.
    let letter = if letter == "i" && command != 'c' { r"\i" } else { &letter };
    Piece { mode, latex: format!(r"\{command}{{{letter}}}") }
}

/// What cannot be set is shown by its code point, so that it is neither fatal nor lost.
fn piece(symbol: char) -> Piece {
    let in_text = |latex: String| Piece { mode: Mode::Text, latex };
    if symbol.is_ascii_alphanumeric() {
        return in_text(symbol.into());
    }
    if symbol.is_control() || symbol.is_whitespace() {
        return in_text(" ".into());
    }
    let tables =
        [(Mode::Text, TEXT), (Mode::Maths, MATHS), (Mode::Superscript, SUPERSCRIPTS), (Mode::Subscript, SUBSCRIPTS)];
    for (mode, table) in tables {
        if let Some(latex) = look_up(table, symbol) {
            return Piece { mode, latex: latex.into() };
        }
    }
    for accent in &ACCENTS {
        let mut pairs = accent.letters.chars().zip(accent.bare.chars());
        if let Some((_, bare)) = pairs.find(|&(letter, _)| letter == symbol) {
            return accented(accent.command, piece(bare));
        }
    }
    in_text(if symbol.is_ascii() { symbol.into() } else { format!("[U+{:04X}]", u32::from(symbol)) })
}

pub fn text(text: &str) -> String {
    let mut pieces = Vec::new();
    let mut follows_letter = false;
    for symbol in text.chars() {
        if follows_letter
            && let Some(accent) = ACCENTS.iter().find(|accent| accent.combining_mark == symbol)
            && let Some(letter) = pieces.pop()
        {
            pieces.push(accented(accent.command, letter));
        } else {
            pieces.push(piece(symbol));
        }
        follows_letter = symbol.is_alphabetic();
    }
    pieces.chunk_by(|a, b| a.mode == b.mode).map(joined).collect()
}

/// Joins pieces of one mode. In maths a space ends a command's name, and takes no room.
fn joined(pieces: &[Piece]) -> String {
    let words: Vec<&str> = pieces.iter().map(|piece| piece.latex.as_str()).collect();
    match pieces[0].mode {
        Mode::Text => words.concat(),
        Mode::Maths => format!("${}$", words.join(" ")),
        Mode::Superscript => format!("$^{{{}}}$", words.join(" ")),
        Mode::Subscript => format!("$_{{{}}}$", words.join(" ")),
    }
}

/// Comment lines. Their ASCII stays as it is, so that a link or a scenario can be copied from them.
pub fn comment(note: &str) -> String {
    /// TeX reads no line longer than its buffer.
    const LONGEST: usize = 5000;
    let write = |&symbol: &char| if symbol.is_ascii_graphic() { symbol.into() } else { text(&symbol.to_string()) };
    let symbols: Vec<char> = note.chars().collect();
    symbols.chunks(LONGEST).map(|line| format!("% {}\n", line.iter().map(write).collect::<String>())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    fn all_text(path: &Path) -> String {
        match path.read_dir() {
            Ok(entries) => entries.map(|entry| all_text(&entry.unwrap().path())).collect(),
            Err(_) => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
        }
    }

    #[test]
    fn every_character_of_the_models_and_examples_is_known() {
        let ours = ["www/content", "src/models"].map(|folder| all_text(folder.as_ref())).concat();
        assert!(ours.contains('β') && ours.contains('∑'));
        for symbol in
            ours.chars().filter(|symbol| !symbol.is_ascii()).chain('α'..='ω').chain('Α'..='Ρ').chain('Σ'..='Ω')
        {
            // After a letter, in case it is a combining mark.
            let set = text(&format!("x{symbol}"));
            assert!(set.is_ascii() && !set.contains("U+"), "{symbol} gives {set}");
        }
    }

    #[test]
    fn the_tables_are_in_step() {
        for pairs in [MATHS, SUPERSCRIPTS, SUBSCRIPTS, TEXT] {
            for pair in pairs.split_ascii_whitespace().collect::<Vec<_>>().chunks(2) {
                assert!(
                    matches!(pair, [character, set] if character.chars().count() == 1 && set.is_ascii()),
                    "{pair:?}"
                );
            }
        }
        for Accent { letters, bare, .. } in ACCENTS {
            assert_eq!(letters.chars().count(), bare.chars().count(), "{letters}");
        }
    }

    #[test]
    fn labels_keep_their_meaning() {
        for (label, set) in [
            ("β ≤ 10⁻¹²", r"$\beta$ $\le$ 10$^{- 1 2}$"),
            ("Erdős–Rényi, naïve", r#"Erd\H{o}s--R\'{e}nyi, na\"{\i}ve"#),
            ("e\u{301} λ\u{302}", r"\'{e} $\hat{\lambda}$"),
            ("\u{301}待🙂", "[U+0301][U+5F85][U+1F642]"),
        ] {
            assert_eq!(text(label), set);
        }
        assert_eq!(comment("{\"a_b\"}\nσ"), "% {\"a_b\"} $\\sigma$\n");
    }
}
