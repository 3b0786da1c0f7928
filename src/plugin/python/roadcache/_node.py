"""What a hook knows of its own node, and what it can do. roadcache.h describes each call."""

from __future__ import annotations

import ctypes as c
import math
from typing import Any

from roadcache._abi import (
    NEIGHBOUR,
    PACKET,
    PROFILE,
    STORED,
    WAYPOINT,
    array,
    read,
    text,
    unsigned,
)
from roadcache._values import Motion, Neighbour, Packet, Profile, Role, Stored


class Mistake(Exception):
    """A call broke a rule. The run ends with its cause, even if this is caught."""


def neighbour_at(address: int) -> Neighbour:
    _, number, is_rsu, heard_s, x, y, vx, vy, note, size = read(NEIGHBOUR, address)
    return Neighbour(number, is_rsu, heard_s, Motion(x, y, vx, vy), c.string_at(note, size))


def _stored(key: int, last_request_ns: int, freshness_ns: int, payload_bytes: int) -> Stored:
    return Stored(key, last_request_ns / 1e9, freshness_ns / 1e9, payload_bytes)


def _key(key: int) -> int:
    return unsigned(key, 64, "a key")


def _id(node: int) -> int:
    return unsigned(node, 32, "a node's id")


def as_bytes(data: bytes) -> bytes:
    """`bytes(5)` would be five zeros."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def _done(succeeded: bool) -> None:
    if not succeeded:
        raise Mistake


class Lent:
    """What a Node and a Cache have in common. It serves only while one of its hooks runs."""

    def __init__(self, raw: Any, names: list[str]) -> None:
        self._layout = type(raw)
        #: The struct's functions, which never change.
        self._api = self._layout.from_buffer_copy(raw)
        self._address = 0
        values = array(c.c_double, raw.parameters, raw.parameter_count)
        #: The values of the class's PARAMETERS, by name.
        self.parameters: dict[str, float] = dict(zip(names, values))

    @property
    def _raw(self) -> int:
        if not self._address:
            raise RuntimeError(f"a {type(self).__name__} can be used only within its own hooks")
        return self._address

    @property
    def now_s(self) -> float:
        return float(self._layout.from_address(self._raw).now_s)

    @property
    def capacity(self) -> int:
        return int(self._layout.from_address(self._raw).capacity)

    def random(self) -> float:
        """The next number in [0, 1) from its own seeded stream."""
        return float(self._api.random(self._raw))


class Cache(Lent):
    """What a replacement knows of its store."""


class Node(Lent):
    """What a scheme knows of its own node, and what it can do."""

    def __init__(self, raw: Any, names: list[str]) -> None:
        super().__init__(raw, names)
        self.id: int = raw.id
        self.role = Role(raw.role)
        self.range_m: float = raw.range_m

    @property
    def motion(self) -> Motion:
        raw = self._layout.from_address(self._raw)
        return Motion(raw.x, raw.y, raw.vx, raw.vy)

    def random_bits(self) -> int:
        """64 bits of that stream, as for `numpy.random.default_rng(node.random_bits())`."""
        return int(self._api.random_bits(self._raw))

    def profile(self) -> Profile:
        _, wired, wires, social, ties, *rest = read(PROFILE, self._api.profile(self._raw))
        return Profile(array(c.c_uint32, wired, wires), array(c.c_uint16, social, ties), *rest)

    def earlier_trip(self, trip: int) -> list[tuple[float, float, float]]:
        """Its waypoints on an earlier day, where 0 is the oldest: time, x and y."""
        out = c.create_string_buffer(WAYPOINT.size)
        points: list[tuple[float, float, float]] = []
        while self._api.waypoint(self._raw, unsigned(trip, 32, "a trip"), len(points), out):
            points.append(WAYPOINT.unpack(out.raw))
        return points

    def density(self) -> float:
        return float(self._api.density(self._raw))

    def busier_share(self, x: float, y: float) -> float:
        return float(self._api.busier_share(self._raw, x, y))

    def neighbours(self) -> list[Neighbour]:
        """In order of id. There are none without beacons."""
        count = c.c_size_t()
        first = self._api.neighbours(self._raw, c.byref(count))
        return [neighbour_at(first + index * NEIGHBOUR.size) for index in range(count.value)]

    def neighbour(self, node: int) -> Neighbour | None:
        address = self._api.find_neighbour(self._raw, _id(node))
        return neighbour_at(address) if address else None

    def distance_to(self, neighbour: Neighbour) -> float:
        own = self.motion
        dx, dy = own.x - neighbour.motion.x, own.y - neighbour.motion.y
        return math.sqrt(dx * dx + dy * dy)

    def reaches(self, neighbour: Neighbour) -> bool:
        return self.distance_to(neighbour) <= self.range_m

    def components(self, packet: Packet) -> list[bytes]:
        """The value of each component of the packet's name."""
        raw, size = self._packet(packet), c.c_size_t()
        found: list[bytes] = []
        while address := self._api.component(self._raw, raw, len(found), c.byref(size)):
            found.append(c.string_at(address, size.value))
        return found

    def content_key(self, packet: Packet) -> int:
        """The key that all segments of one content share."""
        return int(self._api.content_key(self._raw, self._packet(packet)))

    @staticmethod
    def _packet(packet: Packet) -> Any:
        """A roadcache_packet with no more than the encoded name, which follows it."""
        name = packet.encoded_name
        raw = c.create_string_buffer(PACKET.size + 8 + len(name))
        nul = c.addressof(raw) + PACKET.size
        head = (PACKET.size, nul, 0, 0, 0, 0, 0.0, 0, 0, nul, 0, nul + 8, len(name), -1, -1.0)
        raw.raw = PACKET.pack(*head, *[False] * 7) + bytes(8) + name
        return raw

    def holds(self, key: int) -> bool:
        return bool(self._api.holds(self._raw, _key(key)))

    def entry(self, key: int) -> Stored | None:
        out = c.create_string_buffer(STORED.size)
        is_there = self._api.entry(self._raw, _key(key), out)
        return _stored(*STORED.unpack(out.raw)) if is_there else None

    def entries(self) -> list[Stored]:
        count = c.c_size_t()
        first = self._api.entries(self._raw, c.byref(count))
        raw = c.string_at(first, count.value * STORED.size)
        return [_stored(*fields) for fields in STORED.iter_unpack(raw)]

    def name_of(self, key: int) -> str | None:
        name: bytes | None = self._api.name_of(self._raw, _key(key))
        return None if name is None else name.decode()

    def is_full(self) -> bool:
        return bool(self._api.is_full(self._raw))

    def victim(self) -> int | None:
        """In `admit`: the entry that keeping the Data would evict."""
        key = c.c_uint64()
        return key.value if self._api.victim(self._raw, c.byref(key)) else None

    def popularity(self, key: int) -> float | None:
        value: float = self._api.popularity(self._raw, _key(key))
        return None if math.isnan(value) else value

    def rate(self, key: int, rating: float) -> None:
        self._api.rate(self._raw, _key(key), rating)

    def prefer(self, key: int, preferred: bool = True) -> None:
        _done(self._api.prefer(self._raw, _key(key), preferred))

    def discard(self, key: int) -> None:
        _done(self._api.discard(self._raw, _key(key)))

    def carry(self, data: bytes) -> None:
        """In `on_interest`, `on_answer` or `on_data`: the packet goes on with up to 40 bytes."""
        data = as_bytes(data)
        _done(self._api.carry(self._raw, data, len(data)))

    def send(self, to: int, message: bytes) -> None:
        """To the `on_message` of a neighbour, or of BROADCAST."""
        message = as_bytes(message)
        _done(self._api.send(self._raw, _id(to), message, len(message)))

    def push(self, to: int, key: int, field: int = 0, data: bytes = b"") -> None:
        """Sends a stored Data to the `on_push` of a neighbour, or of BROADCAST."""
        field, data = unsigned(field, 64, "the field"), as_bytes(data)
        _done(self._api.push(self._raw, _id(to), _key(key), field, data, len(data)))

    def fetch(self, name: str, lifetime_s: float = 1.0, must_be_fresh: bool = False) -> None:
        """Requests a name for the store. `admit` or `on_failure` follows."""
        _done(self._api.fetch(self._raw, text(name), lifetime_s, must_be_fresh))

    def wake_at(self, time_s: float, token: int = 0) -> None:
        _done(self._api.wake_at(self._raw, time_s, unsigned(token, 64, "the token")))

    def measure(self, figure: str, amount: float, per: float = 1.0) -> None:
        """Adds to one of FIGURES, which is the sum of `amount` over the sum of `per`."""
        _done(self._api.measure(self._raw, text(figure), amount, per))

    def introduce(self, node: int) -> None:
        """Makes a node known that this one has only read of."""
        _done(self._api.introduce(self._raw, _id(node)))
