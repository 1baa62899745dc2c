// Lighter parts cost more, so price and weight pull against each other.

product "Bicycle" description "Built to order, for the city, the road or the long way round.";

type
  Style { city "City", gravel "Gravel", road "Road" };
  Material {
    steel "Steel" description "Comfortable, and any welder can mend it.",
    aluminium "Aluminium" description "Stiff and light for its price.",
    titanium "Titanium" description "Never rusts and needs no paint.",
    carbon "Carbon" description "The lightest frame that we build."
  };
  Finish { bare "Brushed metal", black "Matt black", green "Forest green", orange "Signal orange" };
  Gears {
    single "Single speed",
    hub8 "8-speed hub" description "Sealed against the weather.",
    hub14 "14-speed hub" description "The range of a mountain bike, with a yearly oil change.",
    derailleur11 "1 × 11 derailleur",
    electronic24 "2 × 12 electronic"
  };
  Tyre { 28 "28 mm slick", 35 "35 mm touring", 45 "45 mm knobbly" };

variable
  section "Frame";
  Style style "Style" default gravel;
  Material material "Material" default aluminium;
  { 50 "50 cm", 53 "53 cm", 56 "56 cm", 59 "59 cm", 62 "62 cm" } size "Frame size" default 56;
  Finish finish "Finish" default green;
  { flat "Flat bar", swept "Swept-back bar", drop "Drop bar" } handlebar "Handlebar" default drop;

  section "Drive and brakes";
  Gears gears "Gears" default derailleur11;
  { chain "Chain", belt "Belt" description "Silent, and needs no oil." } drive "Drive";
  { rim "Rim brakes", cable "Cable discs", hydraulic "Hydraulic discs" } brakes "Brakes"
    default hydraulic;

  section "Wheels";
  { touring "Touring, 36 spokes", light "Light alloy", deep "Carbon, 40 mm" } wheels "Wheels"
    default light;
  Tyre tyres "Tyres" default 35;

  section "Equipment";
  { none "None", battery "Battery lights", dynamo "Hub dynamo and lights" } lights "Lights"
    default none;
  bool mudguards "Mudguards" default false, rack "Rear rack" default false;
  [0..3] cages "Bottle cages" default 1;

rule
  frames "We do not build this style in that material, or with that handlebar.":
    allow (style, material, handlebar) {
      (city,   {steel, aluminium},            {flat, swept}),
      (gravel, *,                             {flat, drop}),
      (road,   {aluminium, titanium, carbon}, drop),
    };
  "Titanium frames are left bare, and only they can be.": material == titanium <=> finish == bare;
  "Our carbon moulds stop at 59 cm.": material == carbon => size <= 59;
  "A belt cannot run through a derailleur.": drive == belt => gears in {single, hub8, hub14};
  "Electronic shifting comes with drop bars and hydraulic brakes.":
    gears == electronic24 => handlebar == drop && brakes == hydraulic;
  "Carbon frames have no mounts for a hub gear or a rack.":
    material == carbon => gears not in {hub8, hub14} && !rack;
  "Rim brakes would wear carbon rims out.": wheels == deep => brakes != rim;
  "Road frames and rim brakes leave room for 28 mm tyres only.":
    style == road || brakes == rim => tyres == 28;
  "Mudguards do not clear 45 mm tyres.": mudguards => tyres < 45;
  "City bikes come with lights and mudguards.": style == city => lights != none && mudguards;
  "The dynamo hub is not laced into carbon rims.": lights == dynamo => wheels != deep;
  "Small frames have room for two bottles.": size <= 53 => cages <= 2;
  "Carbon wheels are approved for bicycles up to 11 kg.": wheels == deep => total(weight) <= 11;

cost price "Price" unit "EUR";
  base 590;
  style { gravel: 120, road: 150 };
  material { aluminium: 180, titanium: 1650, carbon: 1290 };
  finish { green: 40, orange: 60 };
  handlebar { swept: 15, drop: 90 };
  gears { hub8: 210, hub14: 1190, derailleur11: 260, electronic24: 1050 };
  drive { belt: 170 };
  brakes { cable: 70, hydraulic: 190 };
  wheels { light: 240, deep: 980 };
  tyres { 35: 10, 45: 30 };
  lights { battery: 45, dynamo: 195 };
  49 when mudguards;
  65 when rack;
  12.50 per cages;
  "Commuter pack": -59 when lights == dynamo && mudguards && rack;

cost weight "Weight" unit "kg";
  base 2.1;
  material { steel: 3.4, aluminium: 2.3, titanium: 1.95, carbon: 1.35 };
  size { 53: 0.05, 56: 0.1, 59: 0.15, 62: 0.22 };
  handlebar { flat: 0.35, swept: 0.5, drop: 0.42 };
  gears { single: 0.9, hub8: 2.4, hub14: 2.3, derailleur11: 1.6, electronic24: 1.35 };
  drive { chain: 0.26, belt: 0.09 };
  brakes { rim: 0.45, cable: 0.85, hydraulic: 0.7 };
  wheels { touring: 2.3, light: 1.7, deep: 1.35 };
  tyres { 28: 0.6, 35: 0.95, 45: 1.2 };
  lights { battery: 0.18, dynamo: 0.55 };
  0.5 when mudguards;
  0.65 when rack;
  0.04 per cages;
