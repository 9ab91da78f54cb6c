//! One world as an SVG picture: a row for each party, and a column for each way to read the keys.

use nsum_support::colonies::{Cells, GRID, View, World};

pub fn draw(world: &World, views: &[View; 2]) -> String {
    let (width, height) = (4 * PITCH + MARGIN, 2 * (PITCH + LINE) + 2 * LINE);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="14">
<rect width="{width}" height="{height}" fill="white"/>
"#
    );
    let truth = world.truth();
    for (row, ((party, view), name)) in (0..).zip(world.parties.iter().zip(views).zip(["A", "B"])) {
        let panels = [
            ("the truth", &truth),
            ("raw candidates", &view.raw),
            ("the paper's rectangle filter", &view.squares),
            ("the support filter", &view.filtered),
        ];
        for (column, (title, named)) in (0..).zip(panels) {
            let (left, top) = (MARGIN + column * PITCH, (row + 1) * LINE + row * PITCH + 8);
            let layers = [
                &party.cells,
                &(named & &truth),
                &(named - &truth),
                &(&truth - named),
            ];
            let paths = layers
                .iter()
                .zip(LEGEND)
                .map(|(cells, (colour, _))| path(cells, colour));
            svg += &format!(
                r##"<g transform="translate({left} {top})"><text y="-8">{name}: {title}</text>
<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#999"/>
<g transform="scale({CELL})" shape-rendering="crispEdges">{}</g></g>
"##,
                paths.collect::<String>()
            );
        }
    }
    for (column, (colour, meaning)) in (0..).zip(LEGEND) {
        svg += &format!(
            r#"<g transform="translate({} {})"><rect y="-12" width="14" height="14" fill="{colour}"/><text x="20">{meaning}</text></g>
"#,
            MARGIN + column * PITCH,
            height - LINE
        );
    }
    svg + "</svg>\n"
}

fn path(cells: &Cells, colour: &str) -> String {
    let squares: String = cells
        .iter()
        .map(|(x, y)| format!("M{x} {y}h1v1h-1z"))
        .collect();
    format!(r#"<path fill="{colour}" d="{squares}"/>"#)
}

const LEGEND: [(&str, &str); 4] = [
    ("#dddddd", "own colonies"),
    ("#0072b2", "shared, and named"),
    ("#d55e00", "named, but not shared"),
    ("#f0c842", "shared, but missed"),
];

/// Sizes in pixels.
const CELL: u32 = 5;
const SIDE: u32 = GRID * CELL;
const MARGIN: u32 = 16;
const PITCH: u32 = SIDE + MARGIN;
const LINE: u32 = 20;
