import pytest

from softplc.access import is_loopback, new_token, token_user


@pytest.mark.parametrize("name", ["ana", "josé_1@plant.example", "ñ" * 64])
def test_a_token_spells_its_user(name):
    assert token_user(new_token(name)) == name


def test_listening_on_every_address_is_not_loopback():
    addresses = ["127.0.0.1", "::1", "0.0.0.0", "::", "192.0.2.1"]
    assert [is_loopback(address) for address in addresses] == [True, True, False, False, False]
