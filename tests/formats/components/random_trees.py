"""Small random models of a cart with boxes with items, and their products by walking the tree.

Each rule and amount is written twice: in CP, and in Python over nested objects.
"""

import itertools
import random
from fractions import Fraction
from types import SimpleNamespace as Thing

WEIGHTS = {"tin": 2, "jar": 3}


def things(cart):
    return [item for box in cart.box for item in box.item]


def neighbours(instances):
    return itertools.pairwise(instances)


# Each is given the instance that states it, the cart, and a small number.
ITEM_RULES = {
    "kind == jar => size >= {k}": lambda x, cart, k: x.kind != "jar" or x.size >= k,
    "size * kind.weight != 2 * {k}": lambda x, cart, k: x.size * WEIGHTS[x.kind] != 2 * k,
    "kind == tin || root.express": lambda x, cart, k: x.kind == "tin" or cart.express,
    "6 / size >= 3 * {k}": lambda x, cart, k: x.size and 6 // x.size >= 3 * k,
    "allow (kind, size) {{ (tin, *), (jar, 1) }}": lambda x, cart, k: (
        x.kind == "tin" or x.size == 1
    ),
    "forbid (kind) {{ (jar) }}": lambda x, cart, k: x.kind != "jar",
}
BOX_RULES = {
    "count(item) != {k}": lambda x, cart, k: len(x.item) != k,
    "load <= 2 + {k}": lambda x, cart, k: sum(WEIGHTS[i.kind] for i in x.item) <= 2 + k,
    "taped || express": lambda x, cart, k: x.taped is None or x.taped or cart.express,
    "express": lambda x, cart, k: cart.express,
    "max(item.size) >= {k}": lambda x, cart, k: not x.item or max(i.size for i in x.item) >= k,
    "item[last].kind == tin": lambda x, cart, k: not x.item or x.item[-1].kind == "tin",
    "item[i].size <= item[i + 1].size": lambda x, cart, k: all(
        a.size <= b.size for a, b in neighbours(x.item)
    ),
}
CART_RULES = {
    "sum(box.item.size) != {k} + 1": lambda x, _, k: sum(i.size for i in things(x)) != k + 1,
    "count(box.item) <= {k} + 1": lambda x, _, k: len(things(x)) <= k + 1,
    "count(box.item.kind == jar) != {k}": lambda x, _, k: (
        k != sum(i.kind == "jar" for i in things(x))
    ),
    "count(box.taped) <= {k}": lambda x, _, k: sum(bool(box.taped) for box in x.box) <= k,
    "express => any(box.item.size == 1)": lambda x, _, k: (
        not x.express or any(i.size == 1 for i in things(x))
    ),
    "express <=> all(box.item.kind == tin)": lambda x, _, k: (
        x.express == all(i.kind == "tin" for i in things(x))
    ),
    "min(box.item.size) <= {k}": lambda x, _, k: min((i.size for i in things(x)), default=0) <= k,
    "box.item.kind == jar => box.item.size == 1": lambda x, _, k: all(
        i.kind != "jar" or i.size == 1 for i in things(x)
    ),
    "i != j => count(box[i].item) != count(box[j].item) + 5 * express": lambda x, _, k: (
        x.express or len({len(box.item) for box in x.box}) == len(x.box)
    ),
    "box[0].load + count(gifts) != 2 + {k}": lambda x, _, k: (
        not x.box or sum(WEIGHTS[i.kind] for i in x.box[0].item) + len(x.gifts) != 2 + k
    ),
    "sum(6 / box.item.size) <= 9": lambda x, _, k: (
        all(i.size for i in things(x)) and sum(6 // i.size for i in things(x)) <= 9
    ),
    "gifts.pen => sum(gifts.worth) > 1": lambda x, _, k: x.gifts != ("pen",),
}

TEXT = """
component Item {{
  {{ tin (weight: 2), jar (weight: 3) }} kind;
  [{sizes[0]}..{sizes[1]}] size;
rule {item_rules}
cost price; base 1; kind {{ jar: 4 }}; amount 0.5 * size * kind.weight;
}}
component Box {{
  Item item[{items[0]}..{items[1]}];
  bool taped when count(item) >= {taped_from};
define load = sum(item.kind.weight);
rule {box_rules}
cost price; base 10; 2 when taped; 7 when express; amount load when !express;
}}
variable
  bool express;
  Box box[{boxes[0]}..{boxes[1]}];
  {{ pen (worth: 1), mug (worth: 5) }} gifts choose [{gifts[0]}..{gifts[1]}] when express;
rule {cart_rules}
cost price; gifts {{ mug: 3 }}; amount count(box.item);
"""


class RandomTree:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.sizes = rng.choice([(0, 1), (1, 2)])
        self.items = rng.choice([(0, 1), (0, 2), (1, 2), (1, 1), (2, 2)])
        self.boxes = rng.choice([(0, 1), (0, 2), (1, 2), (1, 1), (2, 2)])
        self.gifts = rng.choice([(0, 2), (1, 1), (1, 2)])
        self.taped_from = rng.randint(0, 2)
        self.rules = {
            level: [
                (text, table[text], rng.randint(0, 2)) for text in rng.sample(list(table), count)
            ]
            for level, table, count in [
                ("item", ITEM_RULES, rng.randint(0, 1)),
                ("box", BOX_RULES, rng.randint(0, 2)),
                ("cart", CART_RULES, rng.randint(0, 2)),
            ]
        }

    @property
    def text(self):
        written = {
            f"{level}_rules": " ".join(text.format(k=k) + ";" for text, _, k in rules)
            for level, rules in self.rules.items()
        }
        return TEXT.format(**vars(self), **written)

    def products(self):
        """Each product by its variables' names, with its price and that of each box."""
        sizes = range(self.sizes[0], self.sizes[1] + 1)
        items = [Thing(kind=kind, size=size) for kind in WEIGHTS for size in sizes]
        boxes = [
            Thing(item=held, taped=taped)
            for held in _sequences(items, self.items)
            for taped in ((False, True) if len(held) >= self.taped_from else (None,))
        ]
        lists = [(), ("pen",), ("mug",), ("pen", "mug")]
        lists = [gifts for gifts in lists if self.gifts[0] <= len(gifts) <= self.gifts[1]]
        for held in _sequences(boxes, self.boxes):
            for express, gifts in [(False, ()), *((True, gifts) for gifts in lists)]:
                cart = Thing(express=express, box=held, gifts=gifts)
                if self._holds(cart):
                    prices = [_price_of(box, cart) for box in cart.box]
                    total = sum(prices) + 3 * ("mug" in gifts) + len(things(cart))
                    yield self._named(cart), total, prices

    def _holds(self, cart):
        levels = {"item": things(cart), "box": cart.box, "cart": [cart]}
        return all(
            test(instance, cart, k)
            for level, instances in levels.items()
            for instance in instances
            for _, test, k in self.rules[level]
        )

    def _named(self, cart):
        values = {"express": cart.express}
        values |= {f"gifts.{x}": x in cart.gifts if cart.express else None for x in ("pen", "mug")}
        for box_path, box in _places("box", cart.box, self.boxes, values):
            values[f"{box_path}.taped"] = box and box.taped
            for path, item in _places(f"{box_path}.item", box and box.item, self.items, values):
                values |= {f"{path}.kind": item and item.kind, f"{path}.size": item and item.size}
        return {k: "(none)" if v is None else str(v).lower() for k, v in values.items()}


def _sequences(options, ends):
    lengths = range(ends[0], ends[1] + 1)
    return [each for n in lengths for each in itertools.product(options, repeat=n)]


def _places(path, instances, ends, values):
    if ends[0] < ends[1]:
        values[f"count({path})"] = None if instances is None else len(instances)
    for at in range(ends[1]):
        instance = instances[at] if at < len(instances or ()) else None
        yield f"{path}[{at}]" if ends[1] > 1 else path, instance


def _price_of(box, cart):
    items = sum(1 + 4 * (i.kind == "jar") + Fraction(i.size * WEIGHTS[i.kind], 2) for i in box.item)
    load = sum(WEIGHTS[i.kind] for i in box.item)
    return 10 + 2 * bool(box.taped) + (7 if cart.express else load) + items
