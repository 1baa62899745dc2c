"""The routes for models and jobs. Every response here is held to the OpenAPI description."""

import gzip
import json
import re

import httpx
import pytest
from jsonschema import Draft202012Validator
from prometheus_client.parser import text_string_to_metric_families

import pickwise
from tests.server import models
from tests.server.wire import error_of, form, publish, variant
from tests.support.live_server import PATIENCE


class DescribedClient(httpx.Client):
    def __init__(self, server):
        super().__init__(base_url=server.url, timeout=PATIENCE, trust_env=False)
        self.description = server.http.get("/api/openapi.json").json()
        self.succeeded = set()
        self.event_hooks["response"] = [self._check]

    def _check(self, response):
        request = response.request
        (operation,) = (
            methods[request.method.lower()]
            for path, methods in self.description["paths"].items()
            if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", path), request.url.path)
        )
        described = operation["responses"][
            str(response.status_code) if response.is_success else "default"
        ]
        if response.is_success:
            self.succeeded.add(operation["operationId"])
        if response.read():
            schema = described["content"][response.headers["content-type"].split(";")[0]].get(
                "schema"
            )
            if schema:
                components = {"components": self.description["components"]}
                Draft202012Validator(schema | components).validate(response.json())


@pytest.fixture
def http(server):
    with DescribedClient(server) as client:
        yield client


def test_every_described_operation_answers_as_described(http, name):
    model, version = f"/api/models/{name}", f"/api/models/{name}/versions/1"
    http.post(model, files=form(**{"top.png": "a picture"}))
    http.post("/api/drafts", files=form())
    job = "/api/jobs/" + http.post(f"{version}/compile", json={}).json()["id"]
    while http.get(job, params={"since": 10**6, "wait": 20}).json()["state"] != "done":
        pass
    choices = pickwise.Product.from_bytes(http.get(f"{version}/pkw").content).session().complete()
    whole = {"model": name, "choices": dict(choices.choices)}
    saved = "/api/configurations/" + http.post("/api/configurations", json=whole).json()["id"]
    for path in ("/healthz", "/readyz", "/metrics", "/api/auth", "/api/models", "/api/jobs"):
        http.get(path)
    for path in ("/api/openapi.json", "/api/frames.json", model, f"{model}/versions"):
        http.get(path)
    for part in ("", "/source", "/source/desk.cp", "/images/top.png", "/check", "/diagram", "/pkw"):
        http.get(version + part)
    for part in ("/diff", "/validation", "/impact"):
        http.get(version + part)
    for part in ("", "/bill", "/model", "/export", "/move"):
        http.get(saved + part)
    http.post(f"{saved}/move", json={})
    http.post(f"{job}/cancel")
    http.post(model, files=form())
    assert http.post(f"{model}/rollback").json()["version"] == 1
    for action in ("withdraw", "reinstate"):
        http.post(f"{version}/{action}")
    http.post(f"{model}/publish", json={"version": 1})
    http.get("/api/versions")
    http.post("/api/move", json={"model": name})
    http.post("/api/export?format=csv", json={"model": name})
    http.get("/api/configurations")
    http.get("/api/export?format=csv")
    http.delete(saved)
    http.delete("/api/configurations", params={"model": name})
    http.delete(model)
    operations = [op for methods in http.description["paths"].values() for op in methods.values()]
    assert http.succeeded == {operation["operationId"] for operation in operations}


def test_an_upload_says_where_open_cardinalities_end(http, name):
    files = {"model": ("lamps.coom", b"product { 0..* Bool lamp }")}

    def upload(**data):
        return http.post(f"/api/models/{name}", files=files, data={"compile": "false", **data})

    assert "--max-instances" in upload().json()["error"]["message"]
    assert upload(max_instances="many").status_code == 400
    assert [upload(max_instances=most).json()["variables"] for most in "23"] == [3, 4]
    assert http.get(f"/api/models/{name}/versions/2/source").json()["max_instances"] == 3


def test_models_are_listed(http):
    desk = http.get("/api/models/desk").json()
    assert (
        desk.items() >= {"engine": "diagram", "variables": 4, "costs": ["price", "weight"]}.items()
    )
    assert desk in http.get("/api/models").json()["models"]


def test_a_mistake_comes_back_with_its_line_and_nothing_is_stored(http, name):
    response = http.post(f"/api/models/{name}", files=form(models.DESK + "  moter;\n  lgs;\n"))
    assert error_of(response) == (400, "bad_input")
    error = response.json()["error"]
    assert error["location"] == {"file": "desk.cp", "line": 15, "column": 3}
    assert "did you mean 'motor'" in error["message"]
    assert [other["location"]["line"] for other in error["others"]] == [16]
    assert error_of(http.get(f"/api/models/{name}/versions")) == (404, "not_found")


