import csv
import io
import json

import pytest

from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import Store, schema
from pickwise_server.api.saved_list import EXPORT_PAGE
from tests.jobs.manual import run_snippet
from tests.server.wire import error_of, publish
from tests.support.services import program

SAVED = "/api/configurations"


def save(server, model, address, token=False, **fields):
    headers = {"X-Forwarded-For": address} | ({} if token else {"Authorization": ""})
    return server.http.post(SAVED, json={"model": model, **fields}, headers=headers)


def test_the_operator_lists_and_prunes_what_buyers_saved(server, name):
    publish(server, name)
    addresses = ("192.0.2.1", "2001:db8::1", "2001:db8::2")
    saved = [save(server, name, address).json() for address in addresses]
    assert "address" not in saved[0] | server.http.get(f"{SAVED}/{saved[0]['id']}").json()

    first = server.http.get(SAVED, params={"model": name, "limit": 2}).json()
    rest = server.http.get(SAVED, params={"model": name, "after": first["next"]}).json()
    assert (first["total"], rest["next"]) == (3, None)
    assert first["configurations"] + rest["configurations"] == [
        saved[2] | {"address": "2001:db8::/64"},
        saved[1] | {"address": "2001:db8::/64"},
        saved[0] | {"address": "192.0.2.1"},
    ]
    for which, deleted in (
        ({"before": "2001-01-01"}, 0),
        ({"address": "2001:db8::/64"}, 2),
        ({"since": "2001-01-01T00:00:00Z"}, 1),
    ):
        reply = server.http.delete(SAVED, params={"model": name, **which})
        assert reply.json() == {"deleted": deleted}


@pytest.mark.parametrize(
    "query", ["", "model=", "model=desk&befor=2001-01-01", "since=2026", "before=soon"]
)
def test_an_unclear_prune_deletes_nothing(server, query):
    assert error_of(server.http.delete(f"{SAVED}?{query}")) == (400, "bad_request")


def test_the_export_has_every_one_and_keeps_titles_as_text(server, name):
    publish(server, name)
    saved = save(server, name, "192.0.2.1", title="=1+1", choices={"top": "oak"}).json()
    state = {"choices": {"a": "b;=c"}, "excluded": {}, "bounds": {}}
    with Store(JobSettings.load(data_dir=server.data_dir)) as store:
        for _ in range(EXPORT_PAGE):
            store.saved.add(name, 1, state, {"values": {}, "quote": {}})
    lines = server.http.get("/api/export", params={"model": name}).text.splitlines()
    assert len(set(lines)) == len(lines) == EXPORT_PAGE + 1
    assert json.loads(lines[-1]) == saved | {"address": "192.0.2.1"}
    sheet = server.http.get("/api/export", params={"model": name, "format": "csv"}).content
    rows = list(csv.DictReader(io.StringIO(sheet.decode("utf-8-sig"))))
    assert (len(rows), rows[-1]["id"], rows[-1]["title"]) == (len(lines), saved["id"], "'=1+1")
    assert json.loads(rows[-1]["quote"]) == saved["quote"]
    assert json.loads(rows[0]["choices"]) == state["choices"]


def test_the_documented_pruning_keeps_a_copy_of_just_what_it_deletes(server, name, tmp_path):
    program("curl")
    publish(server, name)
    old, recent = (save(server, name, "192.0.2.1").json()["id"] for _ in range(2))
    with (
        Store(JobSettings.load(data_dir=server.data_dir)) as store,
        store.database.write() as write,
    ):
        write.execute(schema.configurations.update().filter_by(id=old).values(created=1e9))
    printed = run_snippet("old.jsonl", tmp_path, {"PICKWISE_URL": server.url})
    assert json.loads(printed) == {"deleted": 1}
    assert json.loads((tmp_path / "old.jsonl").read_text())["id"] == old
    assert [server.http.get(f"{SAVED}/{each}").status_code for each in (old, recent)] == [404, 200]


def test_an_address_gets_its_share_and_the_tokens_holder_is_not_counted(shop):
    shop.http.delete(SAVED, params={"model": "desk"})
    first = save(shop, "desk", "2001:db8:1::1").json()
    refused = save(shop, "desk", "2001:db8:1::2")
    assert error_of(refused) == (429, "full") and "one address" in refused.text
    moved = shop.http.post(
        f"{SAVED}/{first['id']}/move",
        json={},
        headers={"X-Forwarded-For": "2001:db8:1::3", "Authorization": ""},
    )
    assert error_of(moved) == (429, "full")
    assert save(shop, "desk", "2001:db8:1::1", token=True).is_success
    assert shop.http.delete(SAVED, params={"model": "desk"}).json() == {"deleted": 2}
