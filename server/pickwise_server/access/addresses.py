"""Host names and origins."""

import ipaddress


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def is_loopback(host: str) -> bool:
    if is_address(host):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost" or host.endswith(".localhost")


def host_name(authority: str) -> str:
    """The name in a `Host` header, without its port, brackets or final dot."""
    if authority.startswith("["):
        return authority[1:].partition("]")[0].lower()
    return authority.partition(":")[0].lower().removesuffix(".")


def without_default_port(origin: str) -> str:
    return origin.removesuffix(":443" if origin.startswith("https:") else ":80")


def is_same_origin(origin: str, authority: str) -> bool:
    """Compares host and port. The scheme differs wherever a proxy ends TLS."""
    scheme = origin.partition("://")[0]
    return scheme in ("http", "https") and (
        without_default_port(origin.lower())
        == without_default_port(f"{scheme}://{authority.lower()}")
    )
