"""Real Redis, RabbitMQ and PostgreSQL: a private corner of a shared one, or an own instance."""

import contextlib
import glob
import os
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import kombu
import psycopg
import pytest

from tests.support.live_server import free_port, wait_until

POSTGRES = os.environ.get("PICKWISE_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")
BROKERS = {
    "redis": os.environ.get("PICKWISE_TEST_REDIS", "redis://127.0.0.1:6379/0"),
    "rabbitmq": os.environ.get("PICKWISE_TEST_RABBITMQ", "amqp://guest:guest@127.0.0.1:5672//"),
}


def missing(reason):
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"{reason}; CI must not skip this")
    pytest.skip(reason)


def program(name):
    """Debian keeps PostgreSQL's programs, and nginx, off a user's PATH."""
    folders = [os.environ["PATH"], *glob.glob("/usr/lib/postgresql/*/bin"), "/usr/sbin"]
    return shutil.which(name, path=os.pathsep.join(folders)) or missing(f"{name} is not installed")


def unique_name():
    return f"pickwise_test_{uuid.uuid4().hex[:12]}"


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def make_certificate(folder, name):
    """One that is its own authority, for a name such as `DNS:localhost`, and its key."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    request += f" -addext subjectAltName={name} -keyout key.pem -out certificate.pem"
    openssl = [program("openssl"), *request.split()]
    subprocess.run(openssl, cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem", folder / "key.pem"


@contextlib.contextmanager
def private_database(options=""):
    try:
        admin = psycopg.connect(POSTGRES, autocommit=True, connect_timeout=30)
    except psycopg.OperationalError:
        missing("no PostgreSQL answers at PICKWISE_TEST_POSTGRES")
    name = unique_name()
    with admin:
        admin.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield urlsplit(POSTGRES)._replace(path=name).geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextlib.contextmanager
def private_queue(broker):
    name = unique_name()
    with kombu.Connection(BROKERS[broker], connect_timeout=30) as connection:
        try:
            connection.ensure_connection(max_retries=0)
        except kombu.exceptions.OperationalError:
            missing(f"no {broker} answers at PICKWISE_TEST_{broker.upper()}")
        try:
            yield {"PICKWISE_BROKER_URL": BROKERS[broker], "PICKWISE_QUEUE": name}
        finally:
            channel = connection.default_channel
            if broker == "redis":
                unacked = (f"{name}.unacked{end}" for end in ("", "_index", "_mutex"))
                channel.client.delete(name, f"_kombu.binding.{name}", *unacked)
            else:
                channel.queue_delete(name)
                channel.exchange_delete(name)


class Interruptible:
    """A service on a free port that a test may stop and start again."""

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()


class OwnRedis(Interruptible):
    """It keeps nothing on disk, so a restart loses every message."""

    password = "redis-secret-7f3a"

    def __init__(self, tls=None):
        self.port = free_port()
        self.tls = tls  # a certificate and its key
        self.url = f"{'rediss' if tls else 'redis'}://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self):
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port)]
        command += ["--save", "", "--requirepass", self.password]
        if self.tls:
            command += ["--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no"]
            command += ["--tls-cert-file", self.tls[0], "--tls-key-file", self.tls[1]]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_until(lambda: listens(self.port), "Redis to start")

    def stop(self):
        self.process.kill()
        self.process.wait()


class OwnPostgres(Interruptible):
    password = "postgres-secret-91bc"

    def __init__(self):
        self.port = free_port()
        self.url = f"postgresql://pickwise:{self.password}@127.0.0.1:{self.port}/postgres"
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root

    def __enter__(self):
        initdb = program("initdb")
        self.folder = Path(tempfile.mkdtemp(prefix="pickwise-postgres-"))
        if self.user:
            shutil.chown(self.folder, self.user)
        options = ["--no-sync", "--no-locale", "-E", "UTF8", "-A", "trust", "-U", "pickwise"]
        assert self._run(initdb, *options).wait() == 0
        return super().__enter__()

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        options = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        self.process = self._run(program("postgres"), *options)
        wait_until(self._answers, "PostgreSQL to start")

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait()

    def _run(self, *command):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen([*command, "-D", "data"], cwd=self.folder, user=self.user, **quiet)

    def _answers(self):
        with contextlib.suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True


class Relay(Interruptible):
    """A cable to a shared service, to be pulled: an own RabbitMQ takes too long to start.

    With `tls`, a server's SSLContext, its near end is encrypted.
    """

    def __init__(self, url, tls=None):
        self.tls = tls
        self.connection_count = 0
        self._silent_up_to = 0  # connections with these numbers carry nothing
        parts = urlsplit(url)
        self.port = free_port()
        self.target = parts.hostname, parts.port
        login = "".join(parts.netloc.rpartition("@")[:2])
        self.url = parts._replace(netloc=f"{login}127.0.0.1:{self.port}").geturl()

    def start(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self.sockets = [listener]
        threading.Thread(target=self._accept, args=[listener], daemon=True).start()

    def stop(self):
        for end in self.sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    @contextlib.contextmanager
    def silence(self):
        """Connections that exist or are made meanwhile stay open, and carry nothing ever again."""
        self._silent_up_to = float("inf")
        try:
            yield
        finally:
            self._silent_up_to = self.connection_count

    def _accept(self, listener):
        with contextlib.suppress(OSError):
            while True:
                near = listener.accept()[0]
                self.connection_count += 1
                arguments = near, self.connection_count
                threading.Thread(target=self._carry, args=arguments, daemon=True).start()

    def _carry(self, near, number):
        with contextlib.suppress(OSError, ValueError), contextlib.ExitStack() as ends:
            near = ends.enter_context(self.tls.wrap_socket(near, True) if self.tls else near)
            far = ends.enter_context(socket.create_connection(self.target))
            self.sockets += near, far
            other = {near: far, far: near}
            while True:
                for source in select.select(list(other), [], [])[0]:
                    data = source.recv(2**16)  # more than a TLS record, so none is left half read
                    is_silent = number <= self._silent_up_to
                    if not data and is_silent and source is far:
                        del other[far]
                    elif not data:
                        return
                    elif not is_silent:
                        other[source].sendall(data)
