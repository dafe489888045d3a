from simcore.model.errors import spelled_out


def test_what_is_not_printable_is_spelled_out():
    assert spelled_out("é泵\x1b[2J\n\u202e") == r"é泵\x1b[2J\n\u202e"


def test_a_medium_says_what_it_can_show():
    assert spelled_out("é泵\n", str.isascii) == "\\xe9\\u6cf5\n"
