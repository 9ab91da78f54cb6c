//! The model-labelled interests of `tests/data/interests`.

/// A label, our interest and theirs.
pub fn pairs() -> impl Iterator<Item = [&'static str; 3]> {
    rows(include_str!("../../../tests/data/interests/pairs.tsv"))
}

/// An area of life and one of its interests. Those of different areas are unrelated.
pub fn areas() -> impl Iterator<Item = [&'static str; 2]> {
    rows(include_str!("../../../tests/data/interests/areas.tsv"))
}

fn rows<const N: usize>(table: &'static str) -> impl Iterator<Item = [&'static str; N]> {
    let lines = table.lines().filter(|line| !line.starts_with("# ")).skip(1);
    lines.map(|line| {
        Vec::from_iter(line.split('\t'))
            .try_into()
            .expect("each row is whole")
    })
}
