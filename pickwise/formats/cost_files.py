"""The two kinds of file that add costs to a model."""

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.xml_tree import parse_xml
from pickwise.formats.sheets.cost_sheet import read_cost_sheet
from pickwise.formats.sheets.workbook import text_unless_workbook
from pickwise.formats.xcsp.version2.reader import read_price_file


def read_cost_file(name: str, files: Files, draft: Draft) -> None:
    with located(Location(name)):
        data = files.data(name)
        text = text_unless_workbook(data, name)
        if text and text.content.lstrip().startswith("<"):
            read_price_file(parse_xml(text), draft)
        else:
            read_cost_sheet(data, name, draft)
