"""Read who is in the class."""

import csv
import re
import unicodedata
from pathlib import Path

from phxlib.disk.reading import marked_encoding

from ..project import BookError

LARGEST_CLASS = 2000
LONGEST_FILE_NAME = 60
HEADING = re.compile(
    r"(?:(?:(?:sur|fore|first|last)?names?|students?|first|last|given|family|full|id|no|number"
    r"|e-?mail|address|group)-?)+"
)


def file_name(text: str) -> str:
    """Return a name with only its letters and digits, joined by hyphens."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).lower())
    return "-".join(words)[:LONGEST_FILE_NAME]


def read_students(argument: str) -> list[str]:
    """Return the students' names, from their number or from a file with one name on each line."""
    if re.fullmatch(r"[-+]?\d{1,9}", argument):
        _check_size(int(argument))
        return [f"Student {number:03}" for number in range(1, int(argument) + 1)]
    listed = [name for line in _lines(Path(argument)) if (name := " ".join(line.split()))]
    if listed and HEADING.fullmatch(file_name(listed[0])):
        del listed[0]
    names: dict[str, str] = {}
    for name in listed:
        stem = file_name(name)
        if not stem:
            raise BookError(f"In {argument}, {name!r} has no letter or digit: give a name.")
        if stem in names:
            raise BookError(
                f"In {argument}, {names[stem]!r} and {name!r} would share a file: "
                "tell them apart, with an initial or a number."
            )
        names[stem] = name
    _check_size(len(names))
    return list(names.values())


def _lines(path: Path) -> list[str]:
    """Return a file's lines. In a table, a row's cells together make the name."""
    try:
        data = path.read_bytes()
        text = data.decode(marked_encoding(data) or "utf-8").lstrip("\ufeff")
        if path.suffix.lower() not in (".csv", ".tsv"):
            return text.splitlines()
        delimiter = next((mark for mark in "\t;" if mark in text), ",")
        return [" ".join(row) for row in csv.reader(text.splitlines(), delimiter=delimiter)]
    except OSError as error:
        raise BookError(
            f"Cannot read the students from {str(path)!r} ({error.strerror}). Give their number, "
            "or a text file with one name on each line."
        ) from error
    except (UnicodeDecodeError, csv.Error) as error:
        raise BookError(
            f'{path} is not UTF-8 text. Save it as such: in Excel, choose Save As, "CSV UTF-8".'
        ) from error


def _check_size(count: int) -> None:
    if not 1 <= count <= LARGEST_CLASS:
        raise BookError(f"There are {count} students: give from 1 to {LARGEST_CLASS}.")
