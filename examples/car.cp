// A made-up family car. Cleaner drives cost more, so price and emissions pull against each other.

product "Solvane Tourer"
  description "A family car with room for everything, as a petrol, diesel, hybrid or electric."
  image "images/car-blue.svg";

type
  Trim {
    core "Core" description "All that a family needs, and nothing else.",
    comfort "Comfort" description "Adds two-zone climate, heated seats and parking sensors.",
    sport "Sport" description "Adds a firmer chassis, sports seats and larger wheels.",
    signature "Signature" description "Our finest materials, and most equipment as standard."
  };
  Body {
    hatch "Hatchback" description "4.38 m long, with 410 litres of luggage space.",
    estate "Estate" description "4.69 m long, with 620 litres of luggage space.",
    allroad "Cross estate" description "The estate, raised by 40 mm and with all-wheel drive."
  };
  Engine {
    petrol130 "1.2 petrol, 130 hp" description "Three cylinders, light and willing.",
    petrol200 "2.0 petrol, 200 hp" description "0 to 100 km/h in 7.1 seconds.",
    diesel150 "2.0 diesel, 150 hp" description "1,100 km on one tank.",
    hybrid160 "Hybrid, 160 hp" description "Charges itself, and is electric in town traffic.",
    plugin225 "Plug-in hybrid, 225 hp" description "85 km on the battery, then petrol.",
    electric220 "Electric, 220 hp" description "One motor at the front.",
    electric340 "Electric, 340 hp" description "A motor on each axle."
  };
  Battery {
    none "None",
    small "19 kWh" description "For the daily round.",
    standard "58 kWh" description "Up to 410 km.",
    long "82 kWh" description "Up to 590 km."
  };
  Paint {
    white "Chalk white" description "Solid" image "images/car-white.svg",
    silver "Birch silver" description "Metallic" image "images/car-silver.svg",
    blue "Fjord blue" description "Metallic" image "images/car-blue.svg",
    green "Pine green" description "Metallic" image "images/car-green.svg",
    black "Basalt black" description "Pearl" image "images/car-black.svg",
    red "Rowan red" description "Three-coat" image "images/car-red.svg"
  };
  Wheels {
    16 "16-inch Pebble" description "Steel, with full covers." image "images/wheels/16.svg",
    17 "17-inch Breeze" description "Alloy, shaped for low drag." image "images/wheels/17.svg",
    18 "18-inch Fern" description "Alloy, ten spokes." image "images/wheels/18.svg",
    19 "19-inch Flint" description "Forged, in graphite." image "images/wheels/19.svg"
  };
  Upholstery {
    cloth "Slate cloth" image "images/seat-cloth.svg",
    wool "Oat wool blend" image "images/seat-wool.svg",
    microfibre "Charcoal microfibre" image "images/seat-microfibre.svg",
    leather "Cognac leather" image "images/seat-leather.svg"
  };

variable
  section "Model";
  Trim trim "Trim" default comfort;
  Body body "Body" default estate;

  section "Drive";
  Engine engine "Engine" default hybrid160;
  { manual "6-speed manual", automatic "Automatic" } gearbox "Gearbox" default automatic;
  { front "Front-wheel drive", all "All-wheel drive" } drive "Driven wheels" default front;
  Battery battery "Battery" default none;
  { none "None", 7 "7.4 kW", 11 "11 kW", 22 "22 kW" } charger "On-board charger" default none;
  { comfort "Comfort", sport "Sport, 15 mm lower", adaptive "Adaptive dampers" }
    suspension "Suspension" default comfort;
  bool heat_pump "Heat pump" description "Warms the cabin on a third of the energy." default false;
  bool plugs_in hidden;

  section "Exterior";
  Paint paint "Paint" default blue;
  Wheels wheels "Wheels" default 17;
  { eco "Low rolling resistance", all_season "All-season", performance "Performance" }
    tyres "Tyres" default eco;
  { steel "Body colour", contrast "Contrast black", glass "Panoramic glass", solar "Solar cells" }
    roof "Roof" default steel;
  { led "LED", matrix "Matrix LED" description "Full beam that dips around other traffic." }
    headlights "Headlights" default led;
  { none "None", fixed "Fixed", folding "Folding, electric" } towbar "Tow bar" default none;
  bool roof_rails "Roof rails" default false,
       privacy_glass "Tinted rear windows" default false,
       aero_kit "Aero kit" description "Grille shutters and a flat floor." default false;

  section "Interior";
  Upholstery upholstery "Upholstery" default cloth;
  { standard "Standard", sport "Sport", massage "Ergonomic, with massage" }
    front_seats "Front seats" default standard;
  { 5 "Five", 7 "Seven" description "Two more that fold into the floor." } seats "Seats" default 5;
  { graphite "Graphite", aluminium "Brushed aluminium", ash "Open-pore ash" }
    inlays "Inlays" default graphite;
  { 1 "One zone", 2 "Two zones", 3 "Three zones" } climate "Climate control" default 2;
  bool ambient_light "Ambient lighting" default false;

  section "Comfort";
  bool heated_seats "Heated front seats" default true,
       heated_wheel "Heated steering wheel" default false,
       heated_screen "Heated windscreen" default false,
       ventilated_seats "Ventilated front seats" default false,
       keyless "Keyless entry" default false,
       power_tailgate "Hands-free tailgate" default false;

  section "Technology";
  { 10 "10-inch", 13 "13-inch" } screen "Centre screen" default 10;
  { standard "6 speakers", premium "10 speakers", studio "16 speakers and subwoofer" }
    audio "Sound" default standard;
  bool navigation "Navigation" description "With live traffic and charging stops." default false,
       head_up "Head-up display" default false,
       phone_charger "Wireless phone charger" default false;

  section "Assistance";
  { none "None", sensors "Sensors", camera "Rear camera", surround "360° cameras" }
    parking "Parking aid" default sensors;
  bool adaptive_cruise "Adaptive cruise control" default false,
       blind_spot "Blind-spot warning" default false,
       motorway_pilot "Motorway pilot" description "Steers, brakes and changes lane with you."
         default false;

  section "Extras";
  { none "Repair kit", compact "Compact spare wheel" } spare "In case of a puncture" default none;
  { 3 "3 years", 5 "5 years", 7 "7 years" } warranty "Warranty" default 3;
  bool wallbox "Home wallbox" description "Installed by our partner." default false,
       winter_wheels "Set of winter wheels" default false;

