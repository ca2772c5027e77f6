"""A race as one web page.

Read `page` first, which fills the template. It takes the solver's `review` of the race, the `backdrops` that show the
course, the `contents` that the script is told, and the script itself from `bundling`. `challenge` says which
replays can be sent as one.

In `scripts/`, read `types.js` and then `player.js`, which switches between `opening.js`, `racing.js` and
`watching.js`.
"""
