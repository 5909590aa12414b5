import pytest

from scada.logins import OneTimeLogin
from scada.one_time_link import LIFETIME_S, LinkRefused, OneTimeLink

LOGIN = OneTimeLogin("token", "olga", "her password")


def redeem(link, token="token", now_s=0):
    with link.redeem(token, now_s) as login:
        return login


def test_a_link_expires():
    assert redeem(OneTimeLink(LOGIN, 100), now_s=100 + LIFETIME_S) == LOGIN
    with pytest.raises(LinkRefused, match="expired"):
        redeem(OneTimeLink(LOGIN, 100), now_s=101 + LIFETIME_S)


@pytest.mark.parametrize("token", ["", "other", "tökén"])
def test_a_wrong_token_is_refused_and_does_not_use_the_link_up(token):
    link = OneTimeLink(LOGIN, 0)
    with pytest.raises(LinkRefused, match="not valid"):
        redeem(link, token)
    assert redeem(link) == LOGIN


def test_a_link_is_used_while_its_login_is_still_being_checked():
    link = OneTimeLink(LOGIN, 0)
    with link.redeem("token", 0), pytest.raises(LinkRefused, match="already been used"):
        redeem(link)


def test_no_token_works_when_no_link_was_made():
    with pytest.raises(LinkRefused, match="not valid"):
        redeem(OneTimeLink(None, 0), "")
