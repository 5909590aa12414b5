from softplc.opcua.lateness import Lateness


def verdicts(*requests):
    lateness = Lateness()
    return [lateness.is_late(sent_s, now_s) for sent_s, now_s in requests]


def test_a_clock_that_is_merely_wrong_makes_nothing_late():
    assert not any(verdicts((-5000, 0), (-4999, 1.2), (-4000, 1000)))


def test_the_whole_backlog_of_an_outage_is_late_and_what_follows_is_not():
    backlog = [(2 + number, 60 + number / 100) for number in range(50)]
    assert verdicts((0, 0), (1, 1), *backlog, (61, 61)) == [False, False, *[True] * 50, False]


def test_a_delay_that_builds_up_is_late_once_it_passes_a_second():
    assert verdicts((0, 0), (0.1, 0.7), (0.2, 1.4)) == [False, False, True]


def test_a_second_outage_is_not_taken_for_a_clock_set_back():
    assert verdicts((0, 0), (1, 1), (2, 10), (11, 40)) == [False, False, True, True]


def test_a_clock_set_back_is_relearnt():
    assert verdicts((100, 0), (101, 1), (2, 2), (3, 3), (4, 4), (5, 5)) == [
        False,
        False,
        True,
        True,
        False,
        False,
    ]


def test_a_slow_clock_makes_nothing_late():
    assert not any(verdicts(*((second * 0.9995, second) for second in range(0, 86400, 10))))


def test_a_client_that_sends_no_timestamps_is_never_late():
    assert not any(verdicts((0, 0), (0, 5), (0, 60)))
