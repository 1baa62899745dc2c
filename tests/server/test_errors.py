from pickwise_server.errors import describe


def test_a_fault_is_logged_but_not_told(caplog):
    assert "secret" not in str(describe(KeyError("secret")))
    assert "KeyError" in caplog.text
