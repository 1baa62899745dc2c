product "Wall shelving"
  description "Bays side by side, each made to measure, with its own shelves and cabinet.";

type
  Wood {
    pine "Pine" (rate: 42, density: 5),
    oak "Oak" (rate: 96, density: 7),
    walnut "Walnut" (rate: 145, density: 6)
  };

component Cabinet "Cabinet" {
  { doors "Doors", drawers "Drawers", flap "Desk flap" } front "Front" default doors;
  bool lock "Lock" default false when front != drawers;
rule
  "{this} has a desk flap, so its bay is at least 60 cm wide.": front == flap => width >= 60;
  "{this} has drawers, which run true only up to 80 cm.": front == drawers => width <= 80;
cost price;
  base 120;
  front { drawers: 85, flap: 60 };
  lock { true: 18 };
cost weight;
  base 9;
}

component Bay "Bay" {
  [40..100 step 10] width "Width" unit "cm" default 80;
  [2..7] shelves "Shelves" default 5;
  { wood "Wood", glass "Glass" } boards "Shelves made of" default wood;
  Cabinet cabinet[0..1] "Cabinet";
rule
  "{this} has glass shelves, which span 70 cm at most.": boards == glass => width <= 70;
  "Each shelf needs 30 cm of height, and a cabinet 60 cm.":
    30 * (shelves - 1) + 60 * count(cabinet) <= height - 20;
cost price;
  base 64;
  "Shelves": amount shelves * width * 0.003 * (if boards == glass then 120 else finish.rate);
cost weight;
  base 6;
  amount shelves * width * 0.006 * (if boards == glass then 10 else finish.density);
}

variable
  section "Your wall";
  [100..400 step 10] wall "Width of the wall" unit "cm" default 240;
  [140..240 step 20] height "Height" unit "cm" default 220;
  Wood finish "Wood" default oak;

  section "Bays";
  Bay bays[1..6] "Bays" default 2;

  section "Extras";
  { lighting "Lighting", ladder "Ladder", cables "Cable ducts" } extras choose any "Extras";
  { warm "Warm white", neutral "Neutral white" } light "Light" default warm when extras.lighting;
  default light = neutral when any(bays.cabinet.front == flap);

rule
  "The bays must fit the wall.": sum(bays.width) <= wall;
  "Two bays with glass shelves cannot stand side by side.":
    !(bays[i].boards == glass && bays[i + 1].boards == glass);
  "A ladder needs a height of 220 cm and three bays to run along.":
    extras.ladder => height >= 220 && count(bays) >= 3;

cost price "Price" unit "EUR" decimals 2;
  base 64;
  extras { ladder: 390, cables: 24 };
  "Lighting": amount 35 * count(bays) when extras.lighting;

cost weight "Weight" unit "kg" decimals 1;
  base 6;
  extras { ladder: 11 };
