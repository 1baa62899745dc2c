"""Telling apart host names, origins and the addresses of clients."""

import ipaddress

IPV6_PREFIX = 64  # a subscriber gets at least such a network, and may use any address in it
MAX_ADDRESS_LENGTH = 100  # a proxy may pass on any text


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


def address_group(host: str) -> str:
    """What counts as one client's address: for IPv6, its whole network."""
    if not is_address(host):
        return host[:MAX_ADDRESS_LENGTH] if host.isprintable() and host else "unknown"
    address = ipaddress.ip_address(host)
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    network = ipaddress.IPv6Network((int(address), IPV6_PREFIX), strict=False)
    return str(address.ipv4_mapped or network)


def host_name(authority: str) -> str:
    """The name in a `Host` header, without its port, brackets or final dot."""
    if authority.startswith("["):
        return authority[1:].partition("]")[0].lower()
    return authority.partition(":")[0].lower().removesuffix(".")


def without_default_port(origin: str) -> str:
    return origin.removesuffix(":443" if origin.startswith("https:") else ":80")


def is_same_origin(origin: str, authority: str) -> bool:
    """Whether an origin has this host and port. The scheme differs wherever a proxy ends TLS."""
    scheme = origin.partition("://")[0]
    return scheme in ("http", "https") and (
        without_default_port(origin.lower())
        == without_default_port(f"{scheme}://{authority.lower()}")
    )
