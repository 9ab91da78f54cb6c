"""Checks the stand-in's API folder against Apple's declarations of Core Bluetooth.

The objc2-core-bluetooth crate, which the desktop radio depends on, is generated from Apple's
headers. Every public declaration of the stand-in must have a twin there: in the same class, with
the same types and nullability or the same value, and with a selector that the Swift name shortens.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Member(NamedTuple):
    """A method, or a property's getter, with its types spelt as in Swift."""

    name: str
    parameters: tuple[str, ...]
    result: str


def main() -> int:
    apple = apple_source()
    api = sorted(Path(__file__).with_name("API").glob("*.swift"))
    results = [result for file in api for result in check(file.read_text(), apple)]
    failures = [name for name, found in results if not found]
    for name in failures:
        print(f"not in Apple's declarations: {name}", file=sys.stderr)
    print(f"signatures: {len(results) - len(failures)} passed, {len(failures)} failed")
    return 1 if failures or not results else 0


def apple_source() -> str:
    command = ["cargo", "metadata", "--locked", "--all-features", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    crate = next(each for each in packages if each["name"] == "objc2-core-bluetooth")
    files = Path(crate["manifest_path"]).parent.glob("src/generated/*.rs")
    return re.sub(r"//.*", "", "".join(file.read_text() for file in files))


def check(swift: str, apple: str) -> Iterator[tuple[str, bool]]:
    for name in re.findall(r"^public let (\w+)", swift, re.MULTILINE):
        yield name, f"pub static {name}:" in apple
    types = r"^public (class|protocol|struct|enum) (\w+)(?:: (\w+))?.*?\{(.*?)^\}"
    for kind, owner, parent, body in re.findall(types, swift, re.MULTILINE | re.DOTALL):
        if kind in ("struct", "enum"):
            yield from check_values(owner, body, apple)
            continue
        if kind == "class":
            declaration = rf"super\({parent}\b[^;]*pub struct {owner};"
            yield f"{owner}: {parent}", bool(re.search(declaration, apple))
        theirs = list(apple_members(owner, apple))
        for member in swift_members(owner, body):
            yield f"{owner}.{member}", any(is_twin(member, each) for each in theirs)


def check_values(owner: str, body: str, apple: str) -> Iterator[tuple[str, bool]]:
    block = re.search(
        rf"impl {owner}(?:: \w+)? \{{(.*?)^\}}", apple, re.MULTILINE | re.DOTALL
    )
    constants = re.findall(
        r"const (\w+)(?:: Self)? = (?:Self\()?(\w+)", block[1] if block else ""
    )
    theirs = {name.lower(): value for name, value in constants}
    for name, value in re.findall(r"(?:case|static let) (\w+) = \D*(\w+)", body):
        twin = theirs.get(name.lower())
        yield f"{owner}.{name}", twin is not None and int(twin, 0) == int(value, 0)


def swift_members(owner: str, body: str) -> Iterator[Member]:
    public = "" if owner.endswith("Delegate") else "public "
    properties = (
        r"^    public (?:weak |class |internal\(set\) )?(?:var|let) (\w+): ([^{=\n]+)"
    )
    for name, result in re.findall(properties, body, re.MULTILINE):
        yield Member(name, (), result.strip())
    methods = rf"^    {public}(?:func |(?=init))(\w+)\((.*?)\)(?: -> (\S+))?"
    for name, inside, result in re.findall(methods, body, re.MULTILINE | re.DOTALL):
        parameters = re.findall(r"(\w+)(?: \w+)?: (\[.*?\]\??|[\w.?]+)", inside)
        labels = ["" if label == "_" else label for label, _ in parameters]
        selector = f"{name} {':'.join(labels)}"
        types = tuple(kind for _, kind in parameters)
        yield Member(selector, types, "Self" if name == "init" else result)


def apple_members(owner: str, apple: str) -> Iterator[Member]:
    blocks = rf"^(?:impl {owner} \{{|    pub unsafe trait {owner}:)(.*?)^(?:\}}|\);)"
    methods = r"method\(([\w:]+)\).*?fn \w+\((.*?)\)(?:\s*-> (.*?))?;"
    for block in re.findall(blocks, apple, re.MULTILINE | re.DOTALL):
        for selector, inside, result in re.findall(methods, block, re.DOTALL):
            parameters = re.findall(r"(\w+): ([^,<]*(?:<[^:]*>)?)", inside)
            types = tuple(spell(kind) for name, kind in parameters if name != "this")
            if selector.startswith(owner.removeprefix("CB") + "With"):
                # Swift imports a factory method as an initializer.
                yield Member("init" + selector[len(owner) - 2 :], types, "Self")
            else:
                yield Member(selector, types, spell(result))


def spell(rust: str) -> str:
    """Spells a Rust binding's type as Swift imports it."""
    rust = rust.strip().lstrip("&")
    generic = re.fullmatch(r"(\w+)<(.*)>", rust)
    if not generic:
        return BRIDGED.get(rust, rust.removeprefix("dyn "))
    inner = ": ".join(spell(each) for each in generic[2].split(", ", 1))
    if generic[1] == "Option":
        return f"{spell(generic[2])}?"
    return f"[{inner}]" if generic[1] in ("NSArray", "NSDictionary") else inner


def is_twin(swift: Member, apple: Member) -> bool:
    """Swift drops the words of a selector that repeat a type, and keeps the rest in order."""
    if (swift.parameters, swift.result) != (apple.parameters, apple.result):
        return False
    pieces = zip(swift.name.split(":"), apple.name.split(":"), strict=False)
    return all(shortens(words(ours), words(theirs)) for ours, theirs in pieces)


def shortens(short: list[str], long: list[str]) -> bool:
    rest = iter(long)
    return short[:1] in ([], long[:1]) and all(word in rest for word in short)


def words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


BRIDGED = {
    "AnyObject": "Any",
    "CBATTError": "CBATTError.Code",
    "NSData": "Data",
    "NSError": "Error",
    "NSString": "String",
    "NSUInteger": "Int",
    "NSUUID": "UUID",
    "bool": "Bool",
}

if __name__ == "__main__":
    sys.exit(main())