@pytest.mark.parametrize(
    ("upload", "words"),
    [
        ({"content": models.DESK}, "multipart/form-data"),
        ({"content": "x", "headers": {"content-type": "multipart/form-data"}}, "cannot be read"),
        ({"content": "x", "headers": {"content-type": "multipart/form-data; boundary=b"}}, "form"),
        ({"files": form()[1:]}, "one file, not 0"),
        ({"files": form()[1:], "data": {"model": "desk.cp"}}, "@FILE"),
        ({"files": [*form(), ("cost", ("a.csv", ""))]}, "did you mean 'costs'"),
        ({"files": form(**{"desk.cp": "other"})}, "two different files"),
        ({"files": form(), "data": {"options": "paper"}}, "JSON object"),
        ({"files": form(), "data": {"options": '{"strategy": "best"}'}}, "auto or paper"),
        ({"files": form(), "data": {"compile": "maybe"}}, "true or false"),
    ],
)
def test_a_malformed_upload_says_what_is_wrong(http, name, upload, words):
    response = http.post(f"/api/models/{name}", **upload)
    assert response.status_code == 400 and words in response.json()["error"]["message"]


def test_a_grid_is_found_among_the_uploaded_files_alone(http, name, tmp_path):
    (tmp_path / "grid.csv").write_text(sheet := ";2;3\n2;10;12,50\n")

    def upload(reference, **files):
        source = f'variable [1..4] x, y; cost price; amount grid("{reference}", x, y);'
        return http.post(f"/api/models/{name}", files=form(source, costs=None, **files))

    for reference in ("grid.csv", tmp_path / "grid.csv"):
        assert error_of(upload(reference)) == (400, "bad_input")
    assert upload("grid.csv", **{"grid.csv": sheet}).is_success


def test_the_same_upload_is_the_same_version(server, name):
    first, again = publish(server, name), publish(server, name)
    assert first == again and first["job"]["reused"]


def test_sources_come_back_as_uploaded_or_as_text(http, name):
    packed = gzip.compress(models.DESK.replace("\n", "\r\n").encode("utf-16"))
    http.post(f"/api/models/{name}", files=form(packed, costs=None), data={"compile": "false"})
    source = f"/api/models/{name}/versions/1/source"
    assert http.get(source).json()["files"] == [{"name": "desk.cp", "size": len(packed)}]
    assert http.get(f"{source}/desk.cp").content == packed
    assert http.get(f"{source}/desk.cp?text=true").text == models.DESK
    assert error_of(http.get(f"/api/models/{name}/versions/1/pkw")) == (400, "unsupported")


def test_a_downloaded_pkw_can_be_used_and_published(http, name, tmp_path):
    content = http.get("/api/models/desk/versions/1/pkw").content
    (tmp_path / "desk.pkw").write_bytes(content)
    assert pickwise.load(tmp_path / "desk.pkw").count() == len(models.desks())
    assert http.post(f"/api/models/{name}", files=form(content[:-9], None)).status_code == 400
    assert http.post(f"/api/models/{name}", files=form(content, None)).json()["engine"] == "diagram"


def test_the_drawing_holds_exactly_the_products(http):
    drawing = http.get("/api/models/desk/versions/1/diagram").json()
    nodes = {node["id"]: node for node in drawing["nodes"]}

    def products(index):
        node = nodes[index]
        if node["kind"] != "choice":
            return [{node["variable"]: node["value"]} if node["kind"] == "value" else {}]
        edges = [edge for edge in drawing["edges"] if edge["from"] == index]
        return [a | b for e in edges for a in products(e["left"]) for b in products(e["right"])]

    drawn = products(drawing["root"])
    assert len(drawn) == len(models.desks()) and all(desk in drawn for desk in models.desks())


def test_a_job_is_followed_step_by_step(server, http, name):
    options = {"strategy": "paper", "sift_threshold": 1}
    job = publish(server, name, variant(name), options=json.dumps(options))["job"] | {"next": 0}
    url, steps = f"/api/jobs/{job['id']}", []
    while job["state"] in ("queued", "running"):
        job = http.get(url, params={"since": job["next"], "wait": 20}).json()
        steps += job["progress"]
    assert (job["state"], job["report"]["strategy"]) == ("done", "paper")
    assert steps and steps == http.get(url).json()["progress"]
    listed = http.get("/api/jobs", params={"model": name}).json()["jobs"]
    assert [entry["id"] for entry in listed] == [job["id"]]
    assert error_of(http.get(url, params={"wait": "nan"})) == (400, "bad_request")


def test_a_job_can_be_cancelled(server, http, name):
    job = publish(server, name, models.pigeons(24), costs=None)["job"]
    assert http.post(f"/api/jobs/{job['id']}/cancel").json()["state"] == "cancelled"
    assert http.get(f"/api/models/{name}").json()["engine"] == "search"


async def test_metrics_count_layers_sessions_and_compiles(http, desk):
    def samples():
        families = text_string_to_metric_families(http.get("/metrics").text)
        return {
            (s.name, *s.labels.values()): s.value for family in families for s in family.samples
        }

    before = samples()
    await desk.set("top", "oak")
    after = samples()
    for layer in ("domains", "costs", "count", "frontier"):
        key = "pickwise_layer_seconds_count", layer
        assert after[key] == before[key] + 1
    assert after["pickwise_sessions",] >= 1 and after["pickwise_jobs", "done"] >= 1
    assert after["pickwise_compile_seconds", "done"] > 0


def test_logs_are_structured(server):
    records = [json.loads(line) for line in server.log.splitlines()]
    upload = {"message": "request", "method": "POST", "route": "/api/models/{name}", "status": 201}
    assert any(record.items() >= upload.items() for record in records)
