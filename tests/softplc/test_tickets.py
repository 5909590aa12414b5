from softplc.tickets import Tickets


def test_a_ticket_is_good_for_its_user_stamp_key_and_time_only():
    tickets = Tickets(b"key")
    ticket = tickets.issue("ana", "stamp", 1000)
    assert Tickets(b"key").is_good(ticket, "ana", "stamp", 999)
    assert not tickets.is_good(ticket, "ana", "stamp", 1000)
    assert not tickets.is_good(ticket.replace("_1000_", "_2000_"), "ana", "stamp", 999)
    assert not tickets.is_good(ticket, "ben", "stamp", 999)
    assert not tickets.is_good(ticket, "ana", "another stamp", 999)
    assert not Tickets(b"another key").is_good(ticket, "ana", "stamp", 999)
    assert not tickets.is_good("contraseña", "ana", "stamp", 999)