rule
  drivetrains "This engine is not built with that gearbox, drive or battery.":
    allow (engine, gearbox, drive, battery) {
      (petrol130,   *,         front, none),
      (petrol200,   automatic, *,     none),
      (diesel150,   manual,    front, none),
      (diesel150,   automatic, *,     none),
      (hybrid160,   automatic, front, none),
      (plugin225,   automatic, *,     small),
      (electric220, automatic, front, {standard, long}),
      (electric340, automatic, all,   long),
    };
  engines_by_trim "This engine is not offered in that trim.":
    forbid (trim, engine) {
      (core,      {petrol200, plugin225, electric340}),
      (comfort,   electric340),
      (sport,     {petrol130, hybrid160}),
      (signature, petrol130),
    };
  wheels_by_trim "These wheels are not offered in that trim.":
    allow (trim, wheels) {
      (core, {16, 17}), (comfort, {16, 17, 18}), (sport, {18, 19}), (signature, {17, 18, 19}),
    };
  interiors "This upholstery is not offered with that trim or those seats.":
    allow (trim, upholstery, front_seats) {
      (core,      cloth,                 standard),
      (comfort,   cloth,                 standard),
      (comfort,   {wool, leather},       {standard, massage}),
      (sport,     {microfibre, leather}, sport),
      (signature, {wool, leather},       massage),
    };

  "Comfort and above come with climate zones, heated seats and parking sensors.":
    trim != core => climate >= 2 && heated_seats && parking != none;
  "Signature comes with matrix lights, the large screen, keyless entry and ambient lighting.":
    trim == signature => headlights == matrix && screen == 13 && keyless && ambient_light;
  "Core is not offered with the large screen, three climate zones or adaptive dampers.":
    trim == core => screen == 10 && climate <= 2 && suspension != adaptive;
  "Sport has the sport or the adaptive chassis, and no other trim has the sport one.":
    if trim == sport then suspension != comfort else suspension != sport;
  "The cross estate has all-wheel drive and roof rails, and does not come as a Sport.":
    body == allroad => drive == all && roof_rails && trim != sport;

  "Only plug-in hybrids and electric cars have a battery to charge.": plugs_in <=> battery != none;
  "A car has an on-board charger if, and only if, it plugs in.": plugs_in <=> charger != none;
  "A heat pump or a wallbox needs a car that plugs in.": heat_pump || wallbox => plugs_in;
  "The 22 kW charger needs the 82 kWh battery.": charger == 22 => battery == long;
  "The battery takes the place of the spare wheel and the third row.":
    plugs_in => spare == none && seats == 5;
  "The solar roof feeds a hybrid or electric drive.":
    roof == solar => plugs_in || engine == hybrid160;

  "The brakes of the stronger and heavier cars do not fit inside 16-inch wheels.":
    plugs_in || engine == petrol200 => wheels >= 17;
  "Performance tyres start at 18 inches.": tyres == performance => wheels >= 18;
  "Low-resistance tyres stop at 18 inches.": tyres == eco => wheels <= 18;
  "A black roof would not show on a black car.": paint == black => roof != contrast;
  "Rowan red is kept for Sport and Signature.": paint == red => trim in {sport, signature};
  "Roof rails fit the estates only, and would shade a solar roof.":
    roof_rails => body != hatch && roof != solar;
  "The 1.2 petrol engine is not approved for towing.": towbar != none => engine != petrol130;
  "The aero kit covers the tow bar's mounting.": aero_kit => towbar == none;

  "Seven seats need an estate, and fill the well of the spare wheel.":
    seats == 7 => body != hatch && spare == none;
  "The subwoofer sits in the well of the spare wheel, where the third row folds.":
    audio == studio => spare == none && seats == 5;
  "Ash inlays go with wool or leather.": inlays == ash => upholstery in {wool, leather};
  "Ventilation needs heated seats in perforated leather.":
    ventilated_seats => upholstery == leather && heated_seats;
  "The hands-free tailgate recognises you by the keyless fob.": power_tailgate => keyless;
  "The head-up display needs its own windscreen, which cannot be heated.":
    at_most(1, head_up, heated_screen);
  "The head-up display, the 360° cameras and studio sound run on the 13-inch system.":
    head_up || parking == surround || audio == studio => screen == 13;
  "Adaptive cruise control needs the automatic gearbox.": adaptive_cruise => gearbox == automatic;
  "The motorway pilot builds on adaptive cruise, the blind-spot radar and navigation.":
    motorway_pilot => adaptive_cruise && blind_spot && navigation;

