import datetime
import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest

from symats.errors import InputError, LimitError
from symats.files.columns import read_columns
from symats.files.loading import MAX_BYTES, load

CLEAN = "id,größe,score\ns1,low,1.5\ns2,high,-2.25\ns3,low,3\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_columns(path, **options)

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for place, value in cells.items():
            sheet[place] = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SAVED = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]},
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and title": "My small trial\n" + CLEAN.replace(",", " "),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "german": GERMAN,
    "declared": "sep=;\n" + GERMAN,
    "title": "Trial; first wave\n\n" + CLEAN,
    "padded": "Trial;;;\n;;;\n" + GERMAN.replace("\n", ";\n") + ";;;\n",
    "comments": "# made today\n" + CLEAN + "# end\n",
    "fenced": f"```csv\n{CLEAN}```\n",
    "total": CLEAN + "Total,,2.25\n",
    "footnote": CLEAN + "\nSource: the ward\n",
    "quoted commas": 'id,größe,score\ns1,low,"1,5"\ns2,high,"−2,25"\ns3,low,3\n',
    "write.csv": '"","id","größe","score"\n"1","s1","low",1.5\n"2","s2","high",-2.25\n'
    '"3","s3","low",3\n',
    "write.table": '"id" "größe" "score"\n"1" "s1" "low" 1.5\n"2" "s2" "high" -2.25\n'
    '"3" "s3" "low" 3\n',
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_however_it_was_saved(read, content):
    table = read(content)
    assert list(table.columns) == ["id", "größe", "score"]
    assert table.columns["größe"] == ["low", "high", "low"]
    assert table.numbers("score") == [1.5, -2.25, 3]


def test_assumptions_are_noted_and_lines_kept(read):
    assert read(CLEAN).notes == ()
    assert "Windows-1252" in read(SAVED["cp1252"]).notes[0]
    table = read(SAVED["title"])
    assert "line 1" in table.notes[0]
    assert table.lines == (4, 5, 6)
    assert list(read("доза,x\na,1\n".encode("cp1251"), encoding="cp1251").columns) == ["доза", "x"]


def test_missing_values_and_single_columns(read):
    values = read("id,x\na,\nb,NA\nc,NaN\nd,.\ne,#N/A\nf,2\n").numbers("x")
    assert [math.isnan(value) for value in values] == [True] * 5 + [False]
    assert read("x\n1,5\n2,25\n").numbers("x") == [1.5, 2.25]
    assert read("body weight\n1.5\n2\n").numbers("body weight") == [1.5, 2]


def test_thousands_are_never_guessed(read):
    text = 'id,x\na,"1,234"\nb,987\n'
    with pytest.raises(InputError, match="with decimal="):
        read(text).numbers("x")
    assert read(text, decimal=".").numbers("x") == [1234, 987]
    assert read(text, decimal=",").numbers("x") == [1.234, 987]
    assert read("id;x\na;1.234,5\nb;2,5\n").numbers("x") == [1234.5, 2.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x\na,1\nb,oops\n", "line 3, column 'x': 'oops'"),
        ("id,x\na,1\nb,inf\n", "line 3, column 'x'"),
        ("id,x\na,1\nb,2-Jan\n", "line 3.*date"),
        ("id,x,x\na,1,2\n", "two columns are called 'x'"),
        ("id,x\na,1\nb,2,3\nc,4\n", "line 3 has 3 cells"),
        ("id,x\n1,1,5\n2,2,5\n", "line 2 has 3 cells"),
        ('x,id\n1,"a\n2,b\n3,c\n', "line 2: a quotation mark"),
        ("id;x\na;1.5\nb;2,5\n", "one mark throughout"),
        ("1,2\n3,4\n", "must name the columns"),
        ("id,z\na,1\n", "no column 'x'"),
        ("", "no data"),
        ("id,x\nä,1\nä,2\n".encode() + b"\xe4,3", "line 4 has a byte"),
        (b"\x1f\x8b\x08\x00\x01\x02\x03", "binary"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_errors_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content).numbers("x")


def test_workbooks(read):
    cells = {"A1": "Trial", "B3": "id", "C3": "x", "B4": 1, "C4": 0.5, "B5": 2, "C5": 7}
    table = read(workbook(data=cells))
    assert table.columns == {"id": ["1", "2"], "x": ["0.5", "7"]}
    assert table.lines == (4, 5)
    two = workbook(first=cells, second=cells | {"C5": datetime.date(2024, 1, 2)})
    with pytest.raises(InputError, match=r"first, second.*sheet="):
        read(two)
    assert read(two, sheet="first").numbers("x") == [0.5, 7]
    with pytest.raises(InputError, match=r"line 5, column 'x'.*date"):
        read(two, sheet="second").numbers("x")


def test_limits(read):
    with pytest.raises(LimitError, match="stray cells"):
        read(workbook(data={"A1": 1, "XFD1048576": 1}))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(101_000_000), compresslevel=1)
    with pytest.raises(LimitError, match="unpacked"):
        read(packed.getvalue())
    with pytest.raises(LimitError, match="32 MB"):
        read(b"1" * (MAX_BYTES + 1))


def test_arrays_are_read_without_pickles(tmp_path):
    path = tmp_path / "h.npy"
    np.save(path, np.asfortranarray([[1.0, 2, 3], [4, 5, 6]]))
    assert load(path).value.tolist() == [[1, 2, 3], [4, 5, 6]]
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="damaged"):
        load(path)
    np.save(path, np.array([{}], dtype=object))
    with pytest.raises(InputError, match="real numbers"):
        load(path)


def test_standard_input_can_be_asked_for_twice(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert (
        read_columns("-").numbers("score") == read_columns("-").numbers("score") == [1.5, -2.25, 3]
    )


def test_missing_file_and_directory(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_columns(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="cannot read"):
        read_columns(tmp_path)


def test_both_spellings_of_an_accent_are_one_label(read):
    assert read("id,score\n\u00e9,1\ne\u0301,2\n").columns["id"] == ["\u00e9", "\u00e9"]
