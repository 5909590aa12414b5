from softplc.login_limit import LoginLimit


def test_five_failures_bar_that_name_from_that_address_until_the_first_is_a_minute_old():
    limit = LoginLimit()
    for second in range(5):
        assert limit.allows("here", "ana", second)
        limit.note_failure("here", "ana", second)
    assert limit.allows("here", "ben", 5) and limit.allows("there", "ana", 5)
    assert not limit.allows("here", "ana", 59.9)
    assert limit.allows("here", "ana", 60)


def test_sixty_failures_under_any_names_bar_the_address():
    limit = LoginLimit()
    for number in range(60):
        assert limit.allows("here", "ana", 0)
        limit.note_failure("here", f"name{number}", 0)
    assert not limit.allows("here", "ana", 1) and limit.allows("there", "ana", 1)
