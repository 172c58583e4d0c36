"""The embedded back end: the web processes run the jobs themselves, as many at once as the settings allow."""

import threading

from .board import Board
from .runner import Runner


class LocalQueue:
    def __init__(self, board: Board) -> None:
        self._runner, self._slots = Runner(board), board.settings.jobs

    def warm_up(self) -> None:
        self._runner.warm_up()

    def wake(self) -> None:
        threading.Thread(target=self._runner.serve, args=(self.wake, self._slots), daemon=True).start()
