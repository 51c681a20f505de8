"""Which character sets a table's cells apart."""

import re
from collections.abc import Collection

from optbench.formats.source import Source
from optbench.formats.tables.names import canonical
from optbench.formats.tables.numerals import is_numeric

COMMENTS = ("#", "%", "//")
TAG = re.compile(r"#[^\s#]")
"""The start of a label such as "#1" or "#python", or else of a comment with no space."""
NONE = "\x1f"
"""Stands for the delimiter of a table with one column."""
MAX_TITLE_ROWS = 30

_USUAL = ("\t", ";", ",", "|")
_NAMES = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "none": NONE}
_NUMBER = re.compile(r"[+\u2212-]?\d[\d.]*(?:,\d+)?(?:[eE][+-]?\d+)?")
_LOOKED_AT = 2000
"""Characters of each line."""


def named_delimiter(source: Source, given: str) -> str:
    """The character that an option or Excel's first line stands for."""
    delimiter = "\t" if given == "\\t" else _NAMES.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\n\r\0':
        raise source.error(f"a delimiter is one character or one of {', '.join(_NAMES)}")
    return delimiter


def detect_delimiter(
    source: Source, lines: list[str], names: Collection[str], decimal: str | None
) -> str:
    """The delimiter of a file's first lines. `names` are those that a header may use."""
    sample = _sample(lines)
    if told := _by_header(sample, names):
        return told
    everywhere = any(all(each in line for line in sample) for each in _USUAL)
    for delimiter in _USUAL:
        using = [line for line in sample if delimiter in line]
        above = sample[: len(sample) - len(using)]
        below_title = not any(delimiter in line for line in above)
        if not using or (everywhere and not below_title):
            continue
        titled = below_title and len(using) > 1 and len(above) <= MAX_TITLE_ROWS
        if 2 * len(using) < len(sample) and not (titled and not any(map(_only_numbers, above))):
            continue
        if delimiter == "," and _commas_are_decimal(source, sample, using, decimal):
            continue
        if delimiter == "\t" and _tabs_are_spaces(using):
            return " "
        return delimiter
    return " "


def _sample(lines: list[str]) -> list[str]:
    """The first lines of data, with a letter in place of each quoted text."""
    filled = [stripped for line in lines if (stripped := line.strip())]
    plain = [line for line in filled if not line.startswith(COMMENTS)]
    tagged = [line for line in filled if TAG.match(line)]
    if len(tagged) > len(plain) and not any(re.search(r"[\d\t;,|]", line) for line in plain):
        plain += tagged
    text = "\n".join(map(_clipped, (plain or filled)[:200]))
    # A quoted name is kept for the sake of the header.
    text = re.sub(r'(?<![^\s;,|])"([^"]*)"', lambda at: canonical(at[1]) or "q", text)
    return [line.partition(" # ")[0] for line in text.split("\n")]


def _clipped(line: str) -> str:
    if len(line) <= _LOOKED_AT:
        return line
    line = line[:_LOOKED_AT].rstrip(" ,+-eE")
    return line + '"' * (line.count('"') % 2)


def _only_numbers(line: str) -> bool:
    return all(map(_NUMBER.fullmatch, line.split()))


def _by_header(sample: list[str], names: Collection[str]) -> str | None:
    for at, line in enumerate(sample[:MAX_TITLE_ROWS]):
        below = sample[at + 1 :]
        delimiter = next((each for each in _USUAL if each in line), None)
        if delimiter is not None:
            known = {name for cell in line.split(delimiter) if (name := canonical(cell)) in names}
            if len(known) > 1 and below and delimiter in below[0]:
                return delimiter
            if re.search(r"\d", line):
                return None
        elif " " not in line.partition(" (")[0] and canonical(line) in names and below:
            return NONE if _one_column(below) else None
    return None


def _one_column(lines: list[str]) -> bool:
    """Whether the lines below a lone name are single cells, such as "2,5" or "New York"."""
    if all(is_numeric(line) and (line.count(",") < 2 or "." in line) for line in lines):
        return True
    if any(each in line for line in lines for each in _USUAL):
        return False
    return not all(is_numeric(line.split()[-1]) for line in lines if line.strip())


def _commas_are_decimal(
    source: Source, sample: list[str], using: list[str], decimal: str | None
) -> bool:
    """As they are in "1 2 0,5"; in "a b 0,5" they may be."""
    split = [line.split() for line in using]
    if 2 * sum(len(words) > 1 for words in split if _only_numbers(" ".join(words))) > len(split):
        return True
    if not all(_NUMBER.fullmatch(word) for words in split for word in words if "," in word):
        return False
    if decimal is not None:
        return decimal == ","
    widths = set(map(len, split))
    if len(widths) > 1 or widths == {1}:
        return False
    lacking = (line.split() for line in sample if "," not in line)
    if any(len(words) in widths and is_numeric(words[-1]) for words in lacking):
        return True
    doubt = f"{using[0]!r:.40} may be split at the comma or at spaces"
    if widths != {2}:
        raise source.error(f"{doubt}; give --delimiter comma or --delimiter space")
    source.notes.append(f"split at commas; {doubt}, and --delimiter chooses")
    return False


def _tabs_are_spaces(using: list[str]) -> bool:
    """As they are in "1 2<tab>5", but not in "1<tab>2<tab>1 250"."""
    cells = (cell.strip() for line in using for cell in line.split("\t"))
    return all(map(_only_numbers, using)) and any(" " in c and not is_numeric(c) for c in cells)
