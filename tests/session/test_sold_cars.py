"""Every car that was really sold can be configured, click by click."""

import pickwise


def test_all_sold_cars_replay_with_no_value_refused(real_models):
    header, *cars = (real_models / "renault/medium-sales.txt").read_text().splitlines()
    model = pickwise.read_model(real_models / "renault/medium.xml")
    session, names = pickwise.compile_model(model).session(), header.split()
    assert len(cars) == 8252
    previous = []
    for car in sorted(set(map(tuple, map(str.split, cars)))):
        # Cars that begin alike share those clicks.
        shared = next((i for i, value in enumerate(previous) if value != car[i]), 0)
        for _ in previous[shared:]:
            session.undo()
        for name, value in zip(names[shared:], car[shared:], strict=True):
            session.set(name, value)
        assert session.to_data()["choices"] == dict(zip(names, car, strict=True))
        previous = car
