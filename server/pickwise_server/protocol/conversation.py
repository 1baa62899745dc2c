"""One connection's side of the protocol. Messages go in, and frames come out through `send`."""

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable, Coroutine
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from starlette.datastructures import Headers

from pickwise.errors import ConflictError, PickwiseError
from pickwise.product import Product
from pickwise.runtime.stop import Stop
from pickwise.session.refusals import EditRefusal
from pickwise.session.session import Session
from pickwise_jobs.store.models import require_on_offer, withdrawn_error
from pickwise_server.access.checks import has_token, is_operator
from pickwise_server.errors import BadRequestError, UnauthorizedError, describe
from pickwise_server.protocol import operations, requests
from pickwise_server.protocol.description import (
    describe_components,
    describe_costs,
    describe_model,
    describe_sales,
)
from pickwise_server.protocol.encodings import Encoding, Frame
from pickwise_server.protocol.lanes import Lanes
from pickwise_server.protocol.open_session import OpenSession
from pickwise_server.protocol.reply import ReplyStream, Send
from pickwise_server.runtime.threads import Lane, RequestQueries
from pickwise_server.services import Services
from pickwise_server.versions.overtaking import redone_on_diagram
from pickwise_server.versions.products import seen_by

T = TypeVar("T")
Settled = tuple[Session, NDArray[np.bool_]]  # a session after a change, and its valid values

MAX_OPEN_QUESTIONS = 4  # so that one client cannot fill the lane; further requests wait unread
UNDO_STEPS = 50  # about 300 bytes each, and the only part of a session that grows
REPAIR_SECONDS = 5  # for the repairs of a refusal, which holds up the requests behind it
ORDERING_OPS = ("complete", "bill")  # what a shop takes an order from


class _RefusedError(Exception):
    """A conflict, with the fields that its `error` frame has for the repairs."""

    def __init__(self, conflict: ConflictError, repairs: Frame) -> None:
        self.conflict = conflict
        self.repairs = repairs


