"""The shop's pages, in English and in model-made German. All that a bill holds is escaped."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from pathlib import Path
from string import Template

from pickwise_examples.shop.bills import CHARGED, MODEL, NET, Bill

LANGUAGES = ("en", "de")
WORDS = {
    "shop": ("The sign shop", "Der Schilderladen"),
    "sign": ("Door sign", "Türschild"),
    "cart": ("Cart", "Warenkorb"),
    "empty": ("Your cart is empty.", "Ihr Warenkorb ist leer."),
    "full": ("Your cart is full.", "Ihr Warenkorb ist voll."),
    "remove": ("Remove", "Entfernen"),
    "net": ("Net", "Netto"),
    "tax": ("VAT", "MwSt."),
    "total": ("Total", "Summe"),
    "to_pay": ("To pay", "Zu zahlen"),
    "materials": ("Materials", "Material"),
    "buy": ("Order now", "Jetzt bestellen"),
    "thanks": ("Thank you for your order", "Danke für Ihre Bestellung"),
    "number": ("Order number", "Bestellnummer"),
    "sorry": ("That did not work", "Das hat nicht geklappt"),
    "no_order": ("There is no such order.", "Diese Bestellung gibt es nicht."),
    "unknown": ("We do not sell this here.", "Das verkaufen wir hier nicht."),
    "away": ("Please try again in a moment.", "Bitte versuchen Sie es gleich noch einmal."),
    "outdated": (
        "Our range or our prices have changed. Please configure the sign again.",
        "Angebot oder Preise haben sich geändert. Bitte gestalten Sie das Schild neu.",
    ),
}


class Pages:
    def __init__(self, language: str) -> None:
        self._language = language
        self._words = {key: texts[LANGUAGES.index(language)] for key, texts in WORDS.items()}

    def product(self, pickwise_url: str) -> str:
        fields = {"pickwise": escape(pickwise_url), "model": MODEL, "costs": f"{CHARGED},{NET}"}
        return self._page("sign", _template("product.html").substitute(fields))

    def cart(self, bills: Sequence[Bill], has_lost: bool) -> str:
        items = [self._item(bill) + self._form("/cart/remove", "remove", bill) for bill in bills]
        ending = self._sum(bills) + self._form("/orders", "buy") if bills else self._text("empty")
        return self._article("cart", self._text("outdated") * has_lost, *items, ending)

    def order(self, number: str, bills: Sequence[Bill]) -> str:
        items = (self._item(bill) + self._materials(bill) for bill in bills)
        heading = f"<p>{self._words['number']}: {number}</p>"
        return self._article("thanks", heading, *items, self._sum(bills))

    def notice(self, key: str) -> str:
        return self._article("sorry", self._text(key))

    def _item(self, bill: Bill) -> str:
        size = escape("{width} \N{MULTIPLICATION SIGN} {height} mm".format_map(bill["values"]))
        texts = "".join(
            f'<p class="typed" dir="auto">{escape(x)}</p>' for x in bill["texts"].values()
        )
        lines = [(line["label"], line["amount"]) for line in bill["lines"]]
        lines += [(self._words[key], bill[key]) for key in ("net", "tax", "total")]
        table = _table("lines", ((label, self._money(amount)) for label, amount in lines))
        return f"<h2>{self._words['sign']}, {size}</h2>{texts}{table}"

    def _materials(self, bill: Bill) -> str:
        rows = (
            (each["code"], each["label"], f"{self._number(each['quantity'])} {each['unit']}")
            for each in bill["materials"]
        )
        return f"<h3>{self._words['materials']}</h3>{_table('materials', rows)}"

    def _sum(self, bills: Sequence[Bill]) -> str:
        total = sum(Decimal(bill["total"]) for bill in bills)
        return _table("sum", [(self._words["to_pay"], self._money(total))])

    def _money(self, amount: Decimal | int | str) -> str:
        return self._number(f"{Decimal(amount):.2f}") + "\N{NO-BREAK SPACE}€"

    def _number(self, number: object) -> str:
        return str(number).replace(".", ",") if self._language == "de" else str(number)

    def _text(self, key: str) -> str:
        return f"<p>{self._words[key]}</p>"

    def _form(self, action: str, key: str, bill: Bill | None = None) -> str:
        field = f' name="saved" value="{escape(bill["saved"])}"' if bill else ""
        button = f'<button class="{key}"{field}>{self._words[key]}</button>'
        return f'<form method="post" action="{action}">{button}</form>'

    def _article(self, title: str, *parts: str) -> str:
        heading = f"<h1>{self._words[title]}</h1>"
        return self._page(title, f"<article>{heading}{''.join(parts)}</article>")

    def _page(self, title: str, content: str) -> str:
        fields = {"language": self._language, "title": self._words[title], "content": content}
        return _template("frame.html").substitute(self._words, **fields)


def _template(name: str) -> Template:
    return Template(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def _table(kind: str, rows: Iterable[Sequence[str]]) -> str:
    def row(first: str, *others: str) -> str:
        cells = "".join(f"<td>{escape(cell)}</td>" for cell in others)
        return f'<tr><th scope="row">{escape(first)}</th>{cells}</tr>'

    return f'<table class="{kind}">{"".join(row(*cells) for cells in rows)}</table>'
