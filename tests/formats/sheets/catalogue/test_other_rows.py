"""Titles, headings, notes and totals, and the products that look like them.

In each sheet, `-` starts a line that is passed over and `?` one that is kept with a warning.
"""

import re

import pytest

from tests.formats.support import meaning, products, read, refusal

NO_PRODUCTS = {
    "subtotals": "Range;Chair;Price|Office;Ergo;240|Office;Task;160|-Subtotal;;400|Garden;Deck;60|"
    "-Subtotal;;60|-Grand total;;460",
    "named groups": "Range;Chair;Price|Office;Ergo;240|Office;Task;160|-Office Total;;400|"
    "Garden;Deck;60|Garden;Fold;30|-Garden Total;;90",
    "label beside its group": "Range;Chair;Price|Office;Ergo;240|Office;Task;160|-Office;Summe;400",
    "pivot": "Modell;Farbe;Price|Luna;rot;1.120,00 €|Sol;blau;150,00 €|-Gesamtergebnis;;1.270,00 €",
    "totals above": "Range;Chair;Price|-Office;;400|Office;Ergo;240|Office;Task;160|-Garden;;90|"
    "Garden;Deck;60|Garden;Fold;30|-Total;;490",
    "total first": "Chair;Price|-Total;470|Ergo;240|Task;160|Deck;70",
    "unknown word": "Kiti;Rangi;Price|Ergo;nyekundu;240|Task;bluu;160|-Jumla;;400",
    "unknown subtotals": "a;b;Price|x;p;5|x;q;7|-Cyfanswm;;12|y;p;3|-Cyfanswm;;3|-Y cyfan;;15",
    "unknown mean": "a;b;Price|x;p;5|x;q;7|y;p;13|-Wastani;;8,33",
    "no label": "Chair;Colour;Price|Ergo;red;240|Task;blue;160|-;;400",
    "no label, two columns": "Chair;Price|Ergo;240|Task;160|-;400",
    "dashes": "Chair;Colour;Price|Ergo;red;240|Task;blue;160|-Yhteensä;-;400",
    "two columns": "Chair;Price|Ergo;240|Task;160|-合計;400",
    "total of what": "Chair;Price|Ergo;240|Task;160|Deck;70|-Total chairs;470",
    "stale": "Chair;Colour;Price|Ergo;red;240|Task;blue;160|-Razem:;;390",
    "statistics": "Chair;Hue;Price|Ergo;red;240|Task;blue;161|-Average;;200.5|-Max;;240|-Count;;2",
    "mean of two columns": "Chair;Price|Ergo;240|Task;160|Deck;71|-Durchschnitt;157",
    "sum and mean": "Chair;Price|Ergo;240|Task;160|-Total;400|-Average;200",
    "with stock": "Chair;Stock;Price|Ergo;3;240|Task;4;160|-TOTAL;7;400",
    "total among numbers": "No;Chair;Price|1;Ergo;240|2;Task;160|3;Deck;70|-Total;;470",
    "only stock is summed": "Chair;Colour;Stock;Price|Ergo;red;3;240|Task;blue;4;160|-Total;;7;",
    "tax below": "Chair;Colour;Price|Ergo;red;240|Task;blue;160|-Total;;400|-Total incl. VAT;;476",
    "headings": "Chair;Colour;Price|-Office;;|Ergo;red;240|-Garden|Deck;teak;60",
    "headings, two columns": "Chair;Price|-OFFICE;|Ergo;240|Task;160|-GARDEN;|Deck;60",
    "notes": "Chair;Price|Ergo;240|Task;160|-Prices exclude VAT;|-* to order|-Source: us;",
    "note as a price": "Chair;Colour;Price|Ergo;red;240|Task;blue;160|-;;incl. VAT",
    "footnote": "Lamp;Finish|Arc;brass|Orb;black|-* brass to order only;",
    "footnote in two cells": "Lamp;Finish|Arc;brass|Orb;black|-* brass;to order only",
    "set apart": "Lamp;Finish|Arc;brass|Orb;black||-Confidential;",
    "rule": "Lamp;Finish|-----;-----|Arc;brass|Orb;black",
    "units": "Desk;Width;Price|-;cm;EUR|Nook;90;200|Loft;120;260",
    "title": "-Spring range;valid from March|Lamp;Finish|Arc;brass|Orb;black",
    "title with a date": "-Northloom;07.03.2031|Lamp;Finish|Arc;brass|Orb;black",
    "title above numbers": "-Northloom;Lamps|Lamp;Price|Arc;120|Orb;150",
    "letterhead": "-Supplier:;Northloom Ltd|-Date:;2031-03-07||Lamp;Colour|Arc;Red|Orb;Black",
    "narrow title": "-Our lamps|Lamp;Finish;Price|Arc;brass;120|Orb;black;150",
}
PRODUCTS = {
    "a brand": "Brand;Oil;Price|Shell;Helix;30|Castrol;Edge;45|Total;Quartz;35",
    "a brand at the sum": "Brand;Oil;Price|Shell;Helix;30|Castrol;Edge;45|?Total;Quartz;75",
    "a name": "Plan;Term;Price|Basic;year;10|Plus;year;25|Total Care;month;40",
    "a name at the sum": "Plan;Term;Price|Basic;year;10|Plus;year;20|?Total Care;year;30",
    "a tier at the sum": "Plan;Price|Basic;10|Plus;20|?Total Care;30",
    "a tier": "Plan;Price|Basic;10|Plus;20|?Total;35|Fleet;90",
    "round prices": "Size;Price|S;10|M;20|L;30",
    "a set": "Item;Price|Cup;4|Plate;6|Bowl;5|?Dinner set;15",
    "a set among others": "Item;Colour;Price|Cup;red;4|Plate;red;6|Set;;10|Jug;blue;12",
    "gaps are usual": "Item;Colour;Price|Cup;;4|Plate;red;6|Bowl;;10",
    "row numbers": "No;Item;Colour|1;Cup;red|2;Plate;blue|3;Bowl;",
    "a grade": "Grade;Price|Poor;10|Good;30|?Average;20",
    "a model": "Phone;Colour;Price|Mini;red;500|Pro;red;700|Max;red;900",
    "a Spanish size": "Talla;Price|Pequeña;10|Media;15|Grande;20",
    "a sum in a word": "Dish;Price|Summer roll;4|Dim sum;6|Totally vegan;10",
    "a plain one": "Lamp;Finish|Arc;brass|?Orb;|Orb;black",
    "a last one": "Lamp;Finish|Arc;brass|Cone;black|?Orb;",
    "stars": "Hotel;Town|* Inn;Rye|** Lodge;Ely",
    "a long heading": "Name of the lamp;Finish|Arc;Brass|Orb;Black|Cone;White",
    "years as headings": "Plan;2030;2031|Basic;yes;no|Plus;no;yes|Pro;yes;yes",
    "a word among numbers": "Hat;Girth|Beanie;Stretch|Cap;56|Fedora;58",
    "long first values": "Lamp;Finish|Arc;Brushed brass|Orb;black|Cone;white",
}
SHEETS = NO_PRODUCTS | PRODUCTS


