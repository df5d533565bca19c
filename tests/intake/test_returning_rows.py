"""Withdrawals that bring replaced rows back, and slices that are made whole after a loss."""

INTERVIEWS = "year,port,released\n"


def load(intake, kind, text, options=""):
    intake.load(kind, text, options)
    return intake.rows("SELECT max(load_id) FROM loads")[0][0]


def withdraw(trial, load_id, status=0):
    """A trial keeps what a refused command wrote, so a refusal must come last."""
    with trial.trial.joined():
        return trial.ledger.run(f"withdraw load {load_id} --reason slip", status=status).output


def test_a_replacement_is_withdrawn_only_after_the_rows_appended_to_it(intake):
    def released():
        return intake.rows("SELECT sum(released) FROM hook_interviews")[0][0]

    intake.load("interviews", INTERVIEWS + "2024,Homer,10\n2024,Homer,200")
    intake.load("interviews", INTERVIEWS + "2024,Homer,10", "--replace")
    intake.load("interviews", INTERVIEWS + "2024,Homer,205", "--append")
    said = intake.ledger.run("withdraw load 4 --reason slip", status=1).output
    assert "(load 3), beside year 2024, port Homer of file.csv (load 5)" in said
    assert "Withdraw load 5, then load 4." in said
    assert released() == 10 + 205
    for load_id in 5, 4:
        intake.ledger.run(f"withdraw load {load_id} --reason slip")
    assert released() == 10 + 200


def test_rows_that_never_met_cannot_return_together_by_way_of_a_second_replacement(trial):
    options = "", "--replace", "--append", "--replace"
    _, first, appended, second = (
        load(trial, "interviews", f"{INTERVIEWS}2024,Homer,{count}", option)
        for count, option in enumerate(options)
    )
    withdraw(trial, first)
    assert f"Withdraw load {appended}, then load {second}." in withdraw(trial, second, 1)


def test_rows_that_met_return_together_and_another_port_is_no_obstacle(trial):
    trial.load("interviews", INTERVIEWS + "2024,Homer,1")
    withdraw(trial, load(trial, "interviews", INTERVIEWS + "2024,Homer,2", "--replace"))
    trial.load("interviews", INTERVIEWS + "2024,Homer,30", "--append")
    mistake = load(trial, "interviews", INTERVIEWS + "2024,Homer,4", "--replace")
    trial.load("interviews", INTERVIEWS + "2024,Seward,500\n2023,Homer,6000")
    withdraw(trial, mistake)
    assert trial.rows("SELECT sum(released) FROM hook_interviews") == [(1 + 30 + 500 + 6000,)]


def test_a_count_of_all_years_cannot_return_beside_later_counts_of_each(trial):
    header = "program,year,condition,count\n"
    trial.load("condition-counts", header + "p,,good,913", "--add-codes")
    mistake = load(trial, "condition-counts", header + "p,,good,7", "--replace")
    trial.load("condition-counts", header + "p,2020,good,400\np,2021,good,513")
    assert "beside year 2020, program p" in withdraw(trial, mistake, 1)


def test_a_stated_whole_returns_beside_later_parts(trial):
    header = "year,sector,released\n"
    trial.load("survey-estimates", header + "2024,,900")
    mistake = load(trial, "survey-estimates", header + "2024,,7", "--replace")
    trial.load("survey-estimates", header + "2024,charter,400\n2024,private,500")
    assert "In force again" in withdraw(trial, mistake)


def test_a_withdrawal_cannot_put_an_area_inside_itself(trial):
    trial.load("areas", "area,parent\nA,B")
    mistake = load(trial, "areas", "area,parent\nA,", "--replace")
    trial.load("areas", "area,parent\nB,A")
    assert "the areas A, B would lie inside each other" in withdraw(trial, mistake, 1)


def test_one_file_of_all_the_rows_clears_a_loss_once_appended_rows_make_it_up(trial):
    def trips(numbers, options=""):
        rows = "".join(f"2024,t{n},{100 + n}\n" for n in numbers)
        return trial.load("fleet-trips", f"year,trip,kept_all_kg\n{rows}", options)

    def warned():
        in_force = "load_id IN (SELECT load_id FROM fleet_trips)"
        return trial.rows(f"SELECT code FROM load_warnings WHERE {in_force}")

    trips(range(10))
    trips(range(3), "--replace")
    assert "Still flagged" in trips(range(3, 6), "--append")
    assert "the 10 stored rows for year 2024 are replaced by 6" in trips(range(6), "--replace")
    trips(range(6, 10), "--append")
    assert warned() == [("rows-lost",)]
    trips(range(10), "--replace")
    assert warned() == []
    assert "Still flagged" not in trips([10], "--append")
    assert "Nothing is new" in trips(range(11), "--replace")
