"""The files that add to a model: cost sheets, price files and translation sheets."""

from pickwise.errors import Location
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.source import Files, located
from pickwise.formats.files.xml_tree import parse_xml
from pickwise.formats.sheets.cost_sheet import is_cost_header, read_cost_sheet
from pickwise.formats.sheets.sheets import read_sheet
from pickwise.formats.sheets.translations import is_translation_header, read_translations
from pickwise.formats.sheets.workbook import text_unless_workbook
from pickwise.formats.solvers.xcsp.version2.reader import read_price_file


def read_cost_file(name: str, files: Files, draft: Draft) -> bool:
    """Returns whether it held costs: a sheet's header may show that it holds translations."""
    with located(Location(name)):
        data = files.data(name)
        text = text_unless_workbook(data, name)
        if text and text.content.lstrip().startswith("<"):
            read_price_file(parse_xml(text), draft)
            return True
        sheet = read_sheet(
            data, name, lambda row: is_cost_header(row) or is_translation_header(row)
        )
        if is_translation_header(sheet.header):
            read_translations(sheet, draft)
            return False
        read_cost_sheet(sheet.with_merged_cells_spread(), draft)
        return True


def read_translation_file(name: str, files: Files, draft: Draft) -> None:
    with located(Location(name)):
        read_translations(read_sheet(files.data(name), name, is_translation_header), draft)
