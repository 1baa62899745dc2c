"""Reads materials, free texts, picture layers and translations in JSON."""

from pickwise.errors import InputError, Location
from pickwise.formats.costs.cost_files import read_translation_file
from pickwise.formats.cp.expressions import Embedded, ExpressionParser
from pickwise.formats.draft.draft import Draft
from pickwise.formats.draft.ledger import LateCondition
from pickwise.formats.draft.sales import StatedMaterial, StatedPicture, StatedText
from pickwise.formats.files.source import Files, located
from pickwise.formats.json.schema import BodyPart, MaterialPart, ModelPart, PicturePart, TextPart
from pickwise.model import Display


def read_sales(
    body: BodyPart, name: str, parser: ExpressionParser, files: Files, draft: Draft
) -> None:
    def when(entry: MaterialPart | TextPart | PicturePart) -> LateCondition | None:
        return parser.condition(Embedded(entry.when, entry.location)) if entry.when else None

    sales = draft.sales
    for line in body.materials:
        quantity = parser.number(Embedded(str(line.quantity), line.location))
        traits = line.label, line.unit, when(line), line.location
        sales.materials.append(StatedMaterial(line.code, quantity, *traits))
    for text in body.texts:
        shown = Display(text.label, text.description), text.section, text.required
        sales.texts.append(StatedText(text.name, text.length, *shown, when(text), text.location))
    for layer in body.pictures:
        if bool(layer.image) == bool(layer.variable):
            raise InputError("a picture has either 'image' or 'variable'", layer.location)
        image = files.image(layer.image, layer.location or Location(name))
        sales.pictures.append(StatedPicture(image, layer.variable, when(layer), layer.location))
    for entry in body.translations if isinstance(body, ModelPart) else ():
        if isinstance(entry, str):
            read_translation_file(files.require(entry, Location(name)), files, draft)
            continue
        with located(entry.location):
            sales.translate(entry.language, entry.text, entry.where, entry.translation)
