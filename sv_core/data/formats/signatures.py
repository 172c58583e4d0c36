"""Formats, told by their first bytes: those that a converter reads, and those that are only named."""

import re

from ...errors import DataError
from .isolation import PARQUET, STATA, WORKBOOK, Converter

_HEAD = 600
_CONVERTERS = {
    rb"\xd0\xcf\x11\xe0": WORKBOOK,
    rb"PAR1(\x15|.*[\x00-\x08])": PARQUET,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": STATA,
}
_AS_CSV = "Export the series as CSV or xlsx."
_FROM_MATLAB = 'In MATLAB, export a CSV with: s = load("data.mat"); writematrix(s.NAME, "data.csv")'
_REFUSED = {
    rb"RD[ABX][123]\r?\n": (
        "an R workspace (.RData)",
        'In R, export a CSV with: write.csv(as.data.frame(get(load("data.RData")[1])), "data.csv")',
    ),
    rb"X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n(\d\d?\r?\n[A-Z]|\d{1,3}\r?\n)": (
        "an R object (.rds)",
        'In R, export a CSV with: write.csv(as.data.frame(readRDS("data.rds")), "data.csv")',
    ),
    # Version 4 has no mark: a type, the rows, the columns, a flag, and a name with its length.
    rb"MATLAB \d\.\d MAT-file|Octave-1-[LB]|.{124}(\0[\x01\x02]IM|[\x01\x02]\0MI)"
    rb"|[\0-\x34]\0\0\0.{3}\0.{3}\0[\0\1]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0"
    rb"|\0\0[\x03\x04].\0.{3}\0.{3}\0\0\0[\0\1]\0\0\0[\x02-\x40][A-Za-z]\w*\0": (
        "a MATLAB file (.mat)",
        f"{_FROM_MATLAB}, or with writetable for a table.",
    ),
    rb"(.{512})?\x89HDF": ("an HDF5 file", _AS_CSV),
    rb"PARE.*[\x00-\x08]": ("an encrypted Parquet file", "Save a copy without encryption."),
    rb"ARROW1|FEA1": ("a Feather file", "Export the series as CSV or Parquet."),
    rb"\x80[\x02-\x05][\x95c(\]}]": ("a Python pickle", "Pass the DataFrame itself, or export it as CSV."),
    rb"\x93NUMPY": ("a NumPy array", _AS_CSV),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": ("a SAS data set", _AS_CSV),
    rb"\$FL[23]@": ("an SPSS file", _AS_CSV),
    rb"\x28\xb5\x2f\xfd": (
        "compressed with zstd",
        'Unpack it first. If it is an R file, export a CSV from R with: write.csv(x, "data.csv")',
    ),
    rb'\s*\{[^{]{0,80}"svdash-fit"': ("a saved fit", "Open it as a fit, or give the file that was fitted."),
    rb"\s*%PDF": ("a PDF", _AS_CSV),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00{4}|(<\?xml[^>]*>)?\s*<svg": (
        "a picture",
        _AS_CSV,
    ),
    rb"RIFF....WEBP|....ftyp": ("a picture or video", _AS_CSV),
    rb"Rar!|7z\xbc\xaf|.{257}ustar": ("a rar, 7z or tar archive", "Unpack it first."),
    rb"SQLite format": ("a database", _AS_CSV),
    rb"\{\\rtf": ("a rich-text document", _AS_CSV),
}


def converter_for(data: bytes) -> Converter | None:
    return next((found for pattern, found in _CONVERTERS.items() if _starts(data, pattern)), None)


def refuse_other_formats(data: bytes) -> None:
    for pattern, (kind, remedy) in _REFUSED.items():
        if _starts(data, pattern):
            raise DataError(f"The file is {kind}, not a table that can be read here. {remedy}")


def _starts(data: bytes, pattern: bytes) -> bool:
    return bool(re.match(pattern, data[:_HEAD], re.DOTALL))
