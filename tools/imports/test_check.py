"""The check finds a circle however it is written, and sees none where there is none."""

import contextlib
import tempfile
import unittest
from pathlib import Path

from check import faults
from modules import UnreadableError

TABLE = "| module | job |\n|---|---|\n| `a`, `b` | the `c` of it |\n| `c` | |\n"
LIBRARY = "mod a; mod b; pub use b::B as Renamed;"


def check(**sources: str) -> list[str]:
    """Takes the files under `src` by name, with `__` for a slash."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("ARCHITECTURE.md").write_text(TABLE)
        for name, source in sources.items():
            file = Path("src", name.replace("__", "/") + ".rs")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(source)
        return [fault.splitlines()[0] for fault in faults()]


class CheckTest(unittest.TestCase):
    def test_every_way_to_name_an_item_closes_a_circle(self) -> None:
        for way in (
            "use super::b::B;",
            "use crate::{b::{self, B as Other}};",
            "use crate::Renamed;",
            "use crate::b; fn f() { b::make(); }",
            "use crate::b::*; fn f() -> B { todo!() }",
            "use super::*; fn f() { Renamed {}; }",
            "pub use crate::b::B; fn f(_: Vec<B>) {}",
            "fn f() { <crate::b::B>::new(); }",
            "fn f() { use crate::b::make; }",
            'fn f() { println!("{}", [super::b::make()]); }',
            "mod inner { impl super::super::b::B {} }",
            "#[cfg(any(test, fuzzing))] use crate::b::B;",
        ):
            with self.subTest(way):
                b = "use crate::a::A; pub struct B; pub fn make() {}"
                found = check(lib=LIBRARY, a=f"pub struct A; {way}", b=b)
                self.assertEqual(found[0], "2 files import each other in a circle:")

    def test_tests_comments_and_re_exports_close_none(self) -> None:
        for way in (
            "#[cfg(test)] mod tests { use crate::b::B; }",
            "impl A { #[cfg(test)] fn f(_: crate::b::B) {} }",
            '/// [`crate::b::B`]\nconst TEXT: &str = "crate::b::B";',
            "pub use crate::b::B; enum E { B } fn f() { E::B; dbg!(E::B); }",
            "use std::io::*; use rand::prelude::*; fn f(_: B) {}",
        ):
            with self.subTest(way):
                b = "use crate::a::A; pub struct B;"
                self.assertEqual(check(lib=LIBRARY, a=f"pub struct A; {way}", b=b), [])

    def test_a_folder_s_own_file_and_a_program_s_files_are_checked(self) -> None:
        parent, child = "mod x; struct A(x::X);", "use super::A; pub struct X;"
        self.assertEqual(len(check(lib="mod a;", a__mod=parent, a__x=child)), 1)
        self.assertEqual(len(check(lib="", bin__p__main=parent, bin__p__x=child)), 1)

    def test_a_module_is_not_taken_for_a_function_of_its_name(self) -> None:
        parent, child = "mod x; mod y; fn x(_: y::Y) {}", "pub struct Y(super::x::X);"
        self.assertEqual(
            check(lib="mod a;", a__mod=parent, a__x="pub struct X;", a__y=child), []
        )

    def test_a_module_may_not_use_a_later_one(self) -> None:
        found = check(lib="mod b; mod c;", b="use crate::c::C;", c="pub struct C;")
        self.assertEqual(len(found), 1)
        self.assertIn("`b` comes before `c`", found[0])

    def test_a_module_must_be_in_the_table(self) -> None:
        found = check(lib="mod a; mod d;", a="pub struct A;", d="use crate::a::A;")
        self.assertEqual(found, ["the table of modules in ARCHITECTURE.md lacks `d`"])

    def test_source_that_cannot_be_read_is_not_passed_over(self) -> None:
        for source in ("mod missing;", "fn broken( {"):
            with self.subTest(source), self.assertRaises(UnreadableError):
                check(lib=source)
