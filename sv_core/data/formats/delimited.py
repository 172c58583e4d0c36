"""From text to a grid: finding the delimiter, and splitting by it."""

import csv
import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np

from ...errors import DataError
from ..cells.date_shapes import clock_shape, date_shape
from ..cells.grid import Grid
from ..cells.numbers import is_number
from ..cells.shapes import sample_rows, shape_of
from ..cells.sheet import SEPARATOR, check_size
from ..cells.vocabulary import month_number, says
from ..limits import MAX_LINE_LENGTH
from ..wording import quoted

_WIDE_GAPS = "  "
_NO_DELIMITER = SEPARATOR
# Of two that do equally well, the earlier is less likely to stand inside a cell.
_DELIMITERS = ("\t", ";", "|", ",", "，", _WIDE_GAPS, " ", _NO_DELIMITER)
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_LETTER = re.compile(r"[^\W\d]")
_COMMA_IN_DATE = re.compile(r"^([A-Za-z]{3,9}\.? \d\d?),(?= \d{4},)", re.MULTILINE)  # Jan 5, 2015,12.5
_TWO_INTEGERS = re.compile(r"-?\d+([, ])(\d+)")
_ENOUGH_FOR_A_ZERO = 80
_SINGLE_SPACE = re.compile(r"\S \S")


def text_grid(text: str, notes: list[str]) -> Grid:
    """Split text into rows and cells. Adds to the notes where it could be split another way."""
    for mark, replacement in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), (SEPARATOR, " ")):
        if mark[0] in text:
            text = text.replace(mark, replacement)
    text = text.strip("\x00\x1a\n").replace("\x00", "\ufffd")
    check_size(lines=text.count("\n"))
    _check_line_lengths(text)
    sample = _sample_lines(text)
    if sum(line.endswith(";") and ";" not in line.rstrip(";") for line in sample) > 0.8 * len(sample):
        # A spreadsheet that took each line for one cell has added empty ones.
        text = _joined([line.rstrip(";")] for line in _lines(text))
        sample = _sample_lines(text)
    if sum(bool(_COMMA_IN_DATE.match(line)) for line in sample) > len(sample) / 2:
        text = _COMMA_IN_DATE.sub(r"\1", text)
        sample = _sample_lines(text)
    delimiter = _delimiter(sample)
    if delimiter == _NO_DELIMITER and sum(line.startswith('"') for line in sample) > len(sample) / 2:
        # A spreadsheet that took each line for one cell has quoted it whole.
        text = _joined(_quoted_rows(text, _NO_DELIMITER))
        sample = _sample_lines(text)
        delimiter = _delimiter(sample)
    if delimiter == _NO_DELIMITER:
        delimiter = _within_or_between_numbers(text, sample, notes)
    if delimiter in (" ", _WIDE_GAPS):
        return Grid(_joined(map(_aligned_splitter(sample, delimiter), _lines(text))), " ")
    check_size(cells=text.count(delimiter))
    if '"' in text:
        return Grid(_joined(_quoted_rows(text, delimiter)), delimiter)
    return Grid(text.replace(delimiter, SEPARATOR), delimiter)


def _check_line_lengths(text: str) -> None:
    start = 0
    while len(text) - start > MAX_LINE_LENGTH:
        end = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1)
        if end < 0:
            raise DataError(
                f"A line of the file is longer than {MAX_LINE_LENGTH:,} characters, which is the limit. "
                "Export the series as a table with one row a day."
            )
        start = end + 1


