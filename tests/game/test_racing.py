import pytest

from game.logic.progress import saves
from game.logic.rivals.opponents import Lineup
from racetrack_env import load_course, load_replay
from racetrack_env.drawing.quiet_pygame import pygame
from solvers import Circuit, CityCourse, solve


def saved_race():
    return load_replay(saves.saved_files(saves.REPLAYS)[0])


@pytest.mark.parametrize("by_mouse", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "First steps",
        "Shuttle",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("Lift-off", "Oval", "Round trip")),
    ],
)
def test_a_perfect_race_wins_gold_and_is_saved(player, name, by_mouse):
    player.click("Campaign")
    player.click(name)
    player.finish(by_mouse)
    player.waits_for("Perfect")
    player.waits_for("Gold! You beat Rookie!")
    player.click("Back")
    assert "1 of 28 finished, 1 gold" in player.reads()
    you, _, optimal = saved_race().racers
    assert (you.moves, you.finished, you.tags) == (optimal.moves, True, set())
    assert optimal.moves == solve(you.course).length


def test_the_tutorial_leads_to_the_campaign(player):
    player.press("RETURN", "D", "D", "D")
    assert "That is momentum" in player.reads()
    player.press("RETURN", "E", "E", "E", "E")
    assert "went past city 2" in player.reads()
    player.press("U", "U", "U", "U", "E", "D", "S", "S")
    assert "Visited." in player.reads()
    player.press("RETURN")
    for words in ("That is perfect", "On a lap", "whole game"):
        player.finish()
        assert words in player.reads()
        assert words != "That is perfect" or player.screen.race.round == 7
        player.press("RETURN")
    assert "0 of 28 finished" in player.reads()
    assert player.app.records.preferences.tutorial_done
    assert not saves.saved_files(saves.REPLAYS)


def test_arrows_aim_and_enter_moves(player):
    player.press("C", "RETURN", "RIGHT", "UP", "RETURN", "KP_6", "SPACE")
    assert player.screen.race.current.actions == [8, 7, 4]


def test_undo_and_advice_mark_a_run_and_leave_the_unaided_best_alone(player):
    player.press("C", "RETURN", "S")
    player.finish()
    player.waits_for("could be saved. Gold at 10.")
    player.press("N", "A", "U", "RETURN", "H")
    while "assisted" not in player.screen.race.current.tags:
        player.reads()
    player.finish()
    player.waits_for("You had advice and used undo, so")
    bests = player.app.records.bests(player.screen.manager.key)
    assert bests == [(11, [], "Silver"), (10, ["assisted", "undo"], "Gold")]


def test_coaching_shows_exact_losses_and_explains_a_near_miss(player):
    player.app.open_course(CityCourse([(0, 0), (3, 2), (9, 0)]))
    player.press("E", "1", "RETURN", "2")
    race = player.screen.race
    costs = race.course.oracle().action_costs(race.current.state)
    player.waits_for(f"Best finish: {1 + costs.min()}")
    assert f"+{costs.max() - costs.min()}" in player.reads()
    player.press("RIGHT")
    assert "This move visits city 2." in player.reads()
    player.press("UP")
    assert "just misses city 2" in player.reads()


def test_a_crash_is_foretold_and_can_end_the_race(player):
    player.app.open_course(Circuit(["S...F"], crash="end"))
    assert player.reads().count("wall") == 7
    player.press("W")
    player.waits_for("Crashed out")


def test_an_average_is_never_called_a_proven_shortest_run(player):
    player.app.open_course(Circuit(["SF."], slip=0.5, crash="stop"))
    player.finish()
    player.waits_for("The best policy needs 2 on average.")
    assert "proven" not in player.reads()


def test_a_hint_in_space_chooses_its_layer(player):
    player.app.open_course(load_course("lift-off"))
    player.press(*"RDFEH", "RETURN")
    player.waits_for(" best ")
    racer = player.screen.race.current
    optimal = racer.course.oracle().optimal_actions(racer.state)
    player.press("RETURN")
    assert racer.actions[-1] in optimal


