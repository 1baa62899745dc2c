"""The `.pkw` file: a sound one comes back whole, and any other is refused."""

import errno
import hashlib
import os
import random
from dataclasses import replace

import msgpack
import numpy as np
import pytest
from hypothesis import given

import pickwise
from pickwise.diagram import pkw
from pickwise.diagram.diagram import Diagram
from tests.diagram.building import enumerated_product, free_model, free_product
from tests.support.brute_force import solutions
from tests.support.random_models import models

MODEL = free_model([[0, 1], [0, 2, 4]], [[5, 0], [3, 2, 1]])
PRODUCT = free_product(MODEL)
DATA = PRODUCT.to_bytes()


def signed(body):
    return body + hashlib.sha256(body).digest()


def with_header(**fields):
    end = 12 + int.from_bytes(DATA[8:12], "little")
    header = msgpack.packb({**msgpack.unpackb(DATA[12:end]), **fields})
    return signed(pkw.MAGIC + len(header).to_bytes(4, "little") + header + DATA[end:-32])


def diagram_of(nodes, constants=((0, 0),)):
    """Leaves 0 and 1 are v0's, 2 to 4 are v1's, and 5 is the unit."""
    left, right = np.array([edge for edges in nodes for edge in edges], np.int32).T
    starts = np.cumsum([0, *map(len, nodes)], dtype=np.int32)
    return Diagram(5, np.array(constants, np.int64), starts, left, right)


@given(models(costs=2, solvable=True))
def test_a_stored_product_keeps_its_answers_rules_and_report(model):
    product = enumerated_product(model)
    loaded = pickwise.Product.from_bytes(product.to_bytes())
    assert loaded.session().costs() == product.session().costs()
    assert solutions(loaded.model) == solutions(model)
    assert loaded.report == product.report


def test_every_truncation_and_every_changed_byte_is_refused():
    for place in range(len(DATA)):
        for data in (DATA[:place], DATA[:place] + bytes([DATA[place] ^ 1]) + DATA[place + 1 :]):
            with pytest.raises(pickwise.InputError):
                pickwise.Product.from_bytes(data)


def test_damage_under_a_right_checksum_gives_an_error_or_a_harmless_product():
    rng, refused = random.Random(1), 0
    for _ in range(1500):
        body = bytearray(DATA[:-32])
        body[rng.randrange(len(body))] = rng.choice([0, 1, 2, 5, 7, 128, 255, rng.randrange(256)])
        try:
            product = pickwise.Product.from_bytes(signed(bytes(body)))
            assert product.model.variables
        except pickwise.PickwiseError:
            refused += 1
        else:
            assert list(product.session().complete().choices) == ["v0", "v1"]
            assert product.session().frontier()["points"]
    assert refused > 1000


DOUBLINGS = [[(5 + n, 5 + n)] for n in range(70)]


@pytest.mark.parametrize(
    ("diagram", "cause"),
    [
        (diagram_of([[(0, 6)]]), "no earlier node"),
        (diagram_of([[(0, -1)]]), "no earlier node"),
        (diagram_of([[], [(0, 2)]]), "out of place"),
        (diagram_of([[(0, 5)]]), "lacks a variable"),
        (diagram_of([[(0, 1)], [(6, 2)]]), "has one twice"),
        (diagram_of([[(0, 2), (1, 5)]]), "lacks a variable"),
        (diagram_of([[(0, 2)]], [(1, 0)]), "unit leaf"),
        (diagram_of([[(0, 6)], [(7, 2)]], [(0, 0), (-(2**63), 0)]), "out of range"),
        (diagram_of([*DOUBLINGS, [(0, 75)], [(76, 2)]]), "larger than the diagram"),
        (replace(diagram_of([[(0, 2)]]), value_count=4), "does not belong"),
    ],
)
def test_an_unsound_diagram_never_reaches_a_query(diagram, cause):
    with pytest.raises(pickwise.InputError, match=cause):
        pickwise.Product.from_bytes(pkw.pack(MODEL, diagram, {"strategy": "auto"}))


def test_a_newer_version_asks_for_an_upgrade_but_new_fields_are_passed_over():
    with pytest.raises(pickwise.InputError, match="newer Pickwise"):
        pickwise.Product.from_bytes(with_header(version=pkw.FORMAT_VERSION + 1))
    extended = with_header(note="new", report={"strategy": "auto", "mood": "fine"})
    assert pickwise.Product.from_bytes(extended).count() == 6


def test_errors_name_the_file(tmp_path):
    (tmp_path / "cut.pkw").write_bytes(DATA[:-1])
    with pytest.raises(pickwise.InputError, match=r"cut\.pkw: .* damaged"):
        pickwise.load(tmp_path / "cut.pkw")
    with pytest.raises(pickwise.InputError, match=r"cannot read .*absent\.pkw"):
        pickwise.load(tmp_path / "absent.pkw")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "product.pkw"
    PRODUCT.save(target)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(pickwise.InputError, match="No space left"):
        free_product(free_model([[0, 1]])).save(target)
    assert list(tmp_path.iterdir()) == [target]
    assert pickwise.load(target).count() == 6
