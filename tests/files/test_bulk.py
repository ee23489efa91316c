"""A long file must read the same in bulk as row by row, whatever stands in it."""

import random
import warnings

import numpy as np
import pytest

from symats.errors import InputError
from symats.files import columns
from symats.files.columns import read_columns

ODD_CELLS = [
    *["", " ", " a ", '"a"', '" a"', '"a,b;c"', '"a\nb"', '"a', 'a"', '"a""b"', "e\u0301", "\xa0x"],
    *["#3", "#N/A", "NA", "null", ".", "1,5", "1.234", "1,234", "1_0", "inf", "-nan", "1e999"],
    *["−2", "1 234", "---", "٣", "1e", "2020-01-02", '"a\t"'],
]
ODD_LINES = ["", "# a", "---|---|---", "a", ",,", ";;", "Total,,3", "Source: x", "1,2,3,4", "1,2"]


def text_of(generator):
    separator, mark = generator.choice([",.", ";,", "\t.", "\t,", "|."])
    rows = [["id", "g", "y"]] + [[str(n), "ab"[n % 2], f"{n}{mark}5"] for n in range(460)]
    places = [0, 1, 399, 400, 403, 405, 410, 411, 460]
    for _ in range(generator.randrange(3)):
        rows[generator.choice(places[1:])][generator.randrange(3)] = generator.choice(ODD_CELLS)
    rows[0] = generator.choice([rows[0]] * 6 + [["", "g", "y"], ["g", "y"]])
    lines = [separator.join(row) for row in rows]
    if generator.random() < 0.5:
        lines.insert(generator.choice([*places, 461]), generator.choice(ODD_LINES))
    return "\n".join(lines) + generator.choice(["", "\n"])


def outcome(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = read_columns(path)
            found = table, np.array(table.numbers("y")).tobytes()
        except InputError as error:
            found = str(error)
    return found, {str(each.message) for each in caught}


def refuse(*_):
    raise ValueError


@pytest.mark.parametrize("seed", range(3))
def test_bulk_reading_changes_nothing(seed, tmp_path, monkeypatch):
    generator, path, in_bulk = random.Random(seed), tmp_path / "data.csv", 0
    for _ in range(50):
        path.write_text(text := text_of(generator), encoding="utf-8")
        quick = outcome(path)
        in_bulk += columns.split_bulk(*columns._best_separator(text, None)) is not None
        with monkeypatch.context() as patch:
            patch.setattr(columns, "split_bulk", lambda *_: None)
            patch.setattr(columns, "_plain_numbers", refuse)
            assert quick == outcome(path)
    assert in_bulk > 20
