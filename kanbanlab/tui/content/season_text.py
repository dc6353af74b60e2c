"""A season's words: the briefing, the news, the chosen lever and the closing page."""

from rich.console import Group, RenderableType
from rich.text import Text

from kanbanlab.coach.data_sheet import CHANGE, data_sheet
from kanbanlab.course.season import News, Season, cents
from kanbanlab.evaluation.watching import clock_text
from kanbanlab.game.seasons.money import money
from kanbanlab.game.seasons.notices import begins
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.seasons.review import Stretch, stretches
from kanbanlab.game.stars import star_text
from kanbanlab.quantities.durations import format_time
from kanbanlab.reports.tables import table
from kanbanlab.tui import look
from kanbanlab.tui.content.prose import prose
from kanbanlab.tui.content.reader_pages import two_columns

_MOST_STRETCHES = 5


def is_daily(season: Season) -> bool:
    return season.rules.period % season.line.calendar.day == 0


def span(season: Season, time: int) -> str:
    days = time / season.line.calendar.day
    return f"{days:g} day{'s' if days != 1 else ''}" if is_daily(season) and days >= 1 else format_time(time)


def when(season: Season, time: int) -> str:
    line = season.line
    if is_daily(season):
        return f"day {min(time, season.length - 1) // line.calendar.day + 1}"
    text = clock_text(line, line.run.warmup + time)
    return text if text.startswith("day") else text[:5]


def _price(amount: float) -> str:
    return f"${amount:,.10g}" if amount == int(amount) or cents(amount) != 100 * amount else f"${amount:,.2f}"


def briefing(play: SeasonPlay) -> RenderableType:
    season, prices = play.season, play.season.rules.prices
    missed = f", and each that is not delivered on time costs {_price(prices.missed)}" if prices.missed else ""
    rules = (
        f"You run the line for {span(season, season.length)}, in about {season.rules.minutes} minutes. It makes "
        f"{season.line.part}. Each one that you sell earns {_price(prices.sale)}{missed}. Each unit of stock costs "
        f"{_price(prices.stock)} for {span(season, season.rules.period)}. The prices and the news are assumed, and are "
        "from no study."
    )
    improves = any(lever.kind == "improvement" for lever in season.levers.values())
    at_once = " Both pay for any improvement at the start, so an early lead may melt." if improves else ""
    one, two, three = map(_price, season.rules.stars)
    rivals = (
        "Two rivals run on the same luck. The *best fixed design* never turns a knob. *Adaptive kanban* lets extra "
        f"cards in when stock runs low, but it cannot read the news.{at_once} Your *lead* is your cash less the fixed "
        f"design's. The stars need a lead of {one}, {two} and {three} at the end."
    )
    keys = (
        "The clock stops for news, and while you think over a change. Choose a knob with ↑↓, turn it with ←→ or type "
        "a number, and pay with enter. A card that you take out leaves when it is next free."
    )
    paragraphs = [season.rules.brief or season.about, rules, rivals, keys]
    return Group(Text(play.problem, look.BAD), prose("\n\n".join(filter(None, paragraphs))))


def rules_and_data(play: SeasonPlay) -> RenderableType:
    """Describe the season, without the scenario's own events, which are for the player to notice."""
    entries = [entry for entry in data_sheet(play.season.line, play.own.wanted) if entry.subject != CHANGE]
    heading = Text("The line with your knobs, and before any news", f"bold {look.WARN}")
    return Group(briefing(play), "", heading, two_columns(entries, "bold"))


def status(play: SeasonPlay) -> list[tuple[str, str]]:
    season = play.season
    if play.stage in ("briefing", "closed"):
        return [((f"luck: {play.word}  " if play.word else ""), look.FAINT), (star_text(play.stars), look.WARN)]
    pace = "resuming" if play.stage == "resuming" else f"▶ {play.speed:g}x" if play.moving else "paused"
    end = when(season, season.length).removeprefix("day " * is_daily(season))
    return [
        (f"cash {money(play.own.ledger.cash)}  ", "bold"),
        (f"{when(season, play.time)} of {end} ", ""),
        (pace, look.WARN),
    ]


def lever_line(play: SeasonPlay) -> list[tuple[str, str]]:
    season, knob = play.season, play.chosen
    lever, label = season.levers[knob], season.line.knob_label(knob)
    if play.typed and knob not in play.draft:
        own = season.line.knobs[knob]
        steps = f", in steps of {own.step:,}" if own.step > 1 else ""
        return [(f"{label}: {play.typed}", look.KEY), (f" ({own.min:,} to {own.max:,}{steps})", "")]
    if play.draft:
        (first, value), *others = play.draft.items()
        what = f"{season.line.knob_label(first)} {play.own.wanted[first]} → {value}"
        what = f"{len(play.draft)} changes" if others else what
        takes = max(season.levers[name].takes for name in play.draft)
        wait = f", ready in {span(season, takes)}" if takes else ""
        return [(f"enter: pay {money(play.draft_price)} for {what}{wait}", f"bold {look.WARN}")]
    terms = f": {_price(lever.price / 100)} a step" + (f", takes {span(season, lever.takes)}" if lever.takes else "")
    notes = [f"  {one.value} from {when(season, one.at)}" for one in play.own.pending if one.knob == knob][-1:]
    if lever.kind == "cards" and (leaving := sum(play.own.run.loops[at].leaving for at in lever.loops)):
        notes.append(f"  {leaving} still to leave")
    return [(label, look.KEY), (terms, ""), ("".join(notes), look.WARN)]


