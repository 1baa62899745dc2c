"""The two kinds of file that add costs to a model."""

from pickwise.errors import Location
from pickwise.formats.cost_sheet import read_cost_sheet
from pickwise.formats.draft import Draft
from pickwise.formats.source import Files, located
from pickwise.formats.text import Text, decode
from pickwise.formats.workbook import is_workbook
from pickwise.formats.xcsp.version2 import read_price_file
from pickwise.formats.xml_tree import parse_xml


def read_cost_file(name: str, files: Files, draft: Draft) -> None:
    with located(Location(name)):
        data = files.data(name)
        if not is_workbook(data, name) and (text := decode(data, name)).lstrip().startswith("<"):
            read_price_file(parse_xml(Text(name, text)), draft)
        else:
            read_cost_sheet(data, name, draft)
