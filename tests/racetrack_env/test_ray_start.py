"""The guard around a local Ray, tried on stand-ins: a real Ray without it would ask cloud metadata addresses."""

import os
import sys
from types import SimpleNamespace

import pytest

from racetrack_env.errors import WorkerError
from racetrack_env.system.ray_start import connected_ray


class Node:
    def __init__(self, events):
        self.events = events

    def start_head_processes(self):
        self.start_api_server(include_dashboard=False)

    def start_api_server(self, include_dashboard):
        self.events.append("usage process")


class NodeWithoutTheMethod:
    def start_head_processes(self):
        self.start_dashboard()


class NodeThatKeepsItUnused(Node):
    def start_head_processes(self):
        self.start_dashboard()


@pytest.fixture
def install(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))

    def install(node_type, uses_the_node=True):
        events = []

        def init(address, **settings):
            events.append(f"init {address} {settings.get('_node_ip_address', '')}".strip())
            if address == "local" and uses_the_node:
                node_type(events).start_head_processes()

        ray = SimpleNamespace(__version__="9.9", is_initialized=bool, init=init, shutdown=lambda: events.append("stop"))
        monkeypatch.setitem(sys.modules, "ray", ray)
        monkeypatch.setitem(sys.modules, "ray._private.node", node_type and SimpleNamespace(Node=node_type))
        return events

    return install


@pytest.mark.parametrize("address", [None, "local"])
def test_a_local_start_skips_the_usage_process(install, address):
    events, method = install(Node), Node.start_api_server
    with connected_ray(2, address):
        assert Node.start_api_server is method
    assert events == ["init local 127.0.0.1", "stop"]


@pytest.mark.parametrize("node_type", [None, NodeWithoutTheMethod, NodeThatKeepsItUnused])
def test_without_the_guard_nothing_is_started(install, node_type):
    events = install(node_type)
    with pytest.raises(WorkerError, match=r"Ray 9\.9 cannot be kept from asking cloud metadata"), connected_ray():
        events.append("work")
    assert events == ["stop"]


def test_a_ray_that_went_round_the_guard_is_stopped(install):
    events = install(Node, uses_the_node=False)
    with pytest.raises(WorkerError, match="cloud metadata"), connected_ray():
        events.append("work")
    assert events == ["init local 127.0.0.1", "stop"]


def test_joining_a_cluster_needs_no_guard(install):
    events = install(None)
    with connected_ray(address="auto"):
        events.append("work")
    assert events == ["init auto", "work", "stop"]