def test_a_race_closed_in_the_middle_goes_on_with_the_same_luck(player):
    player.app.open_course(load_course("oval", slip=0.4))
    player.press(*"DDDSE")
    player.waits_for("Rookie")
    before = player.screen.race
    player.send(pygame.QUIT)
    assert not player.app.screens
    player.launch()
    player.click("Continue race")
    after = player.screen.race
    assert [racer.states for racer in after.replay().racers] == [racer.states for racer in before.replay().racers]
    assert after.seed == before.seed
    player.finish()
    player.close()
    assert len(saves.saved_files(saves.REPLAYS)) == 1
    assert saved_race().racers[0].finished


def test_people_at_one_keyboard_see_each_others_moves_only_after_the_round(player):
    player.press("C", "RETURN", "T", "3", "RETURN", "D", "D")
    assert "Move 1: Player 3" in player.reads()
    assert player.reads().count("1st") >= 3
    player.press("A")
    assert "Move 2: Player 1" in player.reads()
    assert "1st Player 3" not in player.reads()
    player.press("U", "RETURN", "D")
    player.finish()
    player.waits_for("A dead heat")


def test_every_kind_of_rival_takes_part(player, tmp_path):
    (tmp_path / "my_agent.py").write_text("def act(observation):\n    return 7\n")
    player.press("C", "RETURN", "S")
    player.finish()
    replayed = player.screen.race.players[0].copy("Old me")
    player.app.lineup = Lineup(
        1, ("rookie", "pro", "ghost", replayed, "no_such_module:act", f"{tmp_path}/my_agent.py:act")
    )
    player.press("N")
    player.waits_for("my_agent.py:act")
    assert "No module named 'no_such_module'" in player.reads()
    rivals = {rival.name: rival for rival in player.screen.race.rivals}
    assert rivals["Rookie"].moves > rivals["Pro"].moves == rivals["Your best"].moves == rivals["Old me"].moves == 11
    assert set(rivals["my_agent.py:act"].actions) == {7}


def test_a_seed_can_be_typed_and_shared(player):
    player.press("R", "4", "2")
    player.click("Circuit")
    assert "racetrack play circuit:42" in player.reads()
    player.press("RETURN")
    assert player.screen.race.course == load_course("circuit:42")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0,0\n5,x\n", "line 2"),
        ("[[0,0,0,0],[1,2,3,4]]", "4 dimensions"),
        ("S#F\n", "cannot be finished"),
        ("0,0\n5,3\n", "Stop on city 2"),
    ],
)
def test_a_dropped_file_opens_or_says_why_not(player, tmp_path, content, words):
    (tmp_path / "dropped.txt").write_text(content)
    player.drop(tmp_path / "dropped.txt")
    assert words in player.reads()
    assert str(tmp_path) not in player.app.message


def test_an_idle_game_draws_nothing(player):
    player.press("C", "RETURN", "D")
    player.waits_for("Rookie")
    assert not any([player.app.frame(0.2) for _ in range(20)][10:])


def test_gardners_rule_is_chosen_shows_a_taken_point_and_goes_on_after_a_break(player):
    player.app.open_course(Circuit(["S.....F"], "Lane", crash="stop"))
    player.press("T", "2", "G", "RETURN", "D")
    assert all(words in player.reads() for words in ("Gardner's rule", "Move 1: Player 2", "taken"))
    player.launch()
    player.click("Continue race")
    player.press("D")
    assert "That point is taken" in player.reads()
    player.press("S")
    player.waits_for("Move 2: Player 2")
    assert [racer.actions for racer in player.screen.race.players] == [[7], [4]]
    player.app.retry_mistakes(player.screen.race.players[1], [0])
    player.waits_for("Time was lost here")
    player.waits_for("taken")
    assert "Gardner's rule" in player.reads()
