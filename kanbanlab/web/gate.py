"""Slows down the guessing of codes."""

import asyncio
from collections import Counter, defaultdict

SECONDS_FOR_A_WRONG_GUESS = 1.0
# A whole class may come from one address, and at one moment.
_MOST_WAITING = 50


class TooManyGuesses(Exception):
    pass


class Gate:
    """Guesses from one address are answered one at a time, and each wrong one holds up the next."""

    def __init__(self) -> None:
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._waiting: Counter[str] = Counter()

    async def answer(self, address: str, is_right: bool) -> bool:
        if self._waiting[address] >= _MOST_WAITING:
            raise TooManyGuesses
        self._waiting[address] += 1
        try:
            async with self._turns[address]:
                await asyncio.sleep(0 if is_right else SECONDS_FOR_A_WRONG_GUESS)
        finally:
            self._waiting[address] -= 1
            if not self._waiting[address]:
                del self._waiting[address], self._turns[address]
        return is_right
