"""The set-up scripts, with stand-ins for pip, apt-get and the app."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

# The scripts import from their own folder, which is on the path when they are run.
sys.path.append(str(Path(__file__).resolve().parents[2] / "scripts"))

from setup import commands, display, environment, python_check, system_packages
from setup.console import SetupError


class Machine:
    """Answers the commands that the scripts run, and records them."""

    def __init__(self) -> None:
        self.calls: list[list[str]] = []
        self.packages: set[str] = set()
        self.exit_code = 0
        self.interrupt = False

    def call(self, command: list[str], **_options: object) -> int:
        self.calls.append(command)
        if "venv" in command:
            shutil.rmtree(command[-1], ignore_errors=True)
            Path(command[-1]).mkdir()
            self.packages = {"pip"}
            return 0
        if self.interrupt:
            raise KeyboardInterrupt
        if "pip" in command and self.exit_code == 0:
            self.packages |= {"pitviz", "numpy"}
        return self.exit_code

    def set_up(self, checkout: Path, *extras: str) -> list[str]:
        """The steps that one set-up takes: "venv", then what pip is asked to install."""
        self.calls.clear()
        environment.ensure_environment(*extras, checkout=checkout)
        return ["venv" if "venv" in command else command[-1] for command in self.calls]


@pytest.fixture
def machine(monkeypatch):
    machine = Machine()
    monkeypatch.setattr(subprocess, "call", machine.call)
    monkeypatch.setattr(environment, "_installed_packages", lambda _: set(machine.packages))
    return machine


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "My Mine"
    folder.mkdir()
    (folder / "pyproject.toml").write_text("first")
    return folder


@pytest.fixture
def headless_linux(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


@pytest.fixture
def debian(monkeypatch, headless_linux):
    """A Debian that lacks one library and Xvfb, and a user who is not root."""
    monkeypatch.setattr(system_packages, "_is_debian", lambda: True)
    monkeypatch.setattr(system_packages, "_in_usr", lambda _: True)
    monkeypatch.setattr(system_packages, "_loads", lambda name: name != "libxcb-cursor.so.0")
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)


@pytest.fixture
def installed(monkeypatch):
    monkeypatch.setattr(commands, "ensure_environment", lambda *_: Path("python"))
    monkeypatch.setattr(commands, "ensure_system_packages", lambda **_: None)
    monkeypatch.setattr(commands, "CAN_REPLACE_PROCESS", False)


def test_the_version_check_agrees_with_pyproject():
    pyproject = tomllib.loads((environment.CHECKOUT / "pyproject.toml").read_text("utf-8"))
    assert pyproject["project"]["requires-python"] == ">={}.{}".format(*python_check.OLDEST)


def test_an_old_python_is_told_what_to_install(monkeypatch):
    monkeypatch.setattr(python_check, "OLDEST", (9, 1))
    with pytest.raises(SystemExit, match=r"Python 9\.1 or newer.*Install"):
        python_check.require_supported_python()


def test_each_extra_is_installed_once(machine, checkout):
    assert machine.set_up(checkout) == ["venv", "."]
    assert machine.set_up(checkout, "test") == [".[test]"]
    assert machine.set_up(checkout, "lint") == [".[lint,test]"]
    assert machine.set_up(checkout, "test") == []
    assert machine.set_up(checkout) == []


@pytest.mark.parametrize("file", ["pyproject.toml", f".venv/{environment.STAMP}"])
def test_a_stale_or_damaged_stamp_installs_again(machine, checkout, file):
    machine.set_up(checkout)
    (checkout / file).write_text("changed")
    assert machine.set_up(checkout) == ["."]


def test_a_removed_package_is_put_back(machine, checkout):
    machine.set_up(checkout)
    machine.packages.remove("numpy")
    assert machine.set_up(checkout) == ["."]


def test_an_environment_whose_python_is_gone_is_rebuilt(machine, checkout):
    machine.set_up(checkout)
    machine.packages.clear()
    assert machine.set_up(checkout) == ["venv", "."]


def test_a_moved_checkout_is_rebuilt(machine, checkout):
    machine.set_up(checkout)
    assert machine.set_up(checkout.rename(checkout.with_name("Moved"))) == ["venv", "."]


def test_an_interrupted_install_is_rebuilt(machine, checkout):
    machine.interrupt = True
    with pytest.raises(KeyboardInterrupt):
        machine.set_up(checkout)
    machine.interrupt = False
    assert machine.set_up(checkout) == ["venv", "."]


def test_failing_to_fetch_an_extra_leaves_the_app_working(machine, checkout):
    machine.set_up(checkout)
    machine.exit_code = 1
    with pytest.raises(SetupError, match="internet connection"):
        machine.set_up(checkout, "test")
    assert machine.set_up(checkout) == []


def test_a_missing_ensurepip_names_the_debian_package(machine, checkout, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SetupError, match=r"apt-get install python3\.\d+-venv"):
        machine.set_up(checkout)


@pytest.mark.parametrize(
    ("platform", "python"), [("win32", "Scripts/python.exe"), ("darwin", "bin/python")]
)
def test_pip_runs_in_the_platforms_own_layout(machine, checkout, monkeypatch, platform, python):
    monkeypatch.setattr(sys, "platform", platform)
    machine.set_up(checkout)
    assert machine.calls[-1][0] == str(checkout / ".venv" / python)


def test_without_permission_the_apt_command_is_printed(machine, debian, capsys):
    system_packages.ensure_system_packages(xvfb=True)
    assert machine.calls == []
    assert "sudo apt-get install -y libxcb-cursor0 xvfb\n" in capsys.readouterr().err


def test_root_installs_only_what_is_missing(machine, debian, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    system_packages.ensure_system_packages()
    update, install = machine.calls
    assert update[-1] == "update"
    assert install[-2:] == ["--no-remove", "libxcb-cursor0"]


@pytest.mark.parametrize(("sudo_exit_code", "calls"), [(0, 3), (1, 1)])
def test_sudo_never_asks_for_a_password(machine, debian, monkeypatch, sudo_exit_code, calls):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    machine.exit_code = sudo_exit_code
    system_packages.ensure_system_packages()
    assert [command[:2] for command in machine.calls] == [["sudo", "-n"]] * calls


def test_another_linux_hears_only_of_what_is_missing(machine, debian, monkeypatch, capsys):
    monkeypatch.setattr(system_packages, "_is_debian", lambda: False)
    system_packages.ensure_system_packages()
    assert capsys.readouterr().err.endswith(": libxcb-cursor.so.0\n")
    monkeypatch.setattr(system_packages, "_loads", lambda _: True)
    system_packages.ensure_system_packages()
    assert (capsys.readouterr().err, machine.calls) == ("", [])


def test_with_no_display_the_demo_is_drawn(machine, installed, headless_linux, capsys):
    assert commands.run_app([]) == 0
    assert machine.calls[0][1:] == ["-m", "pitviz", "solve", "demo", "--out", "pitviz-demo.png"]
    assert str(environment.CHECKOUT / "pitviz-demo.png") in capsys.readouterr().err


def test_arguments_reach_the_app_unchanged(machine, installed, headless_linux):
    commands.run_app(["solve", "my model.csv"])
    assert machine.calls == [["python", "-m", "pitviz", "solve", "my model.csv"]]


def test_windows_opens_the_window_without_display(machine, installed, headless_linux, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    commands.run_app([])
    assert machine.calls == [["python", "-m", "pitviz"]]


def test_pytests_exit_code_is_passed_on(machine, installed, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    machine.exit_code = 5
    assert commands.run_tests([]) == 5


def test_with_no_xvfb_and_no_display_the_tests_do_not_run(machine, installed, headless_linux):
    with pytest.raises(SetupError, match="Install Xvfb"):
        commands.run_tests([])
    assert machine.calls == []


def test_with_no_xvfb_the_real_display_is_used(headless_linux, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":7")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    with display.virtual_display():
        assert (os.environ["DISPLAY"], os.environ["QT_QPA_PLATFORM"]) == (":7", "xcb")


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("Xvfb"), reason="needs Xvfb")
def test_xvfb_replaces_the_callers_display_and_then_stops(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    with display.virtual_display():
        socket = Path("/tmp/.X11-unix") / os.environ["DISPLAY"].replace(":", "X")
        assert socket.exists()
        assert os.environ["QT_QPA_PLATFORM"] == "xcb"
        assert "WAYLAND_DISPLAY" not in os.environ
    assert not socket.exists()
    assert os.environ["QT_QPA_PLATFORM"] == "offscreen"
