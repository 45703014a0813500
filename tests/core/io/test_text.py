import codecs
from contextlib import suppress

import pytest

from routeloom.core import InputError, RouteloomWarning, decode_text

TEXT = "id,demand\nCafé Léon,3\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_recognised(encoding):
    assert decode_text(TEXT.encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "cp1252"),
        ("id;prix\nMüller & Söhne, Straße n° 4;3 €\n", "cp1252"),
        ("id,адрес\nМагазин на углу,улица Ленина\nСклад,Большая Морская улица\n", "cp1251"),  # noqa: RUF001
    ],
)
def test_a_code_page_is_guessed_aloud(text, encoding):
    with pytest.warns(RouteloomWarning, match=f"read as {encoding}"):
        assert decode_text(text.encode(encoding)) == text


def test_a_stated_encoding_is_obeyed():
    assert decode_text("Łódź".encode("cp1250"), "cp1250") == "Łódź"
    with pytest.raises(InputError, match="no text encoding"):
        decode_text(b"a", "klingon")


def test_a_file_that_belies_its_mark_is_refused():
    with pytest.raises(InputError, match="line 2: this is not valid utf-8"):
        decode_text(codecs.BOM_UTF8 + TEXT.encode("cp1252"))


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(InputError, match="line 3: this is not valid utf-8"):
        decode_text(TEXT.encode() + b"Zo\xeb,1\n")


@pytest.mark.filterwarnings("ignore::routeloom.core.RouteloomWarning")
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Łódź;Żółkiewskiego\nGdańsk;Świętojańska", "cp1250"),
        ("東京都渋谷区の倉庫", "cp932"),
        ("北京市朝阳区仓库", "gbk"),
    ],
)
def test_a_doubtful_code_page_is_read_rightly_or_refused(text, encoding):
    with suppress(InputError):
        assert decode_text(text.encode(encoding)) == text
