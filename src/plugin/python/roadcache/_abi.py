"""The structs of roadcache.h that a plugin meets, for ctypes."""

import ctypes as c
import struct
from typing import Any

ABI_VERSION = 1
NOBODY = 0xFFFF_FFFF
BROADCAST = 0xFFFF_FFFE
NOTE_CAPACITY = 1024

#: One letter for each C type. `v` is void, `p` any pointer, `s` a text and `n` size_t.
TYPES: dict[str, Any] = {
    "v": None,
    "?": c.c_bool,
    "B": c.c_uint8,
    "I": c.c_uint32,
    "Q": c.c_uint64,
    "n": c.c_size_t,
    "d": c.c_double,
    "p": c.c_void_p,
    "s": c.c_char_p,
}


class Cell(c.Structure):
    _fields_ = [("x", c.c_int32), ("y", c.c_int32)]


TYPES["c"] = Cell


def fields(text: str, function: Any = c.PYFUNCTYPE) -> list[tuple[str, Any]]:
    """From words such as `id:I`, and `holds:?(pQ)` for a function."""

    def kind(letters: str) -> Any:
        if len(letters) == 1:
            return TYPES[letters]
        return function(TYPES[letters[0]], *(TYPES[letter] for letter in letters[2:-1]))

    return [(name, kind(letters)) for name, letters in (it.split(":") for it in text.split())]


class Node(c.Structure):
    _fields_ = fields(
        """size:n host:p now_s:d parameters:p parameter_count:n id:I role:I x:d y:d vx:d vy:d
        range_m:d capacity:n fail:v(ps) random:d(p) holds:?(pQ) is_full:?(p) victim:?(pp)
        rate:v(pQd) density:d(p) neighbour:p(pn) neighbours:p(pp) find_neighbour:p(pI)
        random_bits:Q(p) profile:p(p) waypoint:?(pnnp) busier_share:d(pdd) component:p(ppnp)
        content_key:Q(pp) entry:?(pQp) entries:p(pp) name_of:s(pQ) popularity:d(pQ) prefer:?(pQ?)
        discard:?(pQ) carry:?(psn) send:?(pIsn) push:?(pIQQsn) fetch:?(psd?) wake_at:?(pdQ)
        measure:?(psdd) introduce:?(pI) retire:v(p) kernels:p"""
    )


class Kernels(c.Structure):
    _fields_ = fields(
        """size:n last_error:s() ring_new:I(pnIp) ring_free:v(p) ring_owner:I(pQp) ppm_new:I(p)
        ppm_free:v(p) ppm_observe:I(pc) ppm_end_trip:I(p) ppm_predict:I(ppp) hmm_new:I(p)
        hmm_free:v(p) hmm_observe:I(pI) hmm_end_trip:I(p) hmm_learn:I(p) hmm_chance_within:I(pIIp)
        popularity_new:I(Inp) popularity_free:v(p) popularity_add:I(pQ)
        popularity_estimate:I(pQp) election_new:p(pddId) election_free:v(p)
        election_write_beacon:n(ppp) election_on_message:?(ppIsn) election_on_timer:v(pp)
        election_head:I(pp) election_neighbour_head:I(ppI)"""
    )


class Cache(c.Structure):
    _fields_ = fields(
        "size:n host:p now_s:d parameters:p parameter_count:n capacity:n fail:v(ps) random:d(p)"
    )


class Parameter(c.Structure):
    _fields_ = fields("name:s summary:s default_value:d min:d max:d")


class Ask(c.Structure):
    _fields_ = fields("peer:I lookups:Q timeout_s:d")


class Scheme(c.Structure):
    _fields_ = fields(
        """size:n name:s summary:s citation:s parameters:p parameter_count:n replacement:s
        needs_positions:? create:p(p) destroy:v(p) admit:?(ppp) on_interest:Q(ppp)
        on_answer:Q(ppp?) on_data:Q(ppp?) on_erase:v(ppQ) write_beacon:n(ppp) on_beacon:v(ppp)
        figures:p figure_count:n cooperates:? silent_rsus:? ignores_names:? on_miss:?(pppp)
        on_failure:?(pppI?p) on_push:?(ppp) on_overhear:?(pppI) on_receive:I(ppp)
        on_message:?(ppIpn) on_timer:v(ppQ) cluster_head:I(pp) protect_own:d(p)""",
        c.CFUNCTYPE,
    )


class Replacement(c.Structure):
    _fields_ = fields(
        """size:n name:s summary:s citation:s parameters:p parameter_count:n create:p(p)
        destroy:v(p) victim:Q(ppp) on_insert:v(ppp) on_refresh:v(ppp) on_erase:v(ppQ)
        on_request:v(ppQ) on_hit:v(ppQ) on_rating:v(ppQd)""",
        c.CFUNCTYPE,
    )


class Plugin(c.Structure):
    _fields_ = fields("size:n abi_version:I scheme:p replacement:p")


# What is only read is copied whole, so that Python may keep it.
PACKET = struct.Struct("NPQQQQdIIPNPNqd7?")
NEIGHBOUR = struct.Struct("NI?d4dPN")
STORED = struct.Struct("QQQI0Q")
PROFILE = struct.Struct("NPNPNdNBB?")
ENTRY = struct.Struct("NQd?")
WAYPOINT = struct.Struct("3d")


def read(layout: struct.Struct, address: int) -> tuple[Any, ...]:
    return layout.unpack(c.string_at(address, layout.size))


def array(kind: Any, address: int, count: int) -> tuple[Any, ...]:
    return tuple((kind * count).from_address(address)) if count else ()


def unsigned(number: Any, bits: int, what: str) -> int:
    """ctypes would cut a number down to size without a word."""
    if not hasattr(number, "__index__"):
        raise TypeError(f"{what} must be an integer, not {number!r}")
    whole: int = number.__index__()
    if whole < 0 or whole >> bits:
        raise ValueError(f"{what} is {whole}, and must be from 0 to 2**{bits} - 1")
    return whole


def text(words: str) -> bytes:
    if "\0" in words:
        raise ValueError(f"{words!r} holds a NUL")
    return words.encode()
