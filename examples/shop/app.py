"""The shop's routes. A cart is a cookie of ids, so there is no price in it to tamper with."""

import contextlib
import json
import re
import secrets
from pathlib import Path
from urllib.parse import parse_qs

import httpx
from pickwise_examples.shop.bills import Bill, RefusedError, fetch_bill
from pickwise_examples.shop.pages import Pages
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

MOST_ITEMS = 50  # their ids fit a cookie
MOST_FORM_BYTES = 1000


class Shop:
    def __init__(self, pickwise_url: str, orders: Path) -> None:
        self._url = pickwise_url
        self._pickwise = httpx.Client(base_url=pickwise_url, timeout=30, trust_env=False)
        self._orders = orders

    def product(self, request: Request) -> Response:
        return HTMLResponse(_pages(request).product(self._url))

    async def add(self, request: Request) -> Response:
        saved, cart = await _posted_id(request), _cart(request)
        if len(cart) >= MOST_ITEMS:
            raise RefusedError("full")
        await run_in_threadpool(fetch_bill, self._pickwise, saved)
        return _go_to("/cart", [*cart, saved])

    async def remove(self, request: Request) -> Response:
        saved = await _posted_id(request)
        return _go_to("/cart", [each for each in _cart(request) if each != saved])

    def cart(self, request: Request) -> Response:
        bills: list[Bill] = []
        for saved in (cart := _cart(request)):
            with contextlib.suppress(RefusedError):
                bills.append(fetch_bill(self._pickwise, saved))
        page = _pages(request).cart(bills, has_lost=len(bills) < len(cart))
        return _with_cart(HTMLResponse(page), [bill["saved"] for bill in bills])

    def place_order(self, request: Request) -> Response:
        """The bills are fetched once more: the prices may have changed since the cart was shown."""
        bills = [fetch_bill(self._pickwise, saved) for saved in _cart(request)]
        if not bills:
            return _go_to("/cart", [])
        number = secrets.token_hex(12)
        self._orders.mkdir(parents=True, exist_ok=True)
        text = json.dumps(bills, default=str, ensure_ascii=False, indent=2)
        (self._orders / f"{number}.json").write_text(text, encoding="utf-8")
        return _go_to(f"/orders/{number}", [])

    def order(self, request: Request) -> Response:
        number = request.path_params["number"]
        path = self._orders / f"{number}.json"
        if not (re.fullmatch("[0-9a-f]{24}", number) and path.is_file()):
            return HTMLResponse(_pages(request).notice("no_order"), 404)
        bills = json.loads(path.read_text(encoding="utf-8"))
        return HTMLResponse(_pages(request).order(number, bills))


def create_app(pickwise_url: str, orders: Path) -> Starlette:
    shop = Shop(pickwise_url, orders)
    routes = [
        Route("/", shop.product),
        Route("/cart", shop.cart),
        Route("/cart", shop.add, methods=["POST"]),
        Route("/cart/remove", shop.remove, methods=["POST"]),
        Route("/orders", shop.place_order, methods=["POST"]),
        Route("/orders/{number}", shop.order),
    ]
    handlers = dict.fromkeys((RefusedError, httpx.HTTPError), _refusal)
    return Starlette(routes=routes, exception_handlers=handlers)


def _refusal(request: Request, error: Exception) -> Response:
    key, status = (error.args[0], 409) if isinstance(error, RefusedError) else ("away", 503)
    return HTMLResponse(_pages(request).notice(key), status)


def _pages(request: Request) -> Pages:
    return Pages("de" if request.headers.get("accept-language", "").startswith("de") else "en")


async def _posted_id(request: Request) -> str:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > MOST_FORM_BYTES:
            raise RefusedError("unknown")
    return parse_qs(body.decode("latin-1")).get("saved", [""])[0]


def _cart(request: Request) -> list[str]:
    return list(filter(None, request.cookies.get("cart", "").split(".")))[:MOST_ITEMS]


def _go_to(path: str, cart: list[str]) -> Response:
    return _with_cart(RedirectResponse(path, 303), cart)


def _with_cart(response: Response, cart: list[str]) -> Response:
    response.set_cookie("cart", ".".join(cart), httponly=True, samesite="lax")
    return response
