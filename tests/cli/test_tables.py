from rich.cells import cell_len

from simcore.cli.tables import table


def test_a_long_name_folds_and_its_numbers_stay_whole():
    drawn = table(["name", "value"], [["泵" * 100, "0.999999999999997 ± 2e-15"]])
    assert max(map(cell_len, drawn.splitlines())) <= 80
    assert drawn.count("泵") == 100
    assert "0.999999999999997 ± 2e-15" in drawn


def test_columns_that_do_not_fit_go_on_below():
    numbers = [str(digit) * 30 for digit in range(5)]
    drawn = table(["name", *"abcde"], [["Pump", *numbers]])
    assert max(map(len, drawn.splitlines())) <= 80
    assert all(number in drawn for number in numbers)


def test_names_are_never_markup_or_escape_codes():
    drawn = table(["[red]", "b"], [["[/bold] :smile: \x1b[2J\u202e", "1"]])
    assert "[red]" in drawn
    assert r"[/bold] :smile: \x1b[2J\u202e" in drawn


def test_a_row_of_exact_values_is_left_out_of_a_part_where_it_has_none():
    drawn = table(["part", "a" * 50, "b" * 50], [["Pump", "1", "2"], ["  exact", "1", ""]])
    assert [part.count("exact") for part in drawn.split("\n\n")] == [1, 0]
