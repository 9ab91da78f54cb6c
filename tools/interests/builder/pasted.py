"""What a spreadsheet, a page or a chat leaves in a line of a word list."""

import csv
import html
import re
import unicodedata

COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[mK]")
TAG = re.compile(
    r"</?(?:a|b|br|em|i|li|ol|p|span|strong|ul)\b[^<>]*>|\*\*", re.IGNORECASE
)
ENTITY = re.compile(r"&#?\w+;")
MARKER = re.compile(r"^(?:[-*–•◦▪]|\d{1,3}[.)])\s+")
REMARK = re.compile(r'```.*|"?sep=.?"?|[-=_*]{3,}|#+ .*|[\s,;"]*')
OTHER_SEPARATOR = re.compile(r"[\t;|•、，；]| · |#\w.*\s#\w")
COLUMN_NAME = re.compile(
    r"(?:interest|hobby|hobbie|topic|tag|keyword|word|name)s?", re.IGNORECASE
)


def plain(line: str) -> str:
    """The line as it was meant, which is empty if it lists nothing."""
    line = TAG.sub("", COLOUR_CODE.sub("", line))
    line = ENTITY.sub(lambda entity: html.unescape(entity[0]), line)
    line = unicodedata.normalize("NFC", line).strip().strip(";").strip()
    return "" if REMARK.fullmatch(line) else MARKER.sub("", line)


def unwrapped(line: str) -> str:
    """Without the quotes that a spreadsheet puts round a whole group or field."""
    whole = re.fullmatch(r'"(\[[^"]*\]|[^"]*:[^"]*)",*', line)
    return whole[1] if whole else line.rstrip(",")


def cells(text: str) -> list[str]:
    """Cuts at the commas that no quotes enclose."""
    row = next(csv.reader([text], skipinitialspace=True), [])
    return [cell for cell in row if cell.strip()]
