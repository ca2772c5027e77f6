"""The one way that this project starts or joins Ray. Needs the `ray` extra.

Even with no dashboard and with reporting off, a new Ray starts a usage process that asks cloud metadata addresses where
it runs. There is no option against that, so the private method that starts the process is replaced. If Ray no longer
goes through that method, nothing is started.

Ray also swaps a loopback address for the machine's outward one, unless a variable says that it serves no cluster. It
reads that variable when it is first imported, so the private constant that holds it is set too.
"""

import contextlib
import importlib
import logging
import os
from collections.abc import Iterator
from typing import Any

from racetrack_env.errors import WorkerError, import_extra

_CALLER = "start_head_processes"
_SKIPPED = "start_api_server"
_CLUSTER_VARIABLE = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"  # despite its name, also read on Linux
_CLUSTER_CONSTANT = "ENABLE_RAY_CLUSTER"


@contextlib.contextmanager
def connected_ray(workers: int | None = None, address: str | None = None) -> Iterator[Any]:
    """Have Ray running for the length of a `with` block. If it runs already, it is used as it is, and left running.

    A new Ray is started on loopback, with usage reporting off and without the process that asks cloud metadata
    addresses where it runs.

    Args:
        workers: The number of CPUs of a new Ray. By default, all.
        address: A cluster to join, in place of starting one.

    Returns:
        A context manager that gives the `ray` module.
    """
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    ray = import_extra("ray", "ray")
    if ray.is_initialized():
        yield ray
        return
    with contextlib.ExitStack() as stack:
        starts_here = address in (None, "", "local")
        if starts_here:
            stack.enter_context(_kept_to_loopback(ray))
        stack.callback(ray.shutdown)
        if starts_here:
            with _without_the_usage_process(ray):
                _init(ray, "local", num_cpus=workers, include_dashboard=False, _node_ip_address="127.0.0.1")
        else:
            _init(ray, address)
        yield ray


def _init(ray: Any, address: str | None, **settings: Any) -> None:
    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False, **settings)
    except (OSError, ValueError, RuntimeError) as error:
        first_line, _, _ = str(error).partition("\n")
        raise WorkerError(f"cannot start or reach Ray: {first_line}") from None


def _refusal(ray: Any, danger: str) -> WorkerError:
    return WorkerError(
        f"Ray {ray.__version__} cannot be kept from {danger}, so it is not started here; "
        "use the local engine, another version of Ray, or the address of a cluster"
    )


@contextlib.contextmanager
def _kept_to_loopback(ray: Any) -> Iterator[None]:
    """Afterwards all is as it was, so that a cluster can still be joined. A user who turned it on keeps it."""
    users_setting = os.environ.get(_CLUSTER_VARIABLE)
    if users_setting is not None and users_setting.lower() in ("1", "true"):
        yield
        return
    try:
        constants = importlib.import_module("ray._private.ray_constants")
        original = getattr(constants, _CLUSTER_CONSTANT)
    except (ImportError, AttributeError):
        raise _refusal(ray, "listening to the network") from None
    os.environ.setdefault(_CLUSTER_VARIABLE, "0")  # for the processes that Ray starts
    setattr(constants, _CLUSTER_CONSTANT, False)
    try:
        yield
    finally:
        setattr(constants, _CLUSTER_CONSTANT, original)
        if users_setting is None:
            os.environ.pop(_CLUSTER_VARIABLE, None)


@contextlib.contextmanager
def _without_the_usage_process(ray: Any) -> Iterator[None]:
    refusal = _refusal(ray, "asking cloud metadata addresses")
    try:
        node = importlib.import_module("ray._private.node").Node
        original = getattr(node, _SKIPPED)
        names_used = getattr(node, _CALLER).__code__.co_names
    except (ImportError, AttributeError):
        raise refusal from None
    if _SKIPPED not in names_used:
        raise refusal
    skips: list[object] = []
    setattr(node, _SKIPPED, lambda started_node, *_, **__: skips.append(started_node))
    try:
        yield
    finally:
        setattr(node, _SKIPPED, original)
    if not skips:  # it took some other way, and is shut down at once
        raise refusal
