// A made-up picture frame, cut to any size. docs/made-to-measure.md explains it.

product "Picture frame"
  description "Cut and joined to the half centimetre. Give the size of what goes inside."
  image "images/frame-oak.svg";

variable
  section "Size";
  // Two numbers that have the product's image give it their proportions: across, then down.
  [10.0..150.0 step 0.5] width "Width" unit "cm" default 60.0 image "images/frame-oak.svg";
  [10.0..150.0 step 0.5] height "Height" unit "cm" default 40.0 image "images/frame-oak.svg";

  section "Materials";
  {
    oak (per_metre: 18.40) "Oak" image "images/frame-oak.svg",
    black (per_metre: 11.90) "Slim black" image "images/frame-black.svg",
    gilt (per_metre: 42) "Gilt" image "images/frame-gilt.svg"
  } moulding "Moulding" default oak;
  {
    glass (per_m2: 32) "Clear glass",
    acrylic (per_m2: 58) "Acrylic" description "Light, and does not shatter.",
    museum (per_m2: 165) "Museum glass" description "Hardly any reflection."
  } glazing "Glazing" default glass;
  bool stand "Stand" description "A folding leg, for a desk or a shelf.";

define
  section "Size";
  area "Area" unit "m²" = ceil(width * height / 100) / 100.0;  // in started hundredths
  length "Length of moulding" unit "m" decimals 2 = 2 * (width + height) / 100;

rule
  "The slim moulding bends on a side of over 100 cm.":
    moulding == black => max(width, height) <= 100;
  "Glass of over 1 m² would break on its way to you.": glazing != acrylic => area <= 1;
  "A stand carries a frame of up to 30 cm.": stand => max(width, height) <= 30;

cost price "Price" unit "EUR" decimals 2;
  "With 19% tax": amount 1.19 * total(net);

cost net "Price before tax" unit "EUR" decimals 2;
  "Backing and joining": amount grid("frame-backing.csv", width, height);
  "Moulding": amount moulding.per_metre * length;
  "Glazing": amount glazing.per_m2 * area;
  "Stand": 4.50 when stand;
