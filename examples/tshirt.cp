// The smallest product worth configuring: three choices, two rules and a price.

product "T-shirt" description "Organic cotton, printed to order.";

type
  Colour { black "Black", white "White", red "Red", blue "Blue" };
  Size { small "Small", medium "Medium", large "Large" };
  Print {
    moon "Moon" description "A small crescent in white ink.",
    whale "Whale" description "A life-like humpback across the whole chest."
  };

variable
  Colour colour "Colour" default black;
  Size size "Size" default medium;
  Print print "Print";

rule
  moon_on_black "The moon is printed on black shirts only.":
    print == moon => colour == black;
  whale_needs_room "The whale does not fit on a small shirt.":
    print == whale => size != small;

cost price "Price" unit "EUR";
  base 15;
  colour { red: 1.50, blue: 1.50 };
  size { large: 2 };
  print { whale: 4 };
