import pytest

from pickwise_jobs.errors import FullError, NotFoundError
from pickwise_jobs.store import saved, schema
from pickwise_jobs.store.saved import DAY, Selection
from tests.jobs.store.stored import upload


def save(store, address=None, model="car"):
    return store.saved.add(model, 1, {}, {}, address=address)


def age(store, days):
    created = schema.configurations.c.created
    with store.database.write() as write:
        write.execute(schema.configurations.update().values(created=created - days * DAY))


def test_an_address_has_its_share_for_a_month_and_is_then_forgotten(open_store):
    store = open_store(max_saved_per_address=2)
    upload(store, "a")
    first, _ = save(store, "192.0.2.1"), save(store, "192.0.2.1")
    age(store, 29)
    store.saved.tidy()
    with pytest.raises(FullError, match="one address"):
        save(store, "192.0.2.1")
    for other in ("192.0.2.2", None, None, None):
        save(store, other)
    age(store, 2)
    latest = save(store, "192.0.2.1")
    store.saved.tidy()
    assert store.saved.get(first.id).address is None
    assert store.saved.page(Selection(address="192.0.2.1"), 9) == [latest]


def test_by_default_one_address_cannot_fill_the_store(open_store, monkeypatch):
    monkeypatch.setattr(saved, "LEAST_SHARE", 1)
    store = open_store(max_saved_configurations=300)
    upload(store, "a")
    with pytest.raises(FullError, match="at most 3 "):
        for _ in range(4):
            save(store, "192.0.2.1")


def test_nothing_expires_unless_asked_and_what_has_expired_makes_room(open_store):
    keeping = open_store(max_saved_configurations=2)
    expiring = open_store(max_saved_configurations=2, saved_expiry_days=10)
    upload(keeping, "a")
    old = save(keeping)
    age(keeping, 5000)
    recent = save(keeping)
    age(keeping, 9)
    keeping.saved.tidy()
    assert keeping.saved.get(old.id)
    with pytest.raises(NotFoundError):
        expiring.saved.get(old.id)
    assert expiring.saved.count(Selection()) == 1
    latest = save(expiring)
    assert [each.id for each in keeping.saved.page(Selection(), 9)] == [latest.id, recent.id]
    age(keeping, 2)
    expiring.saved.tidy()
    assert keeping.saved.count(Selection()) == 1


def test_pages_miss_none_of_those_saved_at_one_moment(store):
    upload(store, "a")
    ids = {save(store).id for _ in range(5)}
    with store.database.write() as write:
        write.execute(schema.configurations.update().values(created=1_800_000_000.123456))
    seen, after = [], None
    while page := store.saved.page(Selection(), 2, after):
        seen += [each.id for each in page]
        after = page[-1].created, page[-1].id
    assert sorted(seen) == sorted(ids)


def test_pruning_takes_just_the_selection_in_batches_and_makes_room(open_store, monkeypatch):
    monkeypatch.setattr(saved, "BATCH", 2)
    store = open_store(max_saved_configurations=7)
    upload(store, "a")
    upload(store, "a", name="van")
    van = save(store, model="van")
    for _ in range(5):
        save(store)
    age(store, 1)
    recent = save(store)
    assert store.saved.prune(Selection(model="car", before=recent.created)) == 5
    assert [each.id for each in store.saved.page(Selection(), 9)] == [recent.id, van.id]
    with pytest.raises(FullError):
        for _ in range(6):
            save(store)
    assert store.saved.count(Selection()) == 7
