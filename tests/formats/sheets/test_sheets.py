"""What all sheets share: delimiters, headers and limits."""

import pytest

from pickwise.errors import LimitError
from tests.formats.support import products, read, refusal


def test_the_header_is_found_below_titles_and_beside_row_numbers():
    model = read("Stock,,\n,size,colour\n0,s,red\n1,l,red\n")
    assert [v.name for v in model.variables] == ["column 1", "size", "colour"]


@pytest.mark.parametrize("header", [",,c,d,e", "a,,,d,e", ",,,d,e"])
def test_a_header_with_gaps_is_not_taken_for_a_title(header):
    assert len(products(read(f"{header}\np,q,r,s,t\nu,v,w,x,y\n"))) == 2


def test_an_endless_cell_is_refused_as_that():
    message = refusal("a,b\nx,y\nx," + "y" * 200_000, error=LimitError)
    assert "model:3: this passes the limit of 131,072 characters in a cell" in message


def test_semicolons_in_cells_of_many_lines_are_no_delimiter():
    style = "color: red;\n" * 20
    assert len(products(read(f'name,style\na,"{style}"\nb,plain', "m.csv"))) == 2
