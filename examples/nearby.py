"""Neighbours that cooperate. Each vehicle keeps what it overhears, and lists what it holds in its
beacon. A vehicle that misses asks the nearest neighbour that lists the name.

    roadcache run highway --host native --plugin examples/nearby.py --cs-policy lce,cscoc,nearby
"""

from __future__ import annotations

from roadcache import Ask, Neighbour, Node, Packet, Parameter, Role, Scheme


def digest(key: int) -> bytes:
    """Four bytes of a key stand for it."""
    return key.to_bytes(8, "little")[:4]


def lists(neighbour: Neighbour, key: int) -> bool:
    wanted, note = digest(key), neighbour.note
    return wanted in note and any(note[at : at + 4] == wanted for at in range(0, len(note), 4))


class Nearby(Scheme):
    NAME = "nearby"
    SUMMARY = "keep what is overheard, and ask the neighbour that lists it"
    PARAMETERS = [
        Parameter("listed", "the entries that a beacon lists, the last requested", 64, 0, 256)
    ]
    FIGURES = ["asked_share", "failed_share"]

    def admit(self, node: Node, data: Packet) -> bool:
        return True

    def on_overhear(self, node: Node, packet: Packet, to: int) -> bool:
        return packet.is_data and node.role == Role.VEHICLE

    def write_beacon(self, node: Node) -> bytes:
        entries = sorted(node.entries(), key=lambda it: -it.last_request_s)
        return b"".join(digest(it.key) for it in entries[: int(node.parameters["listed"])])

    def on_miss(self, node: Node, interest: Packet) -> Ask | None:
        if interest.sender is not None:
            return None
        holders = [it for it in node.neighbours() if lists(it, interest.key) and node.reaches(it)]
        node.measure("asked_share", bool(holders))
        node.measure("failed_share", 0, bool(holders))
        return Ask(min(holders, key=node.distance_to).id, timeout_s=0.05) if holders else None

    def on_failure(
        self, node: Node, interest: Packet, peer: int | None, timed_out: bool
    ) -> Ask | None:
        """The scenario's forwarding takes over."""
        node.measure("failed_share", 1, 0)
        return None
