"""Files that are not Unicode."""

import json

import pytest
from click.testing import CliRunner

from pickwise.cli.app import pickwise as command
from pickwise.cli.compiling import model_name
from pickwise.errors import InputError
from pickwise.formats import collect_source, read_model, read_source
from pickwise.formats.files.text import decode
from tests.formats.support import meaning, priced, read

POLISH = "Krzesło;Kolor\nŁoś;żółty\nŻubr;biały\n"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("windows-1250", POLISH),
        ("windows-1250", "Židle;Barva\nKřeslo;červená\nStůl;žlutá\n"),
        ("windows-1250", "Szék;Szín\nÜlőke;kék\nHűtő;fehér\n"),
        ("windows-1250", "name;colour\n" + "Desk;black\n" * 9000 + "Lamp;biały\n"),
        ("windows-1254", "Ürün;Renk\nKoltuk;k\u0131rm\u0131z\u0131\nMasa;yeşil\nDolap;ağaç\n"),
        ("macintosh", "Stuhl;Größe\nSessel;groß\nTisch;grün\nTür;weiß\n"),
        ("macintosh", "Modèle;Couleur\nCafé;crème\nThé;doré\n"),
        ("macintosh", "Tamaño;Color\npequeño;marrón\n"),
        ("windows-1251", "Стул;Цвет\nКресло;красный\nСтол;белый\n"),  # noqa: RUF001
        ("windows-1253", "Καρέκλα;Χρώμα\nΤραπέζι;κόκκινο\n"),  # noqa: RUF001
        ("shift_jis", "商品;色\n椅子;赤\nテーブル;白\n"),
        ("gb18030", "商品;颜色\n椅子;红色\n桌子;白色\n"),
        ("windows-1252", "Stuhl;Größe\nSessel;groß\nTür;grün\n"),
        ("windows-1252", "Vara;Litur\nBorð;þykkt\nStóll;rauður\n"),
        ("windows-1252", "name;x\ncrème;1\n"),
        ("windows-1252", "name;x\nØko;£12\n"),
        ("windows-1252", "pipe;area\n½ in;2 m²\nØ 14;3 m³\n"),
    ],
    ids=lambda text: text[:12],
)
def test_a_code_page_is_detected_and_named(encoding, text, caplog):
    assert meaning(read(text.encode(encoding), "m.csv")) == meaning(read(text, "m.csv"))
    (warning,) = caplog.messages
    assert warning.startswith(f"m.csv: this file is not UTF-8, and was read as {encoding} (")


def test_a_given_encoding_settles_the_files_that_are_not_unicode(tmp_path, caplog):
    (model := tmp_path / "m.cp").write_text('variable {"č", "è"} v;', encoding="utf-8")
    (costs := tmp_path / "c.csv").write_bytes("variable,value,price\nv,č,5".encode("cp1250"))
    expected = {("č",): (5,), ("è",): (0,)}
    assert priced(read_model(model, [costs], encoding="Windows-1250")) == expected
    assert priced(read_source(collect_source(model, [costs], encoding="cp1250"))) == expected
    assert not caplog.messages


@pytest.mark.parametrize("encoding", ["klingon", "base64", "unicode_escape", "a\0"])
def test_an_unknown_encoding_is_refused(encoding, tmp_path):
    (path := tmp_path / "m.cp").write_text("variable bool a;")
    with pytest.raises(InputError, match=r"there is no encoding .*such as windows-1252"):
        read_model(path, encoding=encoding)


def test_an_encoding_that_does_not_fit_is_refused_by_line():
    with pytest.raises(InputError, match=r"m\.csv:2: this is not readable as utf-8"):
        decode("a,b\nż,1".encode("cp1250"), "m.csv", "utf-8")


@pytest.mark.parametrize("words", [["query"], ["query", "--engine", "search"], ["check"]])
def test_the_commands_take_an_encoding(words, tmp_path):
    (path := tmp_path / "m.cp").write_bytes('variable {"č", x} v; rule v != x;'.encode("cp1250"))
    result = CliRunner().invoke(command, [*words, str(path), "--encoding", "cp1250", "--json"])
    assert "č" in str(json.loads(result.stdout))


@pytest.mark.parametrize("suffix", ["", ".gz", ".xz", ".lzma", ".bz2", ".BZ2"])
def test_a_compressed_model_is_named_by_its_stem(suffix, tmp_path):
    assert model_name(tmp_path / f"car.cp{suffix}") == "car"