def lead(play: SeasonPlay) -> list[tuple[str, str]]:
    """Word the player's lead.

    A lead that comes of not having bought what the rival has may not last, so that is said.
    """
    unspent = play.fixed.ledger.bought - play.own.ledger.bought
    colour, note = look.GOOD if play.lead >= 0 else look.BAD, f" (fixed has spent {money(unspent)} more)"
    return [(f" lead {money(play.lead, signed=True)}", f"bold {colour}"), (note if unspent > 0 else "", look.FAINT)]


def _as_it_stands(play: SeasonPlay, at: int, news: News) -> Text:
    """Word a piece of news as it now stands. Words such as "in 2 days" are no longer true once the thing has begun."""
    start = begins(at, news)
    if start is None or play.time < max(start, at + play.season.rules.period):
        return prose(news.text)
    return Text(f'"{news.title}" has begun ({when(play.season, start)}). Press d to read the news again.')


def latest_news(play: SeasonPlay) -> Text:
    warning = Text(play.problem, look.BAD)
    if not play.problem and (sizes := play.too_large):
        warning.append(f"An order is for {sizes[0]}, but the last loop's cards cover only {sizes[1]}.")
    if not play.news:
        return warning
    now = play.news[-1][0]
    text = Text(f" {when(play.season, now).capitalize()} ", f"bold reverse {look.WARN}" if now == play.time else "bold")
    news = Text(" ").join([text, *(_as_it_stands(play, at, one) for at, one in play.news if at == now)])
    return Text("\n").join([warning, news]) if warning else news


def _against(gap: int, rival: str) -> str:
    return f"{money(abs(gap))} {'ahead of' if gap > 0 else 'behind'} {rival}" if gap else f"level with {rival}"


def _cause(play: SeasonPlay, stretch: Stretch) -> str:
    """Return the largest of the figures that moved the gap its way."""
    gap, way = stretch.gap, 1 if stretch.gap.cash > 0 else -1
    sold = f"sold {abs(stretch.delivered):,} {'more' if stretch.delivered > 0 else 'fewer'} {play.season.line.part}"
    causes = [
        (gap.sales - gap.missed, sold if stretch.delivered else f"were late {'less' if way > 0 else 'more'} often"),
        (-gap.stock, f"held {abs(stretch.stock):.1f} {'more' if stretch.stock > 0 else 'fewer'} units of stock"),
        (-gap.bought, f"spent {money(abs(gap.bought))} {'more' if gap.bought > 0 else 'less'} on changes"),
    ]
    return max(causes, key=lambda cause: way * cause[0])[1]


def _gaps(rows: list[Stretch]) -> RenderableType:
    def row(one: Stretch) -> list[str]:
        sums = (one.gap.sales - one.gap.missed, -one.gap.stock, -one.gap.bought, one.gap.cash)
        return [one.title[:24], str(one.decisions), *(money(amount, signed=True) for amount in sums)]

    return table(("Against the fixed design", "Changes", "Sales", "Stock", "Bought", "In all"), map(row, rows), left=1)


def closing(play: SeasonPlay) -> RenderableType:
    cash, parts = play.own.ledger.cash, stretches(play)
    fixed, adaptive = cash - play.fixed.ledger.cash, cash - play.adaptive.ledger.cash
    headline = f"You made {money(cash)}: {_against(fixed, 'the best fixed design')}, and "
    headline += f"{_against(adaptive, 'adaptive kanban')}."
    if play.stars < len(play.season.rules.stars):
        headline += f" The next star needs a lead of {_price(play.season.rules.stars[play.stars])}."
    best, worst = (pick(parts, key=lambda one: one.gap.cash) for pick in (max, min))
    said = [Text(_summed_up(play, "best", best), look.GOOD)] if best.gap.cash > 0 else []
    said += [Text(_summed_up(play, "worst", worst), look.BAD)] if worst.gap.cash < 0 else []
    largest = sorted(parts, key=lambda one: (one not in (best, worst), -abs(one.gap.cash)))[:_MOST_STRETCHES]
    return Group(Text(headline, "bold"), _gaps([one for one in parts if one in largest]), *said)


def _summed_up(play: SeasonPlay, rank: str, stretch: Stretch) -> str:
    """Sum up a stretch. It names the column that it goes by, as a single figure in another row may be larger."""
    total = money(stretch.gap.cash, signed=True)
    return (
        f'By the column "In all", your {rank} row is "{stretch.title}" ({total}). '
        f"The main cause in that row: you {_cause(play, stretch)}."
    )


def books(play: SeasonPlay) -> RenderableType:
    """Show the ledgers to the cent, and the news and decisions so far."""
    season, ledgers = play.season, [run.ledger for run in (play.own, play.fixed, play.adaptive)]
    lines = {"Sales": [one.sales for one in ledgers], "Missed orders": [-one.missed for one in ledgers]}
    lines |= {"Stock": [-one.stock for one in ledgers], "Bought": [-one.bought for one in ledgers]}
    lines |= {"Cash": [one.cash for one in ledgers]}
    rows = [(name, *(money(amount, exact=True) for amount in sums)) for name, sums in lines.items()]
    parts: list[RenderableType] = [table(("", "You", "Best fixed design", "Adaptive kanban"), rows, left=1), ""]
    if play.stage == "closed":
        design = ", ".join(f"{season.line.knob_label(knob)} {play.fixed.wanted[knob]}" for knob in season.levers)
        parts += [Text(f"The best fixed design: {design}."), "", _gaps(stretches(play)), ""]
    diary = [(at, prose(news.text, look.WARN)) for at, news in play.news]
    diary += [(at, Text(f"{season.line.knob_label(knob)} to {value}")) for at, knob, value in play.own.decisions]
    diary.sort(key=lambda entry: entry[0])
    return Group(*parts, *(Text.assemble((f"{when(season, at)}: ", "bold"), words) for at, words in diary))
