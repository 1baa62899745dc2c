"""A made-up door sign with all that a shop needs: markets, an internal cost, materials, a text."""

SIGN = """\
product "Door sign";
variable
  section "Plate";
  [100..400 step 2] width "Width" unit "mm" default 200;
  { brass (rate: 0.21, buy: 7919) "Brass", steel (rate: 0.13, buy: 6007) "Steel" } plate "Plate";
  bool engraved "Engraved";
  bool lit "Lit";
  text engraving "Engraving" length 12 required when engraved;
  text reference "Your reference";
define
  margin = total(net) - total(wholesale) / 1000;
rule
  "A lamp needs a wide plate.": lit => width >= 150;
  wholesale_floor: plate == brass => margin >= 46.5;
cost price "Price" unit "EUR" decimals 2;
  "Net": amount total(net);
  "Tax": amount 0.19 * total(net);
cost wholesale "Wholesale outlay" unit "EUR" internal;
  base 4099;
  "Wholesale plate": amount plate.buy;
  "Wholesale lamp": 3571 when lit;
cost net "Net" unit "EUR" decimals 2;
  base 29;
  "Plate": amount plate.rate * width;
  "Lamp and lettering": -5 when lit && engraved;
  lit { true: 40 };
  "Lettering": amount 0.05 * width when engraved;
cost francs unit "CHF" decimals 2;
  amount 1.07 * total(net);
material
  "PLATE-{plate}" "Plate": width - 12 unit "mm";
  "SCREW": 2;
  "LED": width / 1000.0 unit "m" when lit;
  "SCREW" "Screw": 2 when width > 300;
  "CLIP": (width - 100) / 200;
picture "https://shop.example/plate.png";
picture "https://shop.example/lamp.png" when lit;
language de {
  "Door sign": "Türschild", "Width": "Breite", "Plate": "Platte", "Plate" in net: "Zuschnitt",
  "Brass": "Messing", "Lit": "Beleuchtet", "Base": "Grundpreis", "Tax": "MwSt.",
  "Engraving": "Gravur", "francs": "Franken",
  "A lamp needs a wide plate.": "Eine Lampe braucht eine breite Platte.",
};
"""
CHOICES = {"width": "320", "plate": "brass", "engraved": "true", "lit": "true"}
TEXTS = {"engraving": "=Dr. <Müller"}
# 29 + 40 + 0.21 * 320 - 5 + 0.05 * 320, and 19% of that
NET_LINES = [
    {"label": "Base", "amount": 29},
    {"label": "Lit", "amount": 40},
    {"label": "Plate", "amount": 67.2},
    {"label": "Lamp and lettering", "amount": -5},
    {"label": "Lettering", "amount": 16},
]
TOTALS = {"price": 175.17, "wholesale": 15589, "net": 147.2, "francs": 157.5}
MATERIALS = [
    {"code": "PLATE-brass", "label": "Plate", "quantity": 308, "unit": "mm"},
    {"code": "SCREW", "label": "Screw", "quantity": 4, "unit": ""},
    {"code": "LED", "label": "", "quantity": 0.32, "unit": "m"},
    {"code": "CLIP", "label": "", "quantity": 1, "unit": ""},
]

LAPTOPS = """\
Brand,Model,SKU,Inches,RAM,Price
Acme,Acme Air,A-1,13.3,8,900
Acme,Pro,A-2,15.6,16,1500
Bolt,Flash,B-1,15.6,8,700.50
Bolt,Flash Max,B-2,,32,2100
Core,One,,14,16,1100
"""