cost price "Price" unit "EUR";
  base 26900;
  trim { comfort: 2400, sport: 4900, signature: 8900 };
  body { estate: 1300, allroad: 3100 };
  engine {
    petrol200: 3200, diesel150: 2700, hybrid160: 2900,
    plugin225: 8200, electric220: 9900, electric340: 13400
  };
  drive { all: 2100 };
  battery { long: 4800 };
  charger { 11: 450, 22: 1250 };
  suspension { adaptive: 1050 };
  paint { silver: 650, blue: 650, green: 650, black: 850, red: 1200 };
  wheels { 17: 550, 18: 1100, 19: 1850 };
  tyres { eco: 150, all_season: 250, performance: 400 };
  roof { contrast: 450, glass: 1250, solar: 1900 };
  towbar { fixed: 690, folding: 1150 };
  upholstery { wool: 800, microfibre: 600, leather: 1700 };
  seats { 7: 950 };
  inlays { aluminium: 220, ash: 480 };
  climate { 3: 420 };
  audio { premium: 590, studio: 1490 };
  parking { camera: 390, surround: 950 };
  spare { compact: 140 };
  warranty { 5: 590, 7: 1190 };
  990 when heat_pump;
  260 when roof_rails;
  290 when privacy_glass;
  480 when aero_kit;
  190 when heated_wheel;
  320 when heated_screen;
  690 when ventilated_seats;
  540 when power_tailgate;
  690 when navigation;
  890 when head_up;
  180 when phone_charger;
  620 when adaptive_cruise;
  450 when blind_spot;
  1400 when motorway_pilot;
  1090 when wallbox;
  1150 when winter_wheels;

  // Equipment that the higher trims include.
  "Automatic gearbox": 1900 when gearbox == automatic && engine in {petrol130, diesel150};
  "Two-zone climate": 380 when trim == core && climate == 2;
  "Heated seats": 350 when trim == core && heated_seats;
  "Parking sensors": 330 when trim == core && parking != none;
  "Massage seats": 1150 when trim != signature && front_seats == massage;
  "Matrix lights": 1090 when trim != signature && headlights == matrix;
  "13-inch screen": 750 when trim != signature && screen == 13;
  "Keyless entry": 420 when trim != signature && keyless;
  "Ambient lighting": 240 when trim != signature && ambient_light;

  "Winter pack": -200 when heated_seats && heated_wheel && heated_screen;
  "Technology pack": -450 when navigation && head_up && phone_charger;
  "Safety pack": -300 when adaptive_cruise && blind_spot && parking >= camera;
  "Home charging offer": -500 when wallbox && battery >= standard;

// Made-up figures for fuel and electricity together, so electric cars are not at zero.
cost co2 "CO₂ in use" unit "g/km";
  engine {
    petrol130: 132, petrol200: 158, diesel150: 124, hybrid160: 104,
    plugin225: 66, electric220: 43, electric340: 46
  };
  body { estate: 2, allroad: 6 };
  drive { all: 5 };
  battery { long: 2 };
  suspension { sport: -1 };
  wheels { 16: 1, 18: 2, 19: 4 };
  tyres { eco: -3, performance: 3 };
  roof { glass: 1, solar: -4 };
  towbar { fixed: 1, folding: 1 };
  seats { 7: 2 };
  1 when roof_rails;
  -2 when aero_kit;
  -3 when heat_pump;
  "Automatic gearbox": -3 when gearbox == automatic && engine in {petrol130, diesel150};
  "Coasting ahead of bends": -1 when navigation && adaptive_cruise;
