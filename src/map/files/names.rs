//! The words that head a column, label a number or stand for a missing value.

use crate::map::text;

/// As "Hobbies", "My interests" or "Phone 2" does.
pub(super) fn is_column_name(name: &str) -> bool {
    let words = words(name);
    let mut nouns = words
        .iter()
        .filter(|word| !has(QUALIFIERS, word))
        .peekable();
    nouns.peek().is_some()
        && nouns.all(|word| has(SUBJECTS, word) || has(FIELDS, word) || has(CHANNELS, word))
}

/// Whether words before a colon announce a list, as "Things I like" does.
pub(super) fn announces_list(label: &str) -> bool {
    words(label).iter().any(|word| has(SUBJECTS, word)) || is_column_name(label)
}

/// Whether a column of this name holds phone numbers or e-mail addresses.
pub(super) fn is_contact_column(name: &str) -> bool {
    let words = words(name);
    let has_stem = |stems: &str| {
        let mut stems = stems.split(' ');
        stems.any(|stem| words.iter().any(|word| word.contains(&text::key(stem))))
    };
    let is_channel =
        words.iter().any(|word| word != "e" && has(CHANNELS, word)) || has_stem(CHANNEL_STEMS);
    is_channel && !has_stem(DESCRIBING_STEMS)
}

/// As "Mobile" or "work e-mail" beside a number or an address.
pub(super) fn is_contact_label(label: &str) -> bool {
    let words = words(label);
    !words.is_empty()
        && words
            .iter()
            .all(|word| has(CHANNELS, word) || has(PLACES, word))
}

/// As "Club list" or "Table 1" is.
pub(super) fn is_title(line: &str) -> bool {
    words(line)
        .iter()
        .any(|word| has("export list report sheet table", word))
}

pub(super) fn is_total(cell: &str) -> bool {
    matches!(
        &words(cell).join(" ")[..],
        "total" | "totals" | "grand total" | "sum" | "summe" | "gesamt" | "totale"
    )
}

/// What programs and people write in a cell that has no value.
pub(super) fn is_placeholder(cell: &str) -> bool {
    let is_mark = cell.chars().all(|c| "-–—?.".contains(c));
    is_mark
        || PLACEHOLDERS
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

/// What a spreadsheet shows in place of a value that it took for a formula, or had no room for.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let name = cell
        .strip_prefix('#')
        .and_then(|cell| cell.strip_suffix(['!', '?']));
    let code = cell
        .strip_prefix("Err:")
        .and_then(|code| code.parse::<u16>().ok());
    name.is_some_and(|name| has(ERRORS, name.trim_start_matches(['¡', '¿'])))
        || code.is_some_and(|code| (500..600).contains(&code))
        || cell.len() >= 4 && cell.bytes().all(|byte| byte == b'#')
}

/// Folded, and without numbers. A long text is no name, and has none.
fn words(name: &str) -> Vec<String> {
    if name.len() > MAX_NAME_BYTES {
        return Vec::new();
    }
    let key = text::key(name);
    let words = key
        .split(' ')
        .map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

const MAX_NAME_BYTES: usize = 120;

// The words below are folded as `text::key` folds them, and are model-written.

const SUBJECTS: &str = "activities activity categories category favorites favourites genre genres \
    hashtag hashtags hobbies hobby hobbys interest interests item items keyword keywords likes \
    passions pastime pastimes skill skills tag tags topic topics interesse interessen themen \
    interet interets loisirs aficion aficiones interes intereses interesses interessi \
    интересы хобби увлечения 趣味 兴趣 爱好 興趣 취미 관심사";
const FIELDS: &str = "address addresses answer column contact contacts id ids label name names \
    note notes number numbers response subject term terms title username value values word words \
    adresse nom nombre nome numero nummer имя номер";
const QUALIFIERS: &str = "my your our favorite favourite main primary member user customer first \
    last full of and home work business meine mes mis";
const CHANNELS: &str = "e mail email emails phone phones telephone tel mobile mob cell cellphone \
    fax pager callback isdn telex whatsapp iphone landline telefon handy mobil telefono movil \
    celular cellulare telefone portable courriel correo posta телефон тел почта почты 電話 电话 手机 携帯";
const PLACES: &str = "home work office business main other personal private number no m t privat";

/// Parts of the names that Outlook gives its columns in the larger languages.
const CHANNEL_STEMS: &str = "telefo telephon mobil messagerie mailadres telecopie \
    телефон факс 電話 电话 メール 邮件 郵件 전화 메일";
/// These columns describe a number or an address, and hold none.
const DESCRIBING_STEMS: &str = "typ tipo label display angezeigt affich mostrar visualizz \
    exibic weergave тип кратк 種類 表示 类型 显示";

const PLACEHOLDERS: [&str; 12] = [
    "n/a", "#n/a", "na", "<na>", "nan", "null", "\\n", "none", "nil", "unknown", "(blank)", "#nv",
];
const ERRORS: &str = "NAME ERROR VALUE REF NUM NULL DIV/0 SPILL WERT BEZUG ZAHL NOM VALEUR \
    NOMBRE VALOR NOME NAAM ИМЯ ЗНАЧ";
