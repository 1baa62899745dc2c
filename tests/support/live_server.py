"""The real `pickwise serve`, in its own process on a free port."""

import contextlib
import os
import socket
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import httpx
import psutil

PATIENCE = 180  # seconds; the first run compiles every kernel, perhaps on a busy machine


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, patience=PATIENCE):
    """Return the condition's first true result."""
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return result


class LiveServer:
    """`arguments` follow `pickwise serve`; `env` adds settings. `http` sends the token, if any."""

    def __init__(self, data_dir, *arguments, env=None):
        self.data_dir = Path(data_dir)
        self.arguments = [str(argument) for argument in arguments]
        self.env = dict(env or {})
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.ws_url = f"ws://127.0.0.1:{self.port}/ws"
        self.log_path = self.data_dir / f"server-{self.port}.log"
        self.process = None
        token = self.env.get("PICKWISE_TOKEN")
        self.http = httpx.Client(
            base_url=self.url,
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=PATIENCE,
            trust_env=False,
            limits=httpx.Limits(max_keepalive_connections=0),
        )

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
        self.http.close()

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def start(self):
        """Start, or start again on the same port and data."""
        self.data_dir.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-m", "pickwise", "serve", *self.arguments]
        command += ["--port", str(self.port), "--data-dir", str(self.data_dir)]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PICKWISE_")}
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=inherited | self.env, stdout=log, stderr=log
            )
        try:
            wait_until(self._is_healthy, "the server to start")
        except BaseException:
            self.kill()
            raise
        return self

    def _is_healthy(self):
        assert self.process.poll() is None, f"the server exited:\n{self.log}"
        try:
            return self.http.get("/healthz").is_success
        except httpx.TransportError:
            return False

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self):
        """End it with SIGTERM, and return its exit status."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        except subprocess.TimeoutExpired:
            self.kill()
            raise

    def kill(self):
        """End the server alone with SIGKILL; its worker has to notice by itself."""
        self.process.kill()
        self.process.wait()

    @contextlib.contextmanager
    def database_away(self):
        """SQLite cannot be stopped, but every query fails once its tables are gone."""

        def rename(old, new):
            tables = ("clock", "models", "jobs", "configurations")
            steps = "".join(f"ALTER TABLE {table}{old} RENAME TO {table}{new};" for table in tables)
            with contextlib.closing(sqlite3.connect(self.data_dir / "pickwise.db", PATIENCE)) as db:
                db.executescript(f"BEGIN IMMEDIATE; {steps} COMMIT;")

        rename("", "_away")
        try:
            yield
        finally:
            rename("_away", "")

    def upload(self, name, path, costs=(), **fields):
        """Upload files as a new version, and return that version."""
        parts = [("model", Path(path)), *(("costs", Path(sheet)) for sheet in costs)]
        files = [(field, (file.name, file.read_bytes())) for field, file in parts]
        response = self.http.post(f"/api/models/{name}", files=files, data=fields)
        assert response.status_code == 201, response.text
        return response.json()

    def wait_for_diagram(self, name, version=None):
        def is_served():
            model = self.http.get(f"/api/models/{name}").json()
            return model.get("engine") == "diagram" and version in (None, model["version"])

        wait_until(is_served, f"the diagram of {name}")

    def wait_for_job(self, job_id):
        def ended():
            job = self.http.get(f"/api/jobs/{job_id}").json()
            return job["state"] not in ("queued", "running") and job

        return wait_until(ended, f"job {job_id} to end")
