from game.logic.coaching.coach import landing


def test_a_puzzle_is_close_up_says_what_best_means_and_shows_where_a_wrong_answer_leads(player):
    player.press("Z")
    player.waits_for("the only one that lets you finish the whole race in the fewest moves")
    puzzle = player.screen.drill.puzzle
    (view,) = player.screen.camera.views
    assert view.scale >= 30
    assert view.box.holds(view.spot(puzzle.racer.state.position))
    assert all(view.box.holds(view.spot(landing(puzzle.racer, (side, side)))) for side in (-1, 1))
    worst = max(range(9), key=puzzle.losses.__getitem__)
    player.press("ZAQXSWCDE"[worst])
    player.waits_for(f"takes {puzzle.total + puzzle.losses[worst]:.0f} moves")
    player.click("Show me")
    assert puzzle.idea.value in player.reads()
