"""Removes costs that each of thousands of tests would pay, and that prove nothing after the first time."""

import functools
import gc
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pluggy
import pytest

from ddllint.lint import installed_plugins


def pytest_collection_finish():
    """The collector would walk through all modules and tests again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def tmp_path(tmp_path_factory):
    """pytest's own fixture lists the folders of all earlier tests, to number the next one."""
    return Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))


@pytest.fixture(scope="session", autouse=True)
def _plugins_are_listed_once():
    """Each run would read the metadata of all test tools. A test that adds a plugin changes the path."""
    read, usual_path = installed_plugins.installed, list(sys.path)
    usual = read()

    def installed():
        return list(usual) if sys.path == usual_path else read()

    with mock.patch.object(installed_plugins, "installed", installed):
        yield


@pytest.fixture(scope="session", autouse=True)
def _bundled_plugins_are_inspected_once():
    """In each run, pluggy would ask of every name in them whether it is a hook."""
    inspect = pluggy.PluginManager.parse_hookimpl_opts
    inspect_once = functools.cache(functools.partial(inspect, pluggy.PluginManager("ddllint")))
    bundled = [point.load() for point in installed_plugins.installed() if point.distribution == "ddllint"]

    def parse_hookimpl_opts(manager, plugin, name):
        return inspect_once(plugin, name) if plugin in bundled else inspect(manager, plugin, name)

    with mock.patch.object(pluggy.PluginManager, "parse_hookimpl_opts", parse_hookimpl_opts):
        yield
