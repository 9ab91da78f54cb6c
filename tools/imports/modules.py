"""Reads the modules of a Rust crate, and finds the file that defines each name that they use.

Code under `#[cfg(test)]` is left out: a test may use anything.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

Name = tuple[str, ...]
"""A Rust path, such as `("super", "set", "KeySet")`."""

PARSER = Parser(Language(tree_sitter_rust.language()))
SEGMENTS = {"identifier", "type_identifier", "crate", "super", "self"}
SCOPED = {"scoped_identifier", "scoped_type_identifier"}


class UnreadableError(Exception):
    """Source whose imports cannot be told."""


@dataclass(frozen=True)
class Use:
    """A name that one file takes from another."""

    source: Path
    target: Path
    line: int
    name: str


@dataclass(eq=False)
class Module:
    """A file, or a `mod` block in one."""

    file: Path
    folder: Path
    """Where the files of its child modules lie."""
    parent: "Module | None"
    children: dict[str, "Module"] = field(default_factory=dict)
    items: set[str] = field(default_factory=set)
    imports: dict[str, list[Name]] = field(default_factory=dict)
    """One name may have several origins, each under its own `cfg`."""
    globs: list[Name] = field(default_factory=list)
    mentions: list[tuple[Name, int]] = field(default_factory=list)
    """With their lines. A re-export is no mention: it only passes a name on."""


def uses_in_crate(root: Path) -> Iterator[Use]:
    """Every use of one file by another, in the crate that starts at `root`."""
    waiting = [read_file(root, root.parent, None)]
    while waiting:
        module = waiting.pop()
        waiting.extend(module.children.values())
        for name, line in module.mentions:
            for origin, is_item in resolve(module, name):
                if is_item and origin.file != module.file:
                    yield Use(module.file, origin.file, line, "::".join(name))


def resolve(
    module: Module, name: Name, visiting: frozenset[tuple[Module, str]] = frozenset()
) -> Iterator[tuple[Module, bool]]:
    """The module that defines the item `name` (true), or that is named by it (false).

    A local variable, or a name from another crate, gives nothing.
    """
    if not name:
        yield module, False
        return
    first, rest = name[0], name[1:]
    if first == "self":
        yield from resolve(module, rest, visiting)
    elif first in ("super", "crate") and module.parent:
        yield from resolve(module.parent, rest if first == "super" else name, visiting)
    elif first == "crate":
        yield from resolve(module, rest, visiting)
    elif (module, first) not in visiting:
        found = look_up(module, first, visiting | {(module, first)})
        # A function may share its name with a module. A path that goes on means the module.
        modules = [(origin, is_item) for origin, is_item in found if not is_item]
        for origin, is_item in modules if modules and rest else found:
            yield from [(origin, True)] if is_item else resolve(origin, rest, visiting)


def look_up(
    module: Module, word: str, visiting: frozenset[tuple[Module, str]]
) -> list[tuple[Module, bool]]:
    found = [(module.children[word], False)] if word in module.children else []
    if word in module.items:
        found.append((module, True))
    for origin in module.imports.get(word, []):
        found.extend(resolve(module, origin, visiting))
    if found or word in module.imports:
        return found
    # The start of a glob's own path may be another crate, which no glob here can provide.
    globs = (
        glob for glob in module.globs if all(glob[0] != other for _, other in visiting)
    )
    return [
        origin for glob in globs for origin in resolve(module, (*glob, word), visiting)
    ]


def read_file(file: Path, folder: Path, parent: Module | None) -> Module:
    tree = PARSER.parse(file.read_bytes()).root_node
    if tree.has_error:
        raise UnreadableError(f"{file} does not parse")
    return read_items(Module(file, folder, parent), tree)


def read_items(module: Module, body: Node) -> Module:
    for item, attributes in without_tests(body):
        name = item.child_by_field_name("name")
        if name and item.type == "mod_item":
            module.children[text(name)] = read_child(
                module, text(name), item, attributes
            )
            continue
        if name:
            module.items.add(text(name))
        read_code(module, item)
    return module


def read_child(parent: Module, name: str, item: Node, attributes: list[str]) -> Module:
    folder = parent.folder / name
    if body := item.child_by_field_name("body"):
        return read_items(Module(parent.file, folder, parent), body)
    for attribute in attributes:
        if attribute.startswith('#[path="'):
            file = parent.file.parent / attribute.split('"')[1]
            return read_file(file, file.parent, parent)
    for file in (folder.with_suffix(".rs"), folder / "mod.rs"):
        if file.exists():
            return read_file(file, folder, parent)
    raise UnreadableError(f"{parent.file} has a module {name} with no file")


def read_code(module: Module, node: Node) -> None:
    line = node.start_point.row + 1
    if argument := node.type == "use_declaration" and node.child_by_field_name(
        "argument"
    ):
        is_re_export = node.children[0].type == "visibility_modifier"
        for name, alias in imported(argument, ()):
            if alias == "*":
                module.globs.append(name)
                continue
            module.imports.setdefault(alias, []).append(name)
            if not is_re_export:
                module.mentions.append((name, line))
    elif node.type == "token_tree":
        read_tokens(module, node)
    elif name := path_of(node):
        module.mentions.append((name, line))
    elif node.type != "visibility_modifier":
        # What a node declares, or picks out of a type, is not looked up in the module.
        own_name = (
            node.child_by_field_name("name")
            if node.type != "struct_expression"
            else None
        )
        for child, _ in without_tests(node):
            if child != own_name:
                read_code(module, child)


def read_tokens(module: Module, tree: Node) -> None:
    """The arguments of a macro are not parsed, so paths are put together from their tokens."""
    name: Name = ()
    last = ""
    for token in tree.children:
        if token.type in SEGMENTS and last != "." and (name or last != "::"):
            name = (*name, text(token)) if last == "::" else (text(token),)
            module.mentions.append((name, token.start_point.row + 1))
        elif token.type != "::":
            name = ()
        if token.type == "token_tree":
            read_tokens(module, token)
        last = token.type


def imported(node: Node, prefix: Name) -> Iterator[tuple[Name, str]]:
    """Each path in a `use`, with the name that it gets. That of a glob is `*`."""
    parts = node.named_children
    if node.type == "use_list":
        for part in parts:
            yield from imported(part, prefix)
    elif node.type == "scoped_use_list":
        yield from imported(parts[-1], prefix + path_of(parts[0]))
    elif node.type == "use_wildcard":
        yield prefix + (path_of(parts[0]) if parts else ()), "*"
    elif node.type == "use_as_clause":
        yield prefix + path_of(parts[0]), text(parts[1])
    elif node.type == "self":
        yield prefix, prefix[-1]
    elif name := path_of(node):
        yield prefix + name, name[-1]


def path_of(node: Node) -> Name:
    """Empty unless the node is a path of plain words."""
    if node.type in SEGMENTS:
        return (text(node),)
    if node.type not in SCOPED:
        return ()
    parts = [path_of(part) for part in node.named_children]
    return sum(parts, ()) if all(parts) else ()


def without_tests(node: Node) -> Iterator[tuple[Node, list[str]]]:
    """The children of a node, each with its attributes."""
    attributes: list[str] = []
    for child in node.named_children:
        if child.type == "attribute_item":
            attributes.append("".join(text(child).split()))
        elif not child.is_extra:
            if not any(
                each.startswith(("#[cfg(test)", "#[cfg(all(test,"))
                for each in attributes
            ):
                yield child, attributes
            attributes = []


def text(node: Node) -> str:
    return (node.text or b"").decode()
