"""A small model in each format. All have a letter beyond ASCII where the format allows one."""

CP = """\
product "Café" description "A cup.";
type Size { small "Small", größer }; Shots [1..3];
variable section "Cup"; Size size default small; Shots shots; bool milk "Milk" hidden;
rule
  room "No room.": size == small => shots + milk <= 2;
  forbid (size, shots) { (größer, {1}), (*, 3) };
  if milk then shots in [1..2] else at_most(1, size != small, total(price) > 9.5); // why not
cost price unit "€"; base 2; size { größer: 0.5 }; 1 per shots;
  "Offer": -0.25 when milk && shots == 2;
"""

CLAB_XML = """\
<?xml version="1.0"?>
<clab>
  <header><description>Café</description><author>A</author><date>2006-08-16</date></header>
  <type>
    <typeDecl name="Size"><typeVar>small</typeVar><typeVar>größer</typeVar></typeDecl>
    <typeDecl name="Shots"><range start="-1" end="2"/></typeDecl>
  </type>
  <variable>
    <varDecl varType="Size"><varName>size</varName></varDecl>
    <varDecl varType="Shots"><varName>shots</varName></varDecl>
    <varDecl varType="bool"><varName>milk</varName></varDecl>
  </variable>
  <rule>
    <ruleDecl>
      <left><left><id>size</id></left><operator>==</operator><right><id>small</id></right></left>
      <operator>>></operator>
      <right><not><id>milk</id></not></right>
    </ruleDecl>
    <ruleDecl>
      <left><neg><id>shots</id></neg></left><op>&lt;</op><right><id>0</id></right>
    </ruleDecl>
  </rule>
</clab>
"""

UVL = """\
namespace Cafe
features
\t"Café" {abstract, Price 2}
\t\tmandatory
\t\t\tSize // one of two
\t\t\t\talternative
\t\t\t\t\tSmall
\t\t\t\t\tLarge {Price 0.5, Note 'big', Sizes [1, 2]}
\t\t\tInteger Shots {constraint Shots >= 1 & Shots <= 2}
\t\t[0..1]
\t\t\tMilk cardinality [1..2] {Price 1}
constraints
\tSmall => !Milk | sum(Price) / 2 < 2
"""

FEATUREIDE = """\
<?xml version="1.0"?>
<extendedFeatureModel>
  <struct>
    <and abstract="true" mandatory="true" name="Café">
      <attribute name="Price" type="double" unit="€" value="2.5"/>
      <alt mandatory="true" name="Size">
        <description>How much
          goes in.</description>
        <feature name="Small"><attribute name="Price" type="double" unit="€"/></feature>
        <feature name="Large"><attribute name="Price" type="double" unit="€" value="1.0"/></feature>
      </alt>
      <or name="Extras">
        <feature mandatory="true" name="Milk"><attribute name="N" type="string"/></feature>
        <feature hidden="true" name="Sugar"><graphics key="collapsed" value="false"/></feature>
      </or>
    </and>
  </struct>
  <constraints>
    <rule>
      <description>No room.</description>
      <imp><var>Small</var><not><conj><var>Milk</var><var>Sugar</var></conj></not></imp>
    </rule>
  </constraints>
</extendedFeatureModel>
"""

XCSP2 = """\
 <instance>
  <presentation name="café" format="XCSP 2.1"/>
  <domains><domain name="D">2 -1 0..1</domain></domains>
  <variables>
    <variable name="x" domain="D"/><variable name="y" domain="D"/><variable name="z" domain="D"/>
  </variables>
  <relations>
    <relation name="R" arity="2" semantics="conflicts">2 2|-1 0</relation>
    <relation name="S" arity="2" semantics="soft" defaultCost="1">5:0 1|1 0|-2:2 1</relation>
  </relations>
  <predicates>
    <predicate name="P">
      <parameters>int A int B</parameters>
      <expression><functional>le(abs(A),add(B,1))</functional></expression>
    </predicate>
  </predicates>
  <constraints initialCost="3" maximalCost="8">
    <constraint name="C0" scope="x y" reference="R"/>
    <constraint name="C1" scope="y z" reference="S"/>
    <constraint name="C2" scope="x z" reference="P"><parameters>x z</parameters></constraint>
    <constraint name="C3" scope="x y" reference="global:weightedSum">
      <parameters>[ { 1 x } { 2 y } ] <ge/> 0</parameters>
    </constraint>
  </constraints>
</instance>
"""

