"""The game in pygame: it draws what `game.logic` says, and passes input on to it."""
