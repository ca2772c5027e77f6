"""The guard around a local Ray, tried on stand-ins: a real Ray without it would ask cloud metadata addresses."""

import os
import sys
from types import SimpleNamespace

import pytest

from racetrack_env.errors import WorkerError
from racetrack_env.system.ray_start import connected_ray

CLUSTER_VARIABLE = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"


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
    monkeypatch.setattr(os, "environ", {})

    def install(node_type, uses_the_node=True):
        events = []
        constants = SimpleNamespace(ENABLE_RAY_CLUSTER=True)  # as when Ray was imported before the guard

        def init(address, **settings):
            listens_on = "outward" if constants.ENABLE_RAY_CLUSTER else settings["_node_ip_address"]
            events.append(f"init {address} {listens_on}")
            if address == "local" and uses_the_node:
                node_type(events).start_head_processes()

        ray = SimpleNamespace(__version__="9.9", is_initialized=bool, init=init, shutdown=lambda: events.append("stop"))
        monkeypatch.setitem(sys.modules, "ray", ray)
        monkeypatch.setitem(sys.modules, "ray._private.node", node_type and SimpleNamespace(Node=node_type))
        monkeypatch.setitem(sys.modules, "ray._private.ray_constants", constants)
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


def test_rays_processes_keep_to_loopback_and_a_cluster_can_be_joined_afterwards(install):
    events = install(Node)
    with connected_ray():
        assert os.environ[CLUSTER_VARIABLE] == "0"
    with connected_ray(address="auto"):
        assert CLUSTER_VARIABLE not in os.environ
    assert events == ["init local 127.0.0.1", "stop", "init auto outward", "stop"]


@pytest.mark.parametrize(("setting", "listens_on"), [("1", "outward"), ("0", "127.0.0.1")])
def test_the_users_own_setting_wins_and_stays(install, setting, listens_on):
    events = install(Node)
    os.environ[CLUSTER_VARIABLE] = setting
    with connected_ray():
        assert events == [f"init local {listens_on}"]
    assert os.environ[CLUSTER_VARIABLE] == setting


def test_a_ray_that_cannot_be_kept_to_loopback_is_not_started(install):
    events = install(Node)
    del sys.modules["ray._private.ray_constants"].ENABLE_RAY_CLUSTER
    with pytest.raises(WorkerError, match="cannot be kept from listening to the network"), connected_ray():
        events.append("work")
    assert events == []


def test_joining_a_cluster_needs_no_guard(install):
    events = install(None)
    with connected_ray(address="auto"):
        events.append("work")
    assert events == ["init auto outward", "work", "stop"]
