"""What each request means for a session."""

from pickwise.errors import LimitError
from pickwise.session.naming import numeral
from pickwise.session.session import Session
from pickwise_server.protocol import requests
from pickwise_server.protocol.encodings import Frame

MAX_REPLY_VALUES = 500_000  # encoding more would hold up the event loop


def change(session: Session, request: requests.Change) -> None:
    """Apply a request to the session."""
    match request:
        case requests.Mark(op="set"):
            session.set(request.variable, request.value)
        case requests.Mark(op="exclude"):
            session.exclude(request.variable, request.value)
        case requests.Mark(op="include"):
            session.include(request.variable, request.value)
        case requests.Unset():
            session.unset(request.variable)
        case requests.Choose(op="suggest"):
            session.suggest(request.choices)
        case requests.Choose():
            session.choose(request.choices)
        case requests.Keep():
            session.keep(request.variable, request.values)
        case requests.Add():
            session.add(request.component)
        case requests.AboutInstance(op="duplicate"):
            session.duplicate(request.instance)
        case requests.AboutInstance():
            session.remove(request.instance)
        case requests.Write():
            session.write(request.name, request.text)
        case requests.Narrow():
            session.narrow(request.variable, min=request.min, max=request.max)
        case requests.Bound():
            session.bound(request.cost, min=request.min, max=request.max)
        case requests.Apply():
            session.apply(request.repair.model_dump())
        case requests.Restore():
            session.restore(request.plain_state())
        case requests.Travel(op="undo"):
            session.undo()
        case requests.Travel(op="redo"):
            session.redo()
        case requests.Travel(op="reset"):
            session.reset()


def answer(
    session: Session,
    request: requests.Question,
    with_lowest: bool,
    with_ranges: bool,
    for_shop: bool,
) -> Frame:
    """The fields of a question's reply."""
    match request:
        case requests.Why():
            if request.instead:  # the session is this question's own copy
                index = session.space.outline.index_of(request.variable)
                session.state = session.state.without_choice(index)
            explanation = session.why(request.variable, request.value, rules=request.rules)
            room = {"room": explanation.room} if for_shop and explanation.room else {}
            return {"explanation": explanation.to_data(numbers=with_ranges) | room}
        case requests.Repairs():
            repairs = session.repairs(
                request.variable, request.value, limit=request.limit, moves=with_ranges
            )
            return {"repairs": [repair.to_data() for repair in repairs]}
        case requests.Complete():
            product = session.complete(request.cost, maximize=request.maximize)
            return {"configuration": product.to_data()}
        case requests.Best():
            products = session.best(
                request.cost, _checked(session, request.k), maximize=request.maximize
            )
            return {"configurations": [product.to_data() for product in products]}
        case requests.Point():
            product = session.at_point(request.point, request.costs)
            name = _name(session, product.choices) if for_shop else {}
            return {"configuration": product.to_data() | name}
        case requests.Sample():
            products = session.sample(_checked(session, request.n), seed=request.seed)
            return {"configurations": [product.to_data() for product in products]}
        case requests.Alternatives():
            offers = session.alternatives(
                request.variables, lowest=with_lowest, subtrees=request.subtrees
            )
            return {"alternatives": offers}
        case requests.Instances():
            return {"instances": session.instances()}
        case requests.Curve():
            curve = session.curve(
                request.variable, min=request.min, max=request.max, stretches=request.stretches
            )
            return {"curve": curve}
        case requests.Probabilities():
            return {"probabilities": session.probabilities(request.weights)}
        case requests.WholeBill():
            return {"bill": session.bill().to_data()}
        case requests.PriceChange():
            return session.price_change(request.since.plain_state(), request.cost)
        case requests.Products():
            return session.products(
                request.sort,
                descending=request.descending,
                offset=request.offset,
                limit=request.limit,
            )
        case requests.Overview():
            return {request.op: session.states() if request.op == "states" else _counts(session)}


def _name(session: Session, choices: dict[str, str]) -> Frame:
    outline, listing = session.space.outline, session.space.listing
    positions = [variable.positions[choices[variable.name]] for variable in outline.variables]
    return {"name": listing.name_of(outline, positions)} if listing else {}


def _checked(session: Session, products: int) -> int:
    most = max(1, MAX_REPLY_VALUES // max(1, len(session.space.outline.variables)))
    if products > most:
        raise LimitError(f"a reply holds at most {most} products of this model")
    return products


def _counts(session: Session) -> dict[str, dict[str, str]]:
    return {
        variable: {value: numeral(count) for value, count in counts.items()}
        for variable, counts in session.counts().items()
    }
