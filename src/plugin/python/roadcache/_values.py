"""What hooks are given, and what they return. Each is a copy, which may be kept."""

from __future__ import annotations

import builtins
import enum
from typing import NamedTuple


class Role(enum.IntEnum):
    VEHICLE = 0
    RSU = 1
    #: A node with wires only.
    ROUTER = 2


class Parameter(NamedTuple):
    """A number that a policy's text sets, as in `mine:name=0.3`. The bounds are inclusive."""

    name: str
    summary: str
    default: float
    min: float
    max: float


class Motion(NamedTuple):
    """In metres, and metres a second."""

    x: float
    y: float
    vx: float
    vy: float


class Packet(NamedTuple):
    """An Interest or a Data. `roadcache_packet` in roadcache.h describes each field."""

    name: str
    key: int
    field: int
    bytes: builtins.bytes
    hops: int
    interest_hops: int
    freshness_s: float
    payload_bytes: int
    #: `from` in the other languages. None for this node's own consumer or producer.
    sender: int | None
    lookups_left: int | None
    produced_s: float | None
    encoded_name: builtins.bytes
    is_data: bool
    by_radio: bool
    solicited: bool
    requested_here: bool
    fetched: bool
    overheard: bool
    refused: bool

    @property
    def is_relayed(self) -> bool:
        """Whether it is a neighbour's Interest that this node is asked to pass on."""
        return not self.is_data and self.sender is not None and self.lookups_left is None


class Neighbour(NamedTuple):
    """A node whose beacon was heard within the last 2.5 beacon intervals."""

    id: int
    is_rsu: bool
    heard_s: float
    #: Where it is now, if it has kept its course.
    motion: Motion
    note: bytes


class Stored(NamedTuple):
    """An entry of the node's store."""

    key: int
    #: When it last answered an Interest, or else when it came.
    last_request_s: float
    freshness_s: float
    payload_bytes: int


class Profile(NamedTuple):
    """What the scenario tells a node about itself, alike for every scheme."""

    wired: tuple[int, ...]
    social: tuple[int, ...]
    beacon_interval_s: float
    earlier_trips: int
    radios: int
    privacy_class: int
    produces: bool


class Ask(NamedTuple):
    """A neighbour to try before an Interest is forwarded as usual."""

    peer: int
    #: The caches that may be asked in turn. With 0, `peer` forwards what it cannot answer.
    lookups: int = 1
    timeout_s: float = 0.1


class Entry(NamedTuple):
    """A Data that a replacement's store takes, or is offered."""

    key: int
    fresh_until_s: float
    unsolicited: bool
