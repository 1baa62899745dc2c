"""Any sequence of steps leaves a session, and a client fed with its deltas, as good as new."""

from collections import defaultdict

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import pickwise
from pickwise.runtime.stop import NEVER
from pickwise.session.layers import LAYERS
from pickwise.session.layers.domains import SentDomains
from pickwise.session.layers.layer import Subject
from pickwise.session.state import State
from tests.diagram.building import enumerated_product
from tests.session.reference import Reference
from tests.support.random_models import models

picks = st.tuples(st.integers(0, 99), st.integers(0, 99))
amounts = st.none() | st.integers(-5, 90)


class Steps(RuleBasedStateMachine):
    """`self.history` mirrors the session's; `self.place` is the current state in it."""

    @initialize(model=models(costs=2, solvable=True))
    def start(self, model):
        self.model, self.reference = model, Reference.of(model)
        self.product = enumerated_product(model)
        self.session = self.product.session()
        self.history, self.place = [State()], 0
        self.sent_domains = SentDomains(self.product.space.naming)
        self.layers = {
            layer.name: layer(self.product.space, self.product.space.naming) for layer in LAYERS
        }
        self.client = defaultdict(dict)

    @property
    def state(self):
        return self.history[self.place]

    def named(self, pick):
        index = pick[0] % len(self.model.variables)
        variable = self.model.variables[index]
        position = pick[1] % len(variable.values)
        return (index, position), (variable.name, variable.values[position])

    def attempt(self, change, state):
        try:
            change()
        except pickwise.ConflictError:
            assert not self.reference.within(state).rows
            return
        assert self.reference.within(state).rows
        if state != self.state:
            self.place += 1
            self.history[self.place :] = [state]

    @rule(pick=picks)
    def set(self, pick):
        pick, names = self.named(pick)
        self.attempt(lambda: self.session.set(*names), self.state.with_choice(*pick))

    @rule(several=st.lists(picks, max_size=3))
    def choose(self, several):
        named = [self.named(pick) for pick in several]
        state = self.state.with_choices(dict(pick for pick, _ in named))
        self.attempt(lambda: self.session.choose(dict(names for _, names in named)), state)

    @rule(pick=picks)
    def unset(self, pick):
        (index, _), (name, _) = self.named(pick)
        self.attempt(lambda: self.session.unset(name), self.state.without_variable(index))

    @rule(pick=picks)
    def exclude(self, pick):
        pick, names = self.named(pick)
        self.attempt(lambda: self.session.exclude(*names), self.state.with_exclusion(*pick))

    @rule(pick=picks)
    def include(self, pick):
        pick, names = self.named(pick)
        self.attempt(lambda: self.session.include(*names), self.state.without_exclusion(*pick))

    @rule(index=st.integers(0, 1), low=amounts, high=amounts)
    def bound(self, index, low, high):
        cost = self.model.costs[index]
        least, most = (None if side is None else cost.to_number(side) for side in (low, high))
        state = self.state.with_bound(index, low, high)
        self.attempt(lambda: self.session.bound(cost.name, min=least, max=most), state)

    @rule(pick=picks, as_data=st.booleans())
    def repair(self, pick, as_data):
        pick, names = self.named(pick)
        repairs = self.session.repairs(*names)
        assert bool(repairs) == bool(self.reference.agreeing(State((pick,))).rows)
        for repair in repairs[-1:]:
            given = repair.to_data() if as_data else repair
            self.attempt(lambda given=given: self.session.apply(given), repair.state)
            assert pick in self.session.state.choices

    @rule()
    def reset(self):
        self.attempt(self.session.reset, State())

    @rule()
    def undo(self):
        assert self.session.undo() == (self.place > 0)
        self.place = max(0, self.place - 1)

    @rule()
    def redo(self):
        assert self.session.redo() == (self.place < len(self.history) - 1)
        self.place = min(len(self.history) - 1, self.place + 1)

    @invariant()
    def equals_a_fresh_session(self):
        fresh = self.product.with_limits().session(self.session.to_data())  # with empty caches
        assert self.session.state == fresh.state == self.state
        assert self.session.domains() == self.reference.within(self.state).domains()
        for query in ("domains", "count", "costs", "frontier", "states"):
            assert getattr(self.session, query)() == getattr(fresh, query)()

    @invariant()
    def deltas_rebuild_the_answer_and_repeat_nothing(self):
        space, state = self.product.space, self.state

        def changed_in(name):
            (stage,) = self.layers[name].stages(Subject(space, state), NEVER)
            return self.layers[name].delta(stage.result)["changed"]

        deltas = {
            "domains": self.sent_domains.delta(space.valid(state, NEVER)),
            "over_budget": changed_in("budget"),
            **changed_in("costs"),
            **{f"lowest {cost}": changed for cost, changed in changed_in("lowest").items()},
        }
        for layer, changed in deltas.items():
            assert all(self.client[layer].get(name, []) != new for name, new in changed.items())
            self.client[layer].update(changed)
        expected = self.reference.agreeing(state)
        assert self.client["domains"] == expected.domains()
        for name, cost in expected.costs().items():
            assert self.client[name] == cost["values"]
        for name, cost in self.reference.within(state).lowest().items():
            assert self.client[f"lowest {name}"] == cost["values"]
        over = {name: values for name, values in self.client["over_budget"].items() if values}
        assert over == self.session.budget()["over_budget"]


TestSteps = Steps.TestCase
TestSteps.settings = settings(max_examples=settings().max_examples // 2, stateful_step_count=25)
