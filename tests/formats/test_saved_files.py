"""Files as people save them give the clean file's problem, or an error that names the cause."""

import bz2
import codecs
import gzip
import io
import lzma
import tarfile
import warnings

import pytest

from dtpbench import ParseError, ReadWarning
from dtpbench.formats import render, text
from dtpbench.formats.solution import parse_solution
from formats.format_cases import EXAMPLES, content, read_text

CLEAN = {
    "dtp": "flag née\nr: 30 <= fin - café <= 1000\nfin - café >= 2.5 or café < -1 and not née\n",
    "tn": "2 2\ncafé c\nfin c\n2 f café fin 2.5 1000 fin café -inf -1\n1 f café fin 0 +inf\n",
    "smtlib": "; é\n(declare-const café Real)\n(assert (or (<= café 1000) (>= (- café) 2.5)))\n"
    "(check-sat)\n",
    "jobshop": "# é\n2 2\n0 1000 1 2.5\n1 4 0 3\n",
    "schedule": "sat\ncafé = -1\nfin = 2.5\nlast = 1000\n",
    "json": '{"model":\n {"café": -1, "fin": "2.5", "last": 1000}}\n',
}
COMPRESSORS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": text._library("zstd").compress,
}
SAVED = {
    "bom": lambda s: s.encode("utf-8-sig"),
    "utf-16": lambda s: s.encode("utf-16"),
    "utf-16-be": lambda s: codecs.BOM_UTF16_BE + s.encode("utf-16-be"),
    "utf-16 unmarked": lambda s: s.encode("utf-16-le"),
    "utf-32": lambda s: s.encode("utf-32"),
    "windows-1252": lambda s: s.encode("cp1252"),
    "crlf": lambda s: s.replace("\n", "\r\n").encode(),
    "cr": lambda s: s.replace("\n", "\r").encode(),
    "ctrl-z": lambda s: s.encode() + b"\x1a",
    "tabs": lambda s: s.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda s: s.replace(" ", "\xa0").encode(),
    "blank lines": lambda s: ("\n" + s.replace("\n", "\n \n")).encode(),
    "no final newline": lambda s: s.rstrip().encode(),
    "capitals": lambda s: s.replace("or ", "OR ").replace("and not", "AND Not").encode(),
    "pasted": lambda s: (
        s.replace("<=", "≤")
        .replace(">=", "≥")
        .replace("or ", "∨ ")
        .replace("-1", "−1")
        .replace("- ", "− ")
        .encode()
    ),
    "exponent": lambda s: s.replace("1000", "1e3").encode(),
    "decimal comma": lambda s: s.replace("2.5", "2,5").encode(),
    "inf": lambda s: s.replace("+inf", "inf").replace("-inf", "-Infinity").encode(),
} | {name: lambda s, pack=pack: pack(s.encode()) for name, pack in COMPRESSORS.items()}


def meaning(kind, data):
    return (
        parse_solution(data, "input") if kind in ("schedule", "json") else content(read_text(data))
    )


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("kind", CLEAN)
def test_gives_the_clean_result(kind, how):
    assert meaning(kind, SAVED[how](CLEAN[kind])) == meaning(kind, CLEAN[kind].encode())


@pytest.mark.parametrize("name", ["開始", "начало", "αρχή", "بداية", "शुरू", "เริ่ม"])
@pytest.mark.parametrize("kind", ["dtp", "tn", "smtlib"])
def test_names_in_any_script(kind, name):
    assert name in read_text(CLEAN[kind].replace("café", name)).point_names


@pytest.mark.parametrize("kind", ["dtp", "tn"])
def test_an_accent_typed_in_two_ways_is_one_name(kind):
    mixed = CLEAN[kind].replace("café", "cafe\u0301", 1)
    assert content(read_text(mixed)) == content(read_text(CLEAN[kind]))


@pytest.mark.parametrize("title", ["Our shop, week 12", "instance ft06\n+++++\n6x6 (mt06)", "2024"])
@pytest.mark.parametrize("kind", ["tn", "jobshop"])
def test_a_title_above_the_header(kind, title):
    assert content(read_text(f"{title}\n{CLEAN[kind]}")) == content(read_text(CLEAN[kind]))


def test_machines_counted_from_one():
    shops = read_text("2 2\n1 5 2 6\n2 4 1 3\n"), read_text("2 2\n0 5 1 6\n1 4 0 3\n")
    first, second = ([each.disjuncts for each in shop.constraints] for shop in shops)
    assert first == second


def tar_archive():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as packed:
        packed.addfile(tarfile.TarInfo("a.dtp"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "an empty file"),
        (b"# instance ft0", "only comments"),
        ("é <= 1\n".encode() + "é >= 2\n".encode("cp1252"), "mixed encodings"),
        ("a <= 1".encode("utf-16")[:-1], "truncated"),
        (b"a <= 1\n\0\0\0\0", "NUL byte"),
        (tar_archive(), "a tar archive"),
        (b"\0\x05\x16\x07\0\x02\0\0Mac OS X", "macOS attribute file"),
        (b"{\\rtf1 a <= 1}", "rich text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(data, cause):
    with pytest.raises(ParseError, match=cause):
        read_text(data)


def cuts_that_are_read(data):
    for length in range(len(data)):
        try:
            with warnings.catch_warnings(action="error", category=ReadWarning):
                read_text(data[:length])
        except (ParseError, ReadWarning):
            continue
        yield data[length:]


@pytest.mark.parametrize("method", COMPRESSORS)
def test_every_cut_of_a_compressed_file_is_refused(method):
    assert not list(cuts_that_are_read(COMPRESSORS[method](CLEAN["dtp"].encode())))


@pytest.mark.parametrize("example", ["delivery.tn", "runway.smt2", "workshop.txt"])
def test_a_cut_shows_unless_it_is_in_the_last_number(example):
    lost = set(cuts_that_are_read((EXAMPLES / example).read_bytes()))
    assert lost == ({b"\n", b"5\n"} if example == "delivery.tn" else {b"\n"})


def test_every_cut_of_a_written_dtp_file_is_refused_and_it_can_be_edited():
    written = render(read_text(CLEAN["dtp"]), "dtp")
    assert list(cuts_that_are_read(written.encode())) == [b"\n"]
    assert len(read_text(written + "fin <= 5\n").constraints) == 3