class Conversation:
    """Takes one connection's requests in turn, and starts their replies."""

    def __init__(
        self, services: Services, encoding: Encoding, send: Send, headers: Headers
    ) -> None:
        self._headers = headers
        self._services = services
        self._encoding = encoding
        self._send = send
        self._queries = RequestQueries(services.threads)
        self._opened: OpenSession | None = None
        self._reply: ReplyStream | None = None
        self._revision = 0
        self._turn = asyncio.Lock()  # requests and news take turns with the open session
        self._tasks: set[asyncio.Task[None]] = set()

    async def receive(self, message: str | bytes) -> None:
        """Handle a message, up to where the next may be read. Slow layers follow later."""
        started = time.perf_counter()
        frame: Frame = {}
        try:
            frame = self._encoding.decode(message)
            request = requests.parse(frame)
            if isinstance(request, requests.Question) and len(self._tasks) >= MAX_OPEN_QUESTIONS:
                await asyncio.wait(self._tasks, return_when=asyncio.FIRST_COMPLETED)
            async with self._turn:
                await self._handle(request, started)
        except Exception as error:
            await self._refuse(requests.id_of(frame), error)

    def close(self) -> None:
        self._queries.cancel()
        if self._reply:
            self._reply.cancel()
        self._switch_to(None)

    @property
    def _wants_ranges(self) -> bool:
        return self._opened is not None and self._opened.wants_ranges

    async def _handle(self, request: requests.AnyRequest, started: float) -> None:
        if isinstance(request, requests.Open):
            return await self._open(request, started)
        if (opened := self._opened) is None:
            raise BadRequestError("no model is open; send the op 'open' first")
        if opened.is_withdrawn and request.op in ORDERING_OPS:
            raise withdrawn_error(opened.served.version)
        if isinstance(request, requests.Question):
            self._start(self._answer(opened, request, opened.session.snapshot(), self._revision))
        else:
            await self._change(opened, request, started)

    async def _open(self, request: requests.Open, started: float) -> None:
        registry, settings = self._services.registry, self._services.settings
        if request.token is not None and not is_operator(settings, self._headers, request.token):
            raise UnauthorizedError("this is not the server's token")
        sees_all = request.token is not None or has_token(settings, self._headers)
        version = await registry.version(request.model, request.version)
        if not (is_preview := version.is_previewed_with(request.preview)):
            require_on_offer(version)
        served = registry.served(version)
        # Only the diagram takes bounds, so a session that resumes with some has to wait for it.
        needs_diagram = request.engine == "auto" and request.bounds and version.diagram
        engine = "diagram" if needs_diagram else request.engine

        async def begin() -> tuple[Product, Settled]:
            arrived = served.diagram if engine == "auto" and not version.diagram else None
            product, stop = arrived or await registry.product(version, engine), Stop()
            # Translating a large model takes a while, the first time.
            own_lane = Lane.SWEEPS if request.language else Lane.INLINE
            product = await self._queries.run(
                own_lane, partial(seen_by, product, request, sees_all), stop
            )
            _check_frontier(product, request)
            make = partial(product.session, request.plain_state(), history=UNDO_STEPS, stop=stop)
            lane = Lanes.of(product).for_change(bool(request.bounds))
            return product, await self._settle(make, lane, stop)

        settling = redone_on_diagram(served, begin) if engine == "auto" else begin()
        product, (session, valid) = await settling
        options = request.ranges, request.shop, request.components, product.space.audience.language

        def described() -> Frame:
            sales = describe_sales(version, product.space) if request.shop else {}
            parts = describe_components(product.outline) if request.components else {}
            return describe_model(version, product.outline, request.ranges) | sales | parts

        if options not in served.descriptions:
            served.descriptions[options] = await self._services.threads.call(Lane.SWEEPS, described)

        head = await self._next_revision(request.id)
        opened = OpenSession(served, product, session, request, is_preview)
        self._switch_to(opened)
        abilities = {"engine": product.engine, "can": list(product.capabilities)}
        description = served.descriptions[options] | {"costs": describe_costs(product.outline)}
        await self._send({"type": "model", **head, **description, **abilities})
        await self._begin_reply(opened, head, valid, started)
        self._hear_news()
        if request.notices and product.space.has_diagram:  # a page, where a person may ask why
            self._services.products.prepare_explanations(product)

    async def _change(self, opened: OpenSession, request: requests.Change, started: float) -> None:
        if isinstance(request, requests.Refresh):
            _check_frontier(opened.product, request)
        may_add_bounds = isinstance(request, requests.Bound | requests.Apply | requests.Restore)

        async def change() -> Settled:
            draft = opened.session.snapshot()

            def changed() -> Session:
                operations.change(draft, request)
                return draft

            lane = opened.lanes.for_change(may_add_bounds or bool(draft.state.bounds))
            return await self._settle(changed, lane, draft.stop)

        session, valid = await _on_best_engine(opened, change)

        head = await self._next_revision(request.id)
        session.space = opened.product.space  # a question may have moved to the diagram meanwhile
        opened.session = session
        if isinstance(request, requests.Refresh):
            opened.frontier = request.frontier or opened.frontier
            opened.epsilon = request.epsilon or opened.epsilon
        await self._begin_reply(opened, head, valid, started)

    async def _settle(self, make_session: Callable[[], Session], lane: Lane, stop: Stop) -> Settled:
        """Make a changed session and find its domains. Until then, a failure changes nothing."""

        def settle() -> Settled:
            session = make_session()
            return session, session.space.valid(session.state, stop)

        try:
            return await self._queries.run(lane, settle, stop)
        except ConflictError as conflict:
            raise _RefusedError(conflict, await self._repairs(conflict, stop)) from None

    async def _next_revision(self, request_id: requests.RequestId | None) -> Frame:
        if self._reply:
            await self._reply.supersede()
        self._revision += 1
        return {"id": request_id, "rev": self._revision}

    async def _begin_reply(
        self, opened: OpenSession, head: Frame, valid: NDArray[np.bool_], started: float
    ) -> None:
        self._reply = ReplyStream(self._services, opened, self._send, head, started)
        await self._reply.begin(valid)

    async def _answer(
        self, opened: OpenSession, question: requests.Question, session: Session, revision: int
    ) -> None:
        async def ask() -> Frame:
            asked = session.snapshot()
            asked.space = opened.product.space
            query = partial(
                operations.answer,
                asked,
                question,
                opened.wants_lowest,
                opened.wants_ranges,
                opened.is_shop,
            )
            return await self._queries.run(Lane.QUESTIONS, query, asked.stop)

        head = {"id": question.id, "rev": revision}
        try:
            await self._send({"type": question.op, **head, **await _on_best_engine(opened, ask)})
        except Exception as error:
            return await self._refuse(question.id, error)
        await self._send({"type": "done", **head, "superseded": False})

    async def _refuse(self, request_id: requests.RequestId | None, error: Exception) -> None:
        repairs: Frame = {"repairs": []} if isinstance(error, ConflictError) else {}
        if isinstance(error, _RefusedError):
            repairs, error = error.repairs, error.conflict
        frame = {"type": "error", "id": request_id, **describe(error), **repairs}
        if self._wants_ranges and isinstance(error, PickwiseError) and error.nearest:
            frame["nearest"] = error.nearest
        self._services.metrics.errors.labels(frame["code"]).inc()
        await self._send(frame)

    async def _repairs(self, conflict: ConflictError, stop: Stop) -> Frame:
        found: Frame = {"repairs": []}

        def find() -> None:
            if isinstance(conflict, EditRefusal):
                found["explanation"] = conflict.explain().to_data()
            repairs = conflict.find_repairs(moves=self._wants_ranges)
            found["repairs"] = [repair.to_data() for repair in repairs]

        try:
            await self._queries.run(Lane.CHOICES, find, stop, REPAIR_SECONDS)
            return found
        except Exception as error:
            return found | {"incomplete": [{"layer": "repairs", **describe(error)}]}

    def _switch_to(self, opened: OpenSession | None) -> None:
        if self._opened:
            self._opened.served.listeners.discard(self._hear_news)
        self._opened = opened
        if opened and opened.wants_notices:
            opened.served.listeners.add(self._hear_news)

    def _hear_news(self) -> None:
        if self._opened and self._opened.wants_notices:
            self._start(self._tell_news())

    async def _tell_news(self) -> None:
        async with self._turn:
            if (opened := self._opened) is None or not opened.wants_notices:
                return
            for notice in filter(None, [opened.version_notice(), opened.withdrawal_notice()]):
                await self._send(notice)
            opened.follow_diagram()
            if opened.product.engine != opened.told_engine:
                with contextlib.suppress(PickwiseError):  # the next change then tells of the move
                    await self._answer_again(opened)

    async def _answer_again(self, opened: OpenSession) -> None:
        started, session = time.perf_counter(), opened.session.snapshot()
        _, valid = await self._settle(lambda: session, opened.lanes.for_change(False), session.stop)
        await self._begin_reply(opened, await self._next_revision(None), valid, started)

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)


async def _on_best_engine(opened: OpenSession, work: Callable[[], Awaitable[T]]) -> T:
    """Do work for a session, on the diagram as soon as there is one that it may move to."""

    def attempt() -> Awaitable[T]:
        opened.follow_diagram()
        return work()

    return await (redone_on_diagram(opened.served, attempt) if opened.awaits_diagram else work())


def _check_frontier(product: Product, request: requests.LayerChoices) -> None:
    if request.frontier:
        product.space.frontier_costs(request.frontier)
