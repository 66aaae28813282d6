import errno

import pytest

from pitviz.support.atomic_write import check_target, replacing
from pitviz.support.errors import Cancelled, InputError


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "pit.csv"
    path.write_text("old")
    return path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_the_old_file_stays_until_the_new_one_is_whole(target):
    with replacing(target, []) as draft:
        draft.write_text("new")
        assert draft.suffix == ".csv"  # Writers choose their format by it.
        assert target.read_text() == "old"
    assert contents(target.parent) == {"pit.csv": "new"}


@pytest.mark.parametrize(
    ("failure", "raised", "cause"),
    [
        (Cancelled(), Cancelled, None),
        (OSError(errno.ENOSPC, "No space left"), InputError, "No space left"),
        (PermissionError(), InputError, "open in another program"),
    ],
)
def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(target, failure, raised, cause):
    with pytest.raises(raised, match=cause), replacing(target, []) as draft:
        draft.write_text("half")
        raise failure
    assert contents(target.parent) == {"pit.csv": "old"}


def test_an_input_is_never_replaced_even_by_another_name(target):
    alias = target.with_name("alias.csv")
    alias.hardlink_to(target)
    for path in (target, alias):
        with pytest.raises(InputError, match="is an input"), replacing(path, [target]) as draft:
            draft.write_text("new")
    assert contents(target.parent) == {"pit.csv": "old", "alias.csv": "old"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [("", "is a folder"), ("nowhere/pit.csv", "does not exist")],
)
def test_an_unusable_target_is_known_beforehand(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_target(tmp_path / name, [])


def test_checking_a_target_changes_nothing(target):
    check_target(target, [target.with_name("gone.csv")])
    check_target(target.with_name("new.csv"), [])
    assert contents(target.parent) == {"pit.csv": "old"}
