"""What a season tells the player, and when: its news, and the end of each trouble that passes."""

from kanbanlab.course.season import News


def with_endings(dated: list[tuple[int, News]], length: int) -> list[tuple[int, News]]:
    """Return the news, and a notice for each time within the season at which an announced event ends."""
    endings = []
    for at, news in dated:
        ends = sorted({event.until for event in news.event if event.until is not None})
        for end in ends:
            is_over = end == ends[-1] and all(event.until is not None for event in news.event)
            text = f'"{news.title}" is over.' if is_over else f'One of the changes in "{news.title}" has ended.'
            endings.append((at + end, news.model_copy(update={"text": text, "event": (), "answer": ()})))
    return sorted([*dated, *(one for one in endings if one[0] < length)], key=lambda one: one[0])


def begins(at: int, news: News) -> int | None:
    """Return when the first thing that it announces happens. None if it announces nothing."""
    return at + min(event.at for event in news.event) if news.event else None