@pytest.mark.parametrize("name", SHEETS)
@pytest.mark.parametrize("has_costs", [True, False], ids=["costs", "no costs"])
def test_only_products_are_read_and_no_row_is_lost_in_silence(name, has_costs, caplog):
    lines = SHEETS[name].split("|")
    costs = ["Price"] if has_costs and ";Price" in SHEETS[name] else []
    model = read(
        "\n".join(re.sub("^[-?]", "", line) for line in lines), "m.csv", cost_columns=costs
    )
    warned = {int(message.split(":")[1]): "passed over" in message for message in caplog.messages}
    assert warned == {
        n: line[0] == "-" for n, line in enumerate(lines, 1) if line[:1] in ("-", "?")
    }
    clean = "\n".join(line.removeprefix("?") for line in lines if line and line[0] != "-")
    assert meaning(model) == meaning(read(clean, "m.csv", cost_columns=costs))
    assert len(products(model)) == clean.count("\n")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "Ergo;240|Task;160|Total;999",
            "4: this looks like a total or a note, not a product ('Total",
        ),
        ("Ergo;240|Task;|Deck;60", "3:2: this product has no 'Price'"),
    ],
)
def test_a_row_that_could_be_either_is_refused_by_its_line(rows, message):
    sheet = f"Chair;Price|{rows}".replace("|", "\n")
    assert message in refusal(sheet, "m.csv", cost_columns=["Price"])


def test_many_rows_of_one_kind_share_a_warning(caplog):
    groups = "".join(f"g{n};a;{n}\ng{n};b;1\nSubtotal;;{n + 1}\n" for n in range(2, 14))
    assert len(products(read(f"g;c;Price\n{groups}", cost_columns=["Price"]))) == 24
    assert len(caplog.messages) == 11
    assert "each of 2 more rows (lines 34, 37) is a total" in caplog.messages[-1]
