"""A scheme or a replacement policy as a Python class, for `roadcache --plugin mine.py`.

Derive from Scheme or Replacement, and give the class a NAME. The hooks are those of roadcache.h,
and docs/plugins.md has their order. An exception ends the run, with its traceback.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from roadcache import kernels
from roadcache._abi import BROADCAST
from roadcache._node import Cache, Mistake, Node
from roadcache._values import (
    Ask,
    Entry,
    Motion,
    Neighbour,
    Packet,
    Parameter,
    Profile,
    Role,
    Stored,
)

__all__ = [
    "BROADCAST",
    "Ask",
    "Cache",
    "Entry",
    "Mistake",
    "Motion",
    "Neighbour",
    "Node",
    "Packet",
    "Parameter",
    "Profile",
    "Replacement",
    "Role",
    "Scheme",
    "Stored",
    "kernels",
]


class _Described:
    #: Up to 32 of a-z, 0-9, `_` and `-`, with a letter first.
    NAME: ClassVar[str]
    SUMMARY: ClassVar[str] = ""
    CITATION: ClassVar[str] = ""
    PARAMETERS: ClassVar[Sequence[Parameter]] = ()


class Scheme(_Described):
    """Whether to keep a Data, and how nodes cooperate. Each node has an object of its own.

    Only the hooks that a class overrides are called, and cost time.
    """

    #: The built-in replacement that the bare name gets. None is the plugin's own, or else `lru`.
    REPLACEMENT: ClassVar[str | None] = None
    #: What `Node.measure` adds to the record.
    FIGURES: ClassVar[Sequence[str]] = ()
    #: Set it if the scheme reads its motion or the density; beacons imply it.
    NEEDS_POSITIONS: ClassVar[bool] = False
    #: Set it if the scheme sends, pushes or fetches; the hooks that receive such things imply it.
    COOPERATES: ClassVar[bool] = False
    #: RSUs neither send beacons nor read them.
    SILENT_RSUS: ClassVar[bool] = False

    def __init__(self, node: Node) -> None:
        """Is called before any other hook. With `on_timer`, that is as the node enters."""

    def admit(self, node: Node, data: Packet) -> bool:
        """Whether to keep a Data that is not in the store. It is the one hook that is required."""
        raise NotImplementedError

    def on_interest(self, node: Node, interest: Packet) -> int:
        """An Interest has arrived, hit or miss. Returns the field that it goes on with."""
        return interest.field

    def on_answer(self, node: Node, data: Packet, from_cache: bool) -> int:
        """This node's store or producer answers. Returns the field that the Data starts with."""
        return data.field

    def on_miss(self, node: Node, interest: Packet) -> Ask | None:
        """This node cannot answer. Returns the neighbour to try first."""
        return None

    def on_failure(
        self, node: Node, interest: Packet, peer: int | None, timed_out: bool
    ) -> Ask | None:
        """An ask has failed, or with no `peer` a fetch. Returns the neighbour to try next."""
        return None

    def on_push(self, node: Node, data: Packet) -> bool:
        """Whether to take in a Data that was sent here unasked."""
        return False

    def on_overhear(self, node: Node, packet: Packet, to: int) -> bool:
        """The radio has caught a packet for another node. Returns whether to take a Data in."""
        return False

    def on_receive(self, node: Node, data: Packet) -> int | None:
        """A Data has come over a link. Returns the neighbour to which a copy is pushed."""
        return None

    def on_data(self, node: Node, data: Packet, kept: bool) -> int:
        """A Data has passed or was produced here. Returns the field that it goes on with."""
        return data.field

    def on_erase(self, node: Node, key: int) -> None:
        """An entry has left the store."""

    def write_beacon(self, node: Node) -> bytes:
        """Up to 1,024 bytes for the next beacon. With this or `on_beacon`, nodes send beacons."""
        return b""

    def on_beacon(self, node: Node, sender: Neighbour) -> None:
        """A neighbour's beacon has arrived."""

    def on_message(self, node: Node, sender: int, message: bytes) -> bool:
        """A neighbour has called `Node.send`. Returns whether the message made sense."""
        return True

    def on_timer(self, node: Node, token: int) -> None:
        """The time given to `Node.wake_at` has come."""

    def cluster_head(self, node: Node) -> int | None:
        """The head of the node's cluster, for the record and the map. It must change nothing."""
        return None

    @staticmethod
    def protect_own(parameters: dict[str, float]) -> float:
        """The seconds for which a publication is safe from eviction. Infinity keeps it apart."""
        return 0


class Replacement(_Described):
    """Which entry leaves a full store. Each store has an object of its own."""

    def __init__(self, cache: Cache) -> None:
        """Is called before any other hook."""

    def victim(self, cache: Cache, newcomer: Entry | None) -> int:
        """Names an entry, or the newcomer to decline it. It must forget nothing."""
        raise NotImplementedError

    def on_insert(self, cache: Cache, entry: Entry) -> None:
        """The store has a new entry."""

    def on_refresh(self, cache: Cache, entry: Entry) -> None:
        """The Data of an entry has arrived again."""

    def on_erase(self, cache: Cache, key: int) -> None:
        """An entry leaves, whether evicted or erased."""

    def on_request(self, cache: Cache, key: int) -> None:
        """A name is requested, whether or not it is stored. It comes before `on_hit`."""

    def on_hit(self, cache: Cache, key: int) -> None:
        """An entry answers a request."""

    def on_rating(self, cache: Cache, key: int, rating: float) -> None:
        """The node's scheme has called `Node.rate`."""