def _lines(text: str) -> Iterator[str]:
    """The lines, without holding them all at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _sample_lines(text: str) -> list[str]:
    if len(text) < 20_000:
        lines = [line for line in text.split("\n") if line.strip()]
        return [lines[at] for at in sample_rows(np.arange(len(lines)), 8, 12)]
    starts = [0, *(text.find("\n", len(text) * part // 12) + 1 for part in range(1, 12))]
    pieces = [text[start : start + 3_000].split("\n") for start in starts]
    return [line for piece in pieces for line in (piece[:-1] or piece)[:8] if line.strip()]


def _joined(rows: Iterable[list[str]]) -> str:
    lines, pieces, cells = map(SEPARATOR.join, rows), [], 0
    while batch := list(islice(lines, 500)):
        pieces.append("\n".join(batch))
        cells += pieces[-1].count(SEPARATOR)
        check_size(cells=cells)
    return "\n".join(pieces)


def _quoted_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    try:
        yield from csv.reader(_balanced(_lines(text)), delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        raise DataError(
            "A quotation mark in the file is never closed, or a cell is far too long. Export the file again."
        ) from None


def _balanced(lines: Iterator[str]) -> Iterator[str]:
    """Join the lines of a quoted cell, and drop a stray quote before it swallows the rows below."""
    waiting: list[str] = []
    for line in lines:
        odd = line.count('"') % 2
        if not (odd or waiting):
            yield line
        elif waiting and (len(waiting) > 30 or _looks_like_data(line, odd)):
            yield from (waiting[0].replace('"', ""), *waiting[1:])
            waiting = [line] if odd else []
            yield from () if odd else (line,)
        elif waiting and odd:
            yield " ".join([*waiting, line])
            waiting = []
        else:
            waiting.append(line)
    yield from (line.replace('"', "") for line in waiting)


def _looks_like_data(line: str, odd: int) -> bool:
    closes_a_quote = odd and line.rstrip().endswith('"') and not line.startswith('"')
    return bool(re.match(r'"?-?\d+[-/.,;\t]\d', line)) and not closes_a_quote


def _is_value(cell: str) -> bool:
    shape = shape_of(cell.strip().encode(errors="replace"))
    return is_number(shape) or bool(date_shape(shape) or clock_shape(shape))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter in (" ", _WIDE_GAPS):
        return [cell for cell, _, _ in _tokens(line, delimiter)]
    return next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True))


def _delimiter(sample: list[str]) -> str:
    """The delimiter that leaves the most digits in cells that read as numbers or dates."""
    shapes = [shape_of(line.encode(errors="replace")).decode()[:3_000] for line in sample]
    shapes = [shape for shape in shapes if "0" in shape]
    scores = {}
    for delimiter in _DELIMITERS:
        rows = [_split(shape, delimiter) for shape in dict.fromkeys(shapes) if delimiter in shape + SEPARATOR]
        if delimiter in (" ", _WIDE_GAPS):
            rows = [row for row in rows if _splits_at_spaces(row)]
        if delimiter == _NO_DELIMITER or sum(len(row) > 1 for row in rows) > len(set(shapes)) / 3:
            scores[delimiter] = sum(cell.count("0") for row in rows for cell in row if _is_value(cell))
    best = next(delimiter for delimiter, score in scores.items() if score >= 0.9 * max(scores.values()))
    if best in (",", " ") and scores[_NO_DELIMITER] >= 0.9 * scores[best] and _is_one_column(sample, best):
        return _NO_DELIMITER
    return best


def _splits_at_spaces(cells: list[str]) -> bool:
    """Prose has spaces too, and so has a date with a time in a line that has another delimiter."""
    words = [cell for cell in cells if not _is_value(cell)]
    return len(words) <= 0.7 * len(cells) and not any(re.search("[,;|]-?0|0[;|]", word) for word in words)


def _is_one_column(sample: list[str], delimiter: str) -> bool:
    """Whether lines such as 1234,56 hold one number each, and not a date or a row number and a value."""
    rows = [_split(line, delimiter) for line in sample if _is_value(line)]
    firsts = [int(row[0]) for row in rows if row[0].isdecimal()]
    steps = np.sign(np.diff(np.array(firsts, float)))
    if len(firsts) == len(rows) > 8 and abs(steps.sum()) == len(steps):
        return False
    if any(re.match(r"0\d", cell) for row in rows for cell in row[1:]):
        return True
    headers = [line for line in sample[:8] if not _is_value(line)]
    return not (delimiter == "," and headers and {len(_split(headers[-1], ","))} == set(map(len, rows)))


def _within_or_between_numbers(text: str, sample: list[str], notes: list[str]) -> str:
    """The delimiter of lines such as 1234,56, which hold one number or two whole ones."""
    pairs = [pair for line in sample if (pair := _TWO_INTEGERS.fullmatch(line.strip()))]
    if len(pairs) <= len(sample) / 2:
        return _NO_DELIMITER
    example, mark = quoted(pairs[0][0]), pairs[0][1]
    # A tenth of all decimal parts, and of all groups of thousands, start with 0. No whole number does.
    padded = re.search(rf"\d{mark}0\d|^-0,", text, re.MULTILINE)
    seconds = {found[1] for found in islice(re.finditer(rf"\d{mark}(\d\d+)", text), 5_000)}
    if not padded and len(seconds) >= _ENOUGH_FOR_A_ZERO:
        notes.append(
            f"Lines such as {example} were read as two columns of whole numbers, since no second part "
            "starts with 0, as decimals would. If each is one number, write it with a decimal point."
        )
        return mark
    if not padded or all(map(_is_value, sample)):
        reading = "with a decimal comma" if mark == "," else "with a space after its thousands"
        if mark == "," and all(len(pair[2]) == 3 for pair in pairs):
            reading = "with a comma in it"
        notes.append(
            f"Each line, such as {example}, was read as one number {reading}. If these are two columns of "
            "whole numbers, separate them with semicolons."
        )
    return _NO_DELIMITER


def _tokens(line: str, delimiter: str) -> list[tuple[str, int, int]]:
    """The cells of a space-aligned line, each with its start and end."""
    pattern = _WORD if delimiter == " " else _PHRASE
    tokens = [(found[0].strip('"'), *found.span()) for found in pattern.finditer(line)]
    for at in range(min(len(tokens) - 2, 3) if delimiter == " " else 0):  # 3 Jan 2000 is one cell
        start, end = tokens[at][1], tokens[at + 2][2]
        named = any(
            token[0][:1].isalpha() and month_number(token[0].strip(".,")) for token in tokens[at : at + 2]
        )
        if named and date_shape(shape_of(line[start:end].encode(errors="replace"))):
            return [*tokens[:at], (line[start:end], start, end), *tokens[at + 3 :]]
    return tokens


def _aligned_splitter(sample: list[str], delimiter: str) -> Callable[[str], list[str]]:
    """Split at spaces. In aligned text, a line with blanks or two-word names is split by position."""
    check_size(columns=len(sample[-1].split()))
    rows = [_tokens(line, delimiter) for line in sample]
    rows = [row for row in rows if sum(_is_value(cell) for cell, _, _ in row) > len(row) / 2] or rows
    lengths = np.bincount([len(row) for row in rows])
    width = int(np.flatnonzero(lengths >= lengths.max() / 8)[-1])
    spans = np.array([[token[1:] for token in row] for row in rows if len(row) == width])
    starts, ends = spans[:, :, 0].min(axis=0), spans[:, :, 1].max(axis=0)
    padded = any(_WIDE_GAPS in line for line in sample[len(sample) // 2 :])
    aligned = padded and bool((starts[1:] > ends[:-1]).all())
    borders = ((starts[1:] + ends[:-1]) / 2).tolist()

    def split(line: str) -> list[str]:
        cells = _WORD.findall(line) if "\xa0" in line else line.split()
        if len(cells) == width and '"' not in line and (delimiter == " " or not _SINGLE_SPACE.search(line)):
            return cells
        if delimiter == " " and not aligned and '"' not in line and not _LETTER.search(line):
            return cells
        tokens = _tokens(line, delimiter)
        cells = [cell for cell, _, _ in tokens]
        if len(cells) > width and not any(map(_is_value, cells)):
            cells = _header_names(line, width)
        if len(cells) == width or not aligned:
            return cells
        cells = [""] * width
        for cell, start, end in tokens:
            column = bisect(borders, (start + end) / 2)
            cells[column] = f"{cells[column]} {cell}".lstrip()
        return cells

    return split


def _header_names(line: str, width: int) -> list[str]:
    names = _PHRASE.findall(line)
    if len(names) == width:
        return names
    names = []
    for word in line.removeprefix("#").split():
        qualifies = (
            names and " " not in names[-1] and (says(names[-1], "adjusted") or says(names[-1], "previous"))
        )
        if names and (qualifies or word.casefold() in ("%", "price")):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names
