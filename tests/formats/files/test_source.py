"""A model's files, and the folder that they come from."""

import shutil

import pickwise_examples
import pytest

from pickwise.diagram.pkw import MAGIC as PKW_MAGIC
from pickwise.errors import InputError
from pickwise.formats import collect_source, read_model, read_source
from tests.formats.support import meaning, read


def test_a_compiled_product_is_collected_but_not_read(tmp_path):
    (path := tmp_path / "car.pkw").write_bytes(PKW_MAGIC + bytes(40))
    source = collect_source(path)
    with pytest.raises(InputError, match="already compiled"):
        read_source(source)


@pytest.mark.parametrize("reference", ["../outside.cp", "..\\outside.cp", "{absolute}", "link.cp"])
def test_includes_stay_inside_the_folder(tmp_path, reference):
    outside, folder = tmp_path / "outside.cp", tmp_path / "model"
    outside.write_text("variable bool a;")
    folder.mkdir()
    (folder / "link.cp").symlink_to(outside)
    (folder / "main.cp").write_text(f'include "{reference.format(absolute=outside)}";')
    with pytest.raises(InputError, match=r"main\.cp:1:9: .* the model's folder"):
        read_model(folder / "main.cp")


def test_a_source_holds_all_that_its_model_needs(tmp_path):
    files = {
        "shop/main.cp": 'include "parts/a.cp"; cost from "prices.csv";',
        "shop/parts/a.cp": 'variable bool a image "a.svg", b; rule allow from "a.csv";',
        "shop/parts/a.csv": "a,b\ntrue,*",
        "shop/parts/a.svg": "<svg/>",
        "shop/prices.csv": "variable,value,price\na,true,1",
        "shop/unrelated.txt": "",
        "prices.csv": "variable,value,price\nb,true,2",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    source = collect_source(tmp_path / "shop/main.cp", [tmp_path / "prices.csv"])
    shutil.rmtree(tmp_path / "shop")
    model = read_source(source)
    assert meaning(model)[-1] == {("true", "false"): (1,), ("true", "true"): (3,)}
    assert source.files[model.variables[0].display.image] == b"<svg/>"
    assert len(source.files) == len(files) - 1


def test_a_missing_file_gets_a_near_name(tmp_path):
    (tmp_path / "shirt.cp").touch()
    with pytest.raises(InputError, match=r"cannot read this file.*did you mean 'shirt\.cp'"):
        read_model(tmp_path / "shrit.cp")


@pytest.mark.parametrize("path", pickwise_examples.paths(), ids=lambda path: path.name)
def test_the_examples_come_with_their_pictures_and_messages(path):
    source = collect_source(path)
    model = read_source(source)
    displays = [model.display, *(d for v in model.variables for d in v.value_displays)]
    pictures = {name for name in source.files if not name.endswith((".cp", ".csv"))}
    assert {display.image for display in displays} - {""} == pictures
    assert all(rule.message for rule in model.rules)


def test_a_missing_image_is_a_warning_in_an_upload_too(caplog):
    read('variable bool a image "a.svg";')
    assert caplog.messages == ["model:1:23: there is no image 'a.svg', so none is shown"]
