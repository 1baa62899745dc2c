// A made-up door sign, which the shop in this folder sells. docs/shop.md explains it.

product "Door sign" description "Cut to the millimetre, and engraved if you like.";

variable
  section "Plate";
  [100..600] width "Width" unit "mm" default 200;
  [50..300] height "Height" unit "mm" default 80;
  {
    brass (per_dm2: 14.50, bought_at: 6.10) "Brass",
    steel (per_dm2: 9.20, bought_at: 3.40) "Stainless steel",
    slate (per_dm2: 11.80, bought_at: 2.90) "Slate"
  } plate "Material" default brass;

  section "Lettering and light";
  bool engraved "Engraved" default true;
  bool lit "Lit from behind" default false;
  text engraving "Engraving" description "Exactly as it is to appear." length 30 required
    when engraved;

define
  section "Plate";
  area "Area" unit "dm²" decimals 2 = width * height / 10000.0;

rule
  "Slate breaks at a width of over 400 mm.": plate == slate => width <= 400;
  "The lamp needs a width of 150 mm or more.": lit => width >= 150;

cost price "Price" unit "EUR" decimals 2;
  "Net": amount total(net);
  "19% VAT": amount 0.19 * total(net);

cost net "Price before tax" unit "EUR" decimals 2;
  base 12;
  "Plate": amount plate.per_dm2 * area;
  "Engraving": amount 0.06 * width when engraved;
  lit { true: 39 };

cost price_chf "Price" unit "CHF" decimals 2;
  amount round(20 * 1.05 * total(net)) / 20.0;  // to five centimes

cost purchase "Purchase price" unit "EUR" decimals 2 internal;
  "Plate": amount plate.bought_at * area;
  lit { true: 17.35 };

material
  "PLATE-{plate}" "Plate": area unit "dm²";
  "SCREW-4" "Screw": 2;
  "SCREW-4": 2 when width > 300;
  "LED-12V" "Light strip": 2 * (width + height) - 80 unit "mm" when lit;

language from "sign-languages.csv";
