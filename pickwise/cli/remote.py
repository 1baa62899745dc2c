"""The part of a server's HTTP API that `pickwise submit` uses."""

import ipaddress
import json
import time
from collections.abc import Callable
from typing import Any, Self
from urllib.parse import quote

import httpx

from pickwise.compiler.report import Progress
from pickwise.errors import InputError, PickwiseError, error_from_data
from pickwise.formats import Source
from pickwise_jobs.errors import FullError

Data = dict[str, Any]

LONG_POLL_SECONDS = 20  # below the minute after which proxies drop a silent request
OUTAGE_SECONDS = 60  # a job outlives a restart of the server, so keep following it


class UnavailableError(PickwiseError):
    code = "unavailable"


class Remote:
    def __init__(self, url: str, token: str | None) -> None:
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
        except httpx.InvalidURL:
            raise InputError("--url must be like http://127.0.0.1:8000") from None
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise InputError("the token must be ASCII, as it travels in an HTTP header")
        self._shown_url = address.copy_with(userinfo=b"")
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=httpx.Timeout(600, connect=10),
            # An explicit transport ignores proxy variables, and no proxy can reach loopback.
            transport=httpx.HTTPTransport() if _is_loopback(address.host) else None,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()

    def upload(self, name: str, source: Source, options: Data) -> Data:
        """Gives the version, with its job."""
        others = [file for file in source.files if file not in (source.main, *source.costs)]
        fields = {"model": [source.main], "costs": source.costs, "files": others}
        files = [
            (field, (file, source.files[file])) for field, names in fields.items() for file in names
        ]
        data = {"options": json.dumps(options), "cost_column": list(source.cost_columns)}
        if source.encoding:  # an older server refuses a field that it does not know
            data["encoding"] = source.encoding
        if source.max_instances is not None:
            data["max_instances"] = str(source.max_instances)
        return dict(self._call("POST", _model_path(name), files=files, data=data).json())

    def follow(self, job_id: str, on_progress: Callable[[Progress], None]) -> Data:
        """Gives the job once it has ended."""
        since = 0
        while True:
            query = {"since": since, "wait": LONG_POLL_SECONDS}
            job: Data = self._get_patiently(f"/api/jobs/{job_id}", params=query).json()
            for step in job["progress"]:
                # A newer server may say more.
                known = step.keys() & Progress.__dataclass_fields__.keys()
                on_progress(Progress(**{name: step[name] for name in known}))
            if job["state"] not in ("queued", "running"):
                return job
            since = job["next"]

    def validation(self, name: str, version: int) -> Data:
        """How a version did on the test sheets that it carries."""
        path = f"{_model_path(name)}/versions/{version}/validation"
        return dict(self._get_patiently(path).json())

    def download(self, name: str, version: int) -> bytes:
        return self._get_patiently(f"{_model_path(name)}/versions/{version}/pkw").content

    def _get_patiently(self, path: str, **details: Any) -> httpx.Response:
        for _ in range(OUTAGE_SECONDS):
            try:
                return self._call("GET", path, **details)
            except UnavailableError:
                time.sleep(1)
        return self._call("GET", path, **details)

    def _call(self, method: str, path: str, **details: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **details)
        except httpx.HTTPError as error:
            raise UnavailableError(
                f"cannot reach {self._shown_url} ({error}); "
                "start `pickwise serve`, or name the server with --url"
            ) from None
        if response.is_success and "html" not in response.headers.get("content-type", ""):
            return response
        raise self._refusal(response)

    def _refusal(self, response: httpx.Response) -> PickwiseError:
        try:
            error = error_from_data(response.json()["error"])
        except (ValueError, LookupError, TypeError):
            answer = f"{response.status_code} {response.reason_phrase}"
            error = PickwiseError(f"{self._shown_url} answered {answer}, and not as Pickwise does")
        if response.status_code == httpx.codes.UNAUTHORIZED:
            return InputError("the server needs its token; set PICKWISE_TOKEN or give --token")
        if response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            return FullError(error.message)
        if response.status_code in (502, 503, 504):
            return UnavailableError(error.message)
        return error


def _model_path(name: str) -> str:
    return f"/api/models/{quote(name, safe='')}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
