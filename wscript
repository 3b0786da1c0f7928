# Placed in an ns-3 tree's contrib/, this folder is the module `roadcache`.

from typing import Any


def configure(conf: Any) -> None:
    conf.recurse("ndnsim-module")


def build(bld: Any) -> None:
    bld.recurse("ndnsim-module")
