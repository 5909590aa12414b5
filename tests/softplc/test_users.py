import json
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from softplc.users import Role, UserFile, UserFileError


@pytest.fixture
def users(tmp_path):
    return UserFile(tmp_path / "state" / "users.json")


def test_there_are_no_users_until_one_is_added(users):
    assert users.names() == []
    assert users.verify("admin", "admin") is None


def test_a_generated_password_opens_its_own_account_only(users):
    ana, ben = users.set_user("ana", Role.ENGINEER), users.set_user("ben", Role.VIEWER)
    assert users.names() == ["ana", "ben"]
    assert (users.verify("ana", ana), users.verify("ben", ben)) == (Role.ENGINEER, Role.VIEWER)
    assert (users.verify("ana", ben), users.verify("ana", ""), users.verify("Ana", ana)) == (None,) * 3


def test_replacing_a_user_ends_the_old_password_and_role(users):
    old = users.set_user("ana", Role.ENGINEER)
    UserFile(users.path).set_password("ana", Role.VIEWER, "contraseña nueva")
    assert users.verify("ana", old) is None
    assert users.verify("ana", "contraseña nueva") is Role.VIEWER


def test_the_file_is_private_versioned_and_holds_no_password(users):
    password = users.set_user("ana", Role.OPERATOR)
    text = users.path.read_text()
    assert stat.S_IMODE(users.path.stat().st_mode) == 0o600
    assert json.loads(text)["format"] == 1
    assert json.loads(text)["users"]["ana"]["password_hash"].startswith("$argon2id$")
    assert password not in text


def test_users_added_at_the_same_time_are_all_kept(users):
    names = [f"user{number}" for number in range(8)]
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda name: users.set_user(name, Role.VIEWER), names))
    assert users.names() == names


@pytest.mark.parametrize(
    ("name", "password", "cause"),
    [
        ("", "long enough", "cannot be a user name"),
        ("ana\n", "long enough", "cannot be a user name"),
        ("a" * 65, "long enough", "cannot be a user name"),
        ("ana", "short", "at least 8 characters"),
    ],
)
def test_an_unfit_name_or_password_is_refused(users, name, password, cause):
    with pytest.raises(UserFileError, match=cause):
        users.set_password(name, Role.VIEWER, password)
    assert users.names() == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe\xfd", "not JSON"),
        (b"[]", 'lacks "format": 1'),
        (b'{"format": 2, "people": []}', "format 2, from a newer Plantloop"),
        (b'{"format": 1}', "users: Field required"),
        (b'{"format": 1, "users": {"a": {"role": "root"}}}', "users.a.role"),
        (b'{"format": 1, "users": {"a": {"role": "viewer", "password_hash": "x"}}}', "not an argon2 hash"),
    ],
)
def test_a_damaged_or_newer_file_is_named_with_the_cause_and_left_alone(tmp_path, content, cause):
    users = UserFile(tmp_path / "users.json")
    users.path.write_bytes(content)
    for use in (users.names, lambda: users.verify("a", "b"), lambda: users.set_user("b", Role.VIEWER)):
        with pytest.raises(UserFileError, match=cause) as error:
            use()
        assert str(users.path) in str(error.value)
    assert users.path.read_bytes() == content


def test_a_file_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(UserFileError, match=f"{tmp_path} cannot be read: Is a directory"):
        UserFile(tmp_path).names()
