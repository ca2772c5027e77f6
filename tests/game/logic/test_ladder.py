from tests.game.logic.conftest import driven


def test_two_unaided_wins_move_a_newcomer_up_as_far_as_the_optimal(manage, records):
    def race(player):
        return manage(player, rivals=tuple(records.preferences.opponents)).moved_up_to

    assert records.preferences.opponents == ["rookie"]
    assert [race(driven("You", tags=["undo"])), race(driven("You", 9)), race(driven("You"))] == [None] * 3
    assert [race(driven("You")) for _ in range(7)] == ["club", None, "pro", None, "optimal", None, None]
    assert records.preferences.opponents == ["optimal"]


def test_a_tie_is_no_win_and_a_chosen_line_up_is_left_alone(manage, records):
    for rivals in (["pro"], ["rookie", "club"]):
        records.prefer(opponents=rivals)
        assert [manage(driven("You", 1), rivals=tuple(rivals)).moved_up_to for _ in range(3)] == [None] * 3
        assert records.preferences.opponents == rivals


def test_the_optimal_joins_when_asked_for_and_at_every_finish(manage):
    racing = manage(driven("You", moves=2), rivals=("rookie",))
    assert [rival.name for rival in racing.race.rivals] == ["Rookie"]
    for _ in range(2):
        racing.bring_in_the_optimal()
        racing.update()
    for manager in (racing, manage(driven("You"), rivals=("rookie",))):
        assert [rival.name for rival in manager.race.rivals] == ["Rookie", "Optimal"]
