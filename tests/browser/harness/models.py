"""Models small enough to work their answers out on paper."""

# 16 tents. The frontier is (100, 3000), (150, 2600), (220, 2000), (270, 1600).
TENT = """product "Tent";
variable
  section "Shell";
  { solo "Solo", duo "Duo", family "Family" } size "Size" default duo;
  { canvas "Canvas", nylon "Nylon" } fabric "Fabric";
  section "Frame";
  { steel "Steel", carbon "Carbon" } poles "Poles";
  bool porch "Porch" default false;
rule
  "Carbon poles cannot carry a family tent.": size == family => poles == steel;
  "A solo tent has no room for a porch.": porch => size != solo;
cost price "Price" unit "EUR";
  base 100;
  size { duo: 40, family: 110 };
  fabric { nylon: 50 };
  poles { carbon: 120 };
  30 when porch;
cost weight "Weight" unit "g";
  base 3000;
  size { duo: 800, family: 2500 };
  fabric { nylon: -400 };
  poles { carbon: -1000 };
  500 when porch;
"""

# The buyer cannot settle the carrier, and `group` is on more than Booleans.
CRATE = """variable
  bool lid "Lid" group cover, net "Net" group cover;
  { pine "Pine", oak "Oak" } wood "Wood" group cover;
  [1..2] handles "Handles" group cover;
  { road, air } carrier hidden;
rule
  lid != net;
cost price "Price" unit "EUR";
  base 20;
  wood { oak: 15 };
  carrier { air: 30 };
cost footprint "Footprint" unit "kilograms of CO2 equivalent";
  wood { oak: 12345.5 };
"""

FEATURES = """features
    Phone
        mandatory
            Screen
                alternative
                    Basic {price 10}
                    Colour {price 30}
        optional
            Media
                optional
                    Camera {price 25}
                        optional
                            Flash {price 5}
                    Radio {price 8}
constraints
    Camera => Colour
"""


def wide_tree(branches, leaves):
    """A feature model with a level of `branches` optional features, each over `leaves` more."""
    lines = ["features", "\tRoot", "\t\tmandatory", "\t\t\tParts", "\t\t\t\toptional"]
    for branch in range(branches):
        lines += [f"\t\t\t\t\tB{branch}", "\t\t\t\t\t\toptional"]
        lines += [f"\t\t\t\t\t\t\tB{branch}L{leaf}" for leaf in range(leaves)]
    return "\n".join(lines) + "\n"


def queens(size):
    """Slow to compile and large on the way, whatever the order."""
    rules = [
        f"q{a} != q{b} && q{a} - q{b} != {b - a} && q{b} - q{a} != {b - a};"
        for a in range(size)
        for b in range(a + 1, size)
    ]
    names = ", ".join(f"q{index}" for index in range(size))
    return "\n".join([f"type row [1..{size}];", f"variable row {names};", "rule", *rules])
