import io
import warnings
import zipfile

import pytest
import xlsxwriter

import routeloom


@pytest.fixture
def heard():
    """Read a source; give the problem and the warnings' texts."""

    def read(source, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            problem = routeloom.read(source, **options)
        return problem, [str(warning.message) for warning in caught]

    return read


@pytest.fixture
def lone(heard):
    """Read a CSV file of stops, with a depot in Paris and a fleet as options."""

    def read(text, **options):
        data = text if isinstance(text, bytes) else text.encode()
        return heard(data, **{"name": "day.csv", "depot": "48.8,2.3", "speed": 30, "capacity": 5000, **options})

    return read


@pytest.fixture
def folder(heard):
    """Read a folder of CSV files, given as keywords."""

    def read(**tables):
        tables = {"depots": "id,x,y\nhome,0,0", "vehicles": "id,capacity\nvan,10", **tables}
        return heard({f"{name}.csv": text.encode() for name, text in tables.items()}, name="day")

    return read


@pytest.fixture
def faults():
    def of(read, *arguments, **options):
        with pytest.raises(routeloom.InputError) as caught:
            read(*arguments, **options)
        return list(caught.value.faults)

    return of


@pytest.fixture
def workbook():
    """The bytes of a workbook. A cell may be (value, number format); `touch(book, first_sheet)` adds to it."""

    def build(sheets, touch=None):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for row, line in enumerate(rows):
                    for column, cell in enumerate(line):
                        value, code = cell if isinstance(cell, tuple) else (cell, "General")
                        sheet.write(row, column, value, book.add_format({"num_format": code}))
            if touch:
                touch(book, book.worksheets()[0])
        return file.getvalue()

    return build


@pytest.fixture
def ods():
    """The bytes of an OpenDocument workbook whose only sheet has these rows, as XML."""

    def build(rows):
        spaces = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
        declared = " ".join(f'xmlns:{name}="{uri}"' for name, uri in {**spaces, "calcext": "urn:calcext"}.items())
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", '<manifest:manifest xmlns:manifest="urn:manifest"/>')
            archive.writestr(
                "content.xml",
                f"<office:document-content {declared}><office:body><office:spreadsheet>"
                f'<table:table table:name="Stops">{rows}</table:table>'
                "</office:spreadsheet></office:body></office:document-content>",
            )
        return file.getvalue()

    return build
