from game.logic.progress import saves
from racetrack_env import load_replay
from racetrack_env.files.bundled import bundled_replays


def test_the_timeline_finds_the_mistake_and_the_race_can_be_played_on_from_it(player):
    player.press("C", "RETURN", *"DDDAAAWWSXX")
    player.waits_for("Silver! You beat Rookie!")
    player.click("Analyse")
    player.waits_for("You lost 1 move in 1 mistake.")
    player.waits_for("The green ring is better. Best play, in black, totals 10 moves.")
    assert (player.screen.playback.moment, player.screen.playback.playing) == (5, False)
    assert "move 6 best Move 6 loses 1 move." in player.reads()
    player.press("HOME", "DOWN")
    assert player.screen.playback.moment == 5
    rivals = [(one.name, one.actions) for one in player.screen.replay.racers[1:]]
    player.click("Play on from here")
    assert [(one.name, one.actions) for one in player.screen.race.rivals] == rivals
    player.finish()
    player.waits_for("You played on from a replay")
    assert player.screen.race.round == 10
    assert [best.moves for best in player.app.records.bests(player.screen.manager.key)] == [11]


def test_a_replay_plays_pauses_steps_and_scrubs(player):
    player.click("Replays")
    player.click("Four dimensions")
    assert player.screen.playback.moment > 0
    player.press("SPACE")
    paused = player.screen.playback.moment
    player.press("RIGHT", "RIGHT", "LEFT")
    assert (player.screen.playback.moment, player.screen.playback.playing) == (paused + 1, False)
    player.drag((30, 550), (790, 550))
    assert player.screen.playback.moment == player.screen.replay.moves


def test_the_speed_and_the_racer_have_keys_and_no_buttons(player):
    player.drop(bundled_replays()["run-up"])
    player.waits_for("Optimal made no mistake")
    assert not [name for _, name, _ in player.app.ui.buttons if name.startswith(("Speed", "Next racer"))]
    player.press("S", "R")
    player.waits_for("Stop and go lost")
    assert "S: speed (2x)    R: next racer" in player.reads()


def test_a_replay_can_be_raced_and_exported(player):
    player.drop(bundled_replays()["run-up"])
    player.press("E")
    player.click("SVG")
    player.waits_for("Saved as racetrack-run-up")
    assert [path.suffix for path in saves.saved_files(saves.EXPORTS)] == [".svg"]
    player.click("Close")
    player.click("Race it")
    assert player.screen.race.rivals[0].actions == load_replay("run-up").racers[0].actions
    player.press("ESCAPE", "ESCAPE", "C", "RETURN")
    player.waits_for("Rookie")
    assert [rival.name for rival in player.screen.race.rivals] == ["Rookie"]


def test_the_list_shows_a_damaged_replay_without_failing(player, data_folder):
    (data_folder / "replays").mkdir(parents=True)
    (data_folder / "replays" / "torn.json").write_text('{"format": "racetrack-replay", "ver')
    player.launch()
    player.click("Replays")
    assert "Cannot be read: not valid JSON" in player.reads()
