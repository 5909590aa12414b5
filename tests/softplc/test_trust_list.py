from datetime import UTC, datetime, timedelta

from softplc import trust_list
from softplc.certificates import ensure_certificate
from softplc.trust_list import TrustList


def certificate(folder, name):
    return ensure_certificate(folder, name, f"urn:{name}").certificate.read_bytes()


def test_a_trusted_certificate_is_refused_outside_its_dates(tmp_path):
    trust, der, now = TrustList(tmp_path), certificate(tmp_path, "client"), datetime.now(UTC)
    assert "is not trusted" in trust.objection(der, now)
    trust.add(der)
    assert trust.objection(der, now) == ""
    for days in (-2, 3651):
        assert "is valid only from" in trust.objection(der, now + timedelta(days=days))


def test_strangers_cannot_fill_the_disk_or_push_out_a_trusted_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(trust_list, "MOST_REJECTED", 2)
    trust = TrustList(tmp_path)
    known, *strangers = (certificate(tmp_path, name) for name in "abcd")
    trust.add(known)
    for der in strangers:
        trust.objection(der, datetime.now(UTC))
    assert [entry.trusted for entry in trust.listed()] == [True, False, False]
    assert strangers[-1] in [entry.der for entry in trust.listed()]
