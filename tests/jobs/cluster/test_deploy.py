"""No container engine is at hand: the files are validated, and their commands run as processes."""

import contextlib
import json
import re
import shutil
import ssl
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
import pytest
import yaml
from websockets.sync.client import connect

from tests.jobs import samples
from tests.jobs.processes import Worker, run
from tests.support import services
from tests.support.live_server import PATIENCE, free_port, wait_until

ROOT = Path(__file__).parents[3]
DEPLOY = ROOT / "deploy"
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
TOKEN = "deploy-token"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec compose.yaml",
        "kubernetes-validate --strict kubernetes.yaml",
    ],
)
def test_the_files_are_valid(command):
    name, *arguments = command.split()
    tool = shutil.which(name, path=Path(sys.executable).parent)
    tool = tool or services.missing(f"{name} is not installed")
    result = subprocess.run([tool, *arguments], cwd=DEPLOY, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_image_is_not_root_and_copies_every_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    folders = {
        Path(path).parts[0] for path in project["tool"]["setuptools"]["package-dir"].values()
    }
    assert folders == set(re.findall(r"^COPY (\w+) \1$", DOCKERFILE, re.MULTILINE))
    assert int(re.findall(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[-1]) > 0


def test_the_image_installs_the_locked_versions():
    assert re.search(r"^COPY .*\brequirements\.lock\b", DOCKERFILE, re.MULTILINE)
    assert re.search(r"pip install .*--constraint requirements\.lock", DOCKERFILE)


@pytest.mark.slow
def test_the_images_warm_up_runs():
    _, *arguments = json.loads(re.search(r"^RUN (\[.*)", DOCKERFILE, re.MULTILINE)[1])
    assert subprocess.run([sys.executable, *arguments]).returncode == 0


def from_compose():
    """Each of the two gives the server's and the worker's arguments and settings, and probes."""
    text = (DEPLOY / "compose.yaml").read_text()
    values = {"PICKWISE_TOKEN": TOKEN, "PICKWISE_ALLOWED_HOSTS": "shop.example"}
    text = re.sub(r"\$\{(\w+):[?-]}", lambda match: values.get(match[1], "password"), text)
    found = yaml.safe_load(text)["services"]
    roles = [(found[name]["command"], found[name]["environment"]) for name in ("server", "worker")]
    return roles, re.findall(r":8000(/\w+)", found["server"]["healthcheck"]["test"][-1])


def from_kubernetes():
    documents = yaml.safe_load_all((DEPLOY / "kubernetes.yaml").read_text())
    pods = [each["spec"]["template"]["spec"] for each in documents if each["kind"] == "Deployment"]
    containers = [pod["containers"][0] for pod in pods]
    roles = [
        (each["args"], {entry["name"]: entry.get("value", TOKEN) for entry in each["env"]})
        for each in containers
    ]
    assert all(each["resources"]["limits"]["memory"] for each in containers)
    return roles, [part["httpGet"]["path"] for key, part in containers[0].items() if "Probe" in key]


@contextlib.contextmanager
def proxy(folder, *replicas):
    """nginx on the example, with free ports and a certificate made on the spot."""
    port = free_port()
    services.make_certificate(folder, "IP:127.0.0.1")
    example = (DEPLOY / "nginx.conf").read_text().replace("/etc/ssl/pickwise", str(folder))
    servers = "".join(f"server 127.0.0.1:{replica};" for replica in replicas)
    example = example.replace("server 127.0.0.1:8000;", servers)
    example = example.replace("listen 443", f"listen 127.0.0.1:{port}")
    example = example.replace("listen 80", f"listen 127.0.0.1:{free_port()}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    own_folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {own_folders}\n{example} }}"
    )
    command = [services.program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as nginx:
        try:
            wait_until(lambda: nginx.poll() is not None or services.listens(port), "nginx")
            yield port
        finally:
            nginx.terminate()


@pytest.mark.cluster
@pytest.mark.slow
@pytest.mark.parametrize("described", [from_compose, from_kubernetes])
def test_the_commands_and_settings_serve_a_model_behind_the_proxy(described, tmp_path):
    roles, probes = described()
    image = dict(re.findall(r"(PICKWISE_\w+)=(\S+)", DOCKERFILE))
    with contextlib.ExitStack() as stack:
        port = free_port()
        local = {
            **stack.enter_context(services.private_queue("redis")),
            "PICKWISE_DATABASE_URL": stack.enter_context(services.private_database()),
            "PICKWISE_DATA_DIR": str(tmp_path),
            "PICKWISE_HOST": "127.0.0.1",
            "PICKWISE_PORT": str(port),
            "PICKWISE_EXAMPLES": "false",
        }
        started = []
        for arguments, settings in roles:
            assert {"PICKWISE_DATABASE_URL", "PICKWISE_BROKER_URL"} <= settings.keys()
            log = tmp_path / f"{arguments[0]}.log"
            started.append(stack.enter_context(Worker(log, image | settings | local, arguments)))
        public = stack.enter_context(proxy(tmp_path, port, port))  # nginx never gives up a lone one
        certificate = tmp_path / "certificate.pem"
        tls = ssl.create_default_context(cafile=certificate)
        shop = {"Host": f"shop.example:{public}"}
        url = f"https://127.0.0.1:{public}"
        http = httpx.Client(base_url=url, verify=tls, trust_env=False, timeout=PATIENCE)
        stack.enter_context(http)
        assert probes
        wait_until(
            lambda: all(http.get(path, headers=shop).is_success for path in probes), "probes"
        )
        assert http.get("/metrics").status_code == 404

        for _ in range(4):
            # Refused while nginx is still sending it, which must not count against the replica.
            upload = http.post("/api/models/car", files={"model": bytes(30 * 2**20)})
            assert upload.status_code == 401
            assert http.get("/healthz").is_success

        model = samples.saved(tmp_path, "car.cnf", samples.clause(3))
        caller = {"PICKWISE_URL": url, "PICKWISE_TOKEN": TOKEN, "SSL_CERT_FILE": str(certificate)}
        result = run("submit", model, env=caller)
        assert result.stdout.startswith("car version 1: done"), result.stderr
        with connect(f"wss://127.0.0.1:{public}/ws", ssl=tls, origin=url, proxy=None) as socket:
            socket.send(json.dumps({"id": 1, "op": "open", "model": "car"}))
            assert json.loads(socket.recv(PATIENCE))["type"] == "model"
        assert [process.stop() for process in started] == [0, 0]
