//! What each character is to the tokenizer.
//!
//! The classes are whole blocks of code points, fixed here, and whatever is not listed is a
//! letter. Unicode's own properties grow with each version, so two releases that asked for
//! them would cut a new letter or emoji differently.

use super::unicode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Letter,
    /// A letter of a script that puts no spaces between words.
    Unspaced,
    Emoji,
    /// Half of a flag.
    RegionalIndicator,
    /// Spells a region after a black flag.
    Tag,
    /// Makes one emoji of two.
    Joiner,
    Accent,
    Invisible,
    /// A space or punctuation, with the ASCII character that stands for it.
    Separator(char),
}

/// The scripts without spaces that are cut in different ways.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::map) enum Script {
    Han,
    Katakana,
    Other,
}

/// Hands on the lower-case, decomposed characters that `typed` stands for.
pub(super) fn decompose(typed: char, mut emit: impl FnMut(char, Class)) {
    match typed {
        '\0'..='\x7f' => emit(typed.to_ascii_lowercase(), class(typed)),
        // These would decompose to an accent on a space, and to letters that join the word.
        '´' | '™' | '℠' => emit(typed, class(typed)),
        _ => unicode::fold(typed, |c| emit(c, class(c))),
    }
}

/// The plain spelling of a letter whose accent or ligature Unicode does not take apart.
pub(super) fn plain_letters(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'ø' => "o",
        'ł' => "l",
        'đ' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ς' => "σ",
        _ => return None,
    })
}

/// Whether people also write `base` without this accent. In other scripts it makes another word.
pub(super) fn accent_is_optional(base: char, accent: char) -> bool {
    let latin_or_greek = matches!(base, '\0'..='\u{24f}' | '\u{370}'..='\u{3ff}');
    latin_or_greek || (base, accent) == ('е', '\u{308}')
}

/// Folds case and width, and nothing else.
pub(in crate::map) fn fold_case(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut lower = String::with_capacity(text.len());
    for typed in text.chars() {
        unicode::fold(typed, |c| lower.push(if c == 'ς' { 'σ' } else { c }));
    }
    unicode::compose(&lower)
}

pub(in crate::map) fn is_dash(c: char) -> bool {
    class(c) == Class::Separator('-')
}

pub(in crate::map) fn is_emoji(c: char) -> bool {
    matches!(class(c), Class::Emoji | Class::RegionalIndicator)
}

pub(in crate::map) fn is_unspaced(c: char) -> bool {
    class(c) == Class::Unspaced
}

/// Whether this is a direction mark or the like, which comes along when text is pasted.
pub(in crate::map) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}'
            | '\u{34f}'
            | '\u{61c}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
            | '\u{e0100}'..='\u{e01ef}'
    )
}

pub(in crate::map) fn script(c: char) -> Script {
    match c {
        '\u{3005}'..='\u{3007}'
        | '\u{3400}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}'
        | '\u{20000}'..='\u{3ffff}' => Script::Han,
        '\u{30a1}'..='\u{30ff}' | '\u{31f0}'..='\u{31ff}' => Script::Katakana,
        _ => Script::Other,
    }
}

fn class(c: char) -> Class {
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' => Class::Letter,
        ' ' | '\t' | '\u{1680}' | '\u{200b}' => Class::Separator(' '),
        '\'' | '`' | '´' | '‘' | '’' | '‛' | '′' | '\u{2bc}' => Class::Separator('\''),
        '\u{58a}' | '\u{5be}' | '\u{2010}'..='\u{2013}' | '\u{2212}' => Class::Separator('-'),
        '\0'..='\x7f' => Class::Separator(c),
        '\u{200d}' => Class::Joiner,
        // The Arabic stretch, the keycap and the skin tones.
        '\u{640}' | '\u{20e3}' | '\u{1f3fb}'..='\u{1f3ff}' => Class::Invisible,
        _ if is_invisible(c) => Class::Invisible,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' => Class::Accent,
        '\u{1f1e6}'..='\u{1f1ff}' => Class::RegionalIndicator,
        '\u{e0020}'..='\u{e007f}' => Class::Tag,
        _ if is_punctuation(c) => Class::Separator('|'),
        '\u{2300}'..='\u{23ff}'
        | '\u{2600}'..='\u{27bf}'
        | '\u{2b00}'..='\u{2bff}'
        | '\u{1f000}'..='\u{1faff}'
        | '\u{1fc00}'..='\u{1fffd}' => Class::Emoji,
        // Thai, Lao, Myanmar, Khmer and Hiragana.
        '\u{e00}'..='\u{eff}'
        | '\u{1000}'..='\u{109f}'
        | '\u{1780}'..='\u{17ff}'
        | '\u{3041}'..='\u{309f}' => Class::Unspaced,
        _ if script(c) != Script::Other => Class::Unspaced,
        _ => Class::Letter,
    }
}

fn is_punctuation(c: char) -> bool {
    matches!(
        c,
        '\u{80}'..='\u{bf}' | '×' | '÷' | '™' | '℠'
            // Armenian, Arabic, Devanagari, Tibetan, Myanmar, Ethiopic and Khmer.
            | '\u{55c}'..='\u{55e}' | '\u{589}'
            | '\u{60c}' | '\u{61b}' | '\u{61f}' | '\u{6d4}'
            | '\u{964}' | '\u{965}' | '\u{f0d}' | '\u{104a}' | '\u{104b}'
            | '\u{1361}'..='\u{1368}' | '\u{17d4}' | '\u{17d5}'
            // General punctuation, currencies, arrows, mathematics, boxes and brackets.
            | '\u{2000}'..='\u{206f}' | '\u{20a0}'..='\u{20cf}' | '\u{2190}'..='\u{22ff}'
            | '\u{2500}'..='\u{25ff}' | '\u{2768}'..='\u{2775}' | '\u{27c0}'..='\u{27ff}'
            | '\u{2900}'..='\u{2aff}' | '\u{2e00}'..='\u{2e7f}'
            // Chinese and Japanese.
            | '\u{3000}'..='\u{3004}' | '\u{3008}'..='\u{3020}' | '\u{30a0}' | '\u{30fb}'
            | '\u{fffc}' | '\u{fffd}'
    )
}
