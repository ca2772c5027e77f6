"""A *score* is twice a lower bound on the moves left, plus 1 unless some run is known to take just so many.

So the least of several scores is the score of the choice between them: it has their lowest bound, and is proven if
any with that bound is. Adding moves to a score leaves its last bit alone.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.jit.bits import lowest_set_bit

Scores = NDArray[np.uint8]

UNPROVEN = 1
ONE_MOVE = 2

fewest_moves_in = lowest_set_bit
"""Of a mask of moves. An empty mask gives `MASK_BITS`, which is then only a lower bound."""