XCSP3 = """\
<instance format="XCSP3" type="CSP">
  <variables><array id="x" size="[3]"> 0..2 </array><var id="y" note="café"> 1 3 </var></variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <group>
      <extension><list> %0 %1 </list><supports> (0,*)(1,3)(2,1) </supports></extension>
      <args> x[0] y </args>
    </group>
    <intension> ne(x[1],y) </intension>
    <sum><list> x[1..2] y </list><coeffs> 1 2 1 </coeffs><condition> (le,6) </condition></sum>
  </constraints>
</instance>
"""

DIMACS = """\
c 1 café au lait
c 3 sugar
p cnf 4 2
1 -2 0
-1
3 0
"""

JSON = """\
{"label": "Café",
 "variables": [
  {"name": "size", "values": ["small", {"value": "größer", "label": "Large"}], "default": "small"},
  {"name": "shots", "range": [1, 3]},
  {"name": "milk"}],
 "rules": [
  {"expression": "size == small => shots + milk <= 2", "message": "No {room}."},
  {"forbid": {"variables": ["size", "shots"], "rows": [["größer", [1]], [null, 3]]}}],
 "costs": [{"name": "price", "base": 2, "values": {"size": {"größer": 0.5}},
            "conditional": [{"amount": -0.25, "expression": "milk && shots == 2"}]}]}
"""

CATALOGUE = """\
drink,litres,shots,decaf,price
Café crème,0.2,1,false,2.5
"Latte, large",0.45,2,true,3.9
Espresso,0.03,1,false,1200
"""

COST_SHEET = """\
variable,value,deposit,weight
size,größer,1200.5,3
shots,2,-0.25,
milk,true,4,0.5
"""

# The arguments of `support.read` for each format, with the file under test left open.
SXFM = """<feature_model name="Tents">
<meta><data name="description">For two.</data><data name="creator"></data></meta>
<feature_tree>
:r Tent(_r)
\t:m Poles (légers) (_r_1)
\t\t:g (_r_1_2) [1,1]
\t\t\t: Steel(_r_1_2_3)
\t\t\t: Carbon fibre
\t:o Pegs(_r_5)
\t\t:o Steel(_r_5_6)
</feature_tree>
<constraints>
constraint_2:~_r_1_2_3 or ~_r_5_6
constraint_1:~Carbon_fibre or _r_5
</constraints>
</feature_model>
"""

XCSP3_GLOBALS = """\
<instance format="XCSP3" type="COP">
  <variables><array id="x" size="[2][2]"> 0..2 </array><var id="i" note="é"> 1 2 </var></variables>
  <constraints>
    <lex><matrix> x[][] </matrix><operator> le </operator></lex>
    <element>
      <list startIndex="1"> x[1][] </list><index rank="last"> i </index><value> 1 </value>
    </element>
    <cardinality><list> x[][] </list><values> 0 1 </values><occurs> 0..2x2 </occurs></cardinality>
    <maximum><list> x[0][] </list><condition> (in,{1,2}) </condition></maximum>
    <regular>
      <list> x[][1] </list><transitions> (a,1,b)(a,2,b)(b,1,b)(b,2,b) </transitions>
      <start> a </start><final> b </final>
    </regular>
    <slide><list> x[0][] i </list><intension> le(%0,%1) </intension></slide>
  </constraints>
  <objectives><minimize> mul(add(x[0][1],7),add(x[1][1],i)) </minimize></objectives>
</instance>
"""

MODELS = {
    "xcsp3-globals": XCSP3_GLOBALS,
    "sxfm": SXFM,
    "cp": CP,
    "clab-xml": CLAB_XML,
    "uvl": UVL,
    "featureide": FEATUREIDE,
    "xcsp2": XCSP2,
    "xcsp3": XCSP3,
    "dimacs": DIMACS,
    "json": JSON,
}
SAMPLES = {
    **{name: (text, lambda data: {"content": data}) for name, text in MODELS.items()},
    "catalogue": (CATALOGUE, lambda data: {"content": data, "cost_columns": ["price"]}),
    "cost-sheet": (COST_SHEET, lambda data: {"content": CP, "costs": [data]}),
    "table": (
        "size,milk\ngrößer,*\nsmall,true\n",
        lambda data: {"content": CP + 'rule allow from "t.csv";', "files": {"t.csv": data}},
    ),
}
