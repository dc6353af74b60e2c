"""A season's words: the briefing, the news, the chosen lever and the closing page."""

from rich.console import Group, RenderableType
from rich.text import Text

from kanbanlab.coach.data_sheet import CHANGE, data_sheet
from kanbanlab.course.season import News, Season, cents
from kanbanlab.game.seasons.mistakes import Mistake
from kanbanlab.game.seasons.money import money
from kanbanlab.game.seasons.notices import begins
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.seasons.review import Stretch, stretches
from kanbanlab.game.seasons.times import is_daily, span, when
from kanbanlab.game.stars import star_text
from kanbanlab.reports.tables import table
from kanbanlab.tui import look
from kanbanlab.tui.content.prose import prose
from kanbanlab.tui.content.reader_pages import two_columns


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
    one, two, three = map(_price, season.rules.stars)
    rivals = (
        "Your rival keeps the *best fixed design*, and never changes it. "
        f"End {one}, {two} or {three} ahead of it to earn the stars."
    )
    clock = "Space starts the clock." if play.has_own_clock else "The teacher starts the clock, for the whole room."
    keys = f"The clock stops for news. Type a number or change it with ←→, and pay with enter. {clock}"
    paragraphs = [season.rules.brief or season.about, rules, rivals, keys]
    return Group(Text(play.problem, look.BAD), prose("\n\n".join(filter(None, paragraphs))))


def rules_and_data(play: SeasonPlay) -> RenderableType:
    """Describe the season, without the scenario's own events, which are for the player to notice."""
    entries = [entry for entry in data_sheet(play.season.line, play.own.wanted) if entry.subject != CHANGE]
    heading = Text("The line with your numbers, and before any news", f"bold {look.WARN}")
    return Group(briefing(play), "", heading, two_columns(entries, "bold"))


def status(play: SeasonPlay) -> list[tuple[str, str]]:
    season = play.season
    if play.stage in ("briefing", "closed"):
        return [((f"word: {play.word}  " if play.word else ""), look.FAINT), (star_text(play.stars), look.WARN)]
    end = when(season, season.length).removeprefix("day " * is_daily(season))
    return [
        (f"cash {money(play.own.ledger.cash)}  ", "bold"),
        (f"{when(season, play.time)} of {end} ", ""),
        (play.pace, look.WARN),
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
        notes.append(f"  {leaving} will leave when free")
    return [(label, look.KEY), (terms, ""), ("".join(notes), look.WARN)]


def lead(play: SeasonPlay) -> list[tuple[str, str]]:
    gap = play.lead_so_far
    words = f"{money(abs(gap))} {'ahead' if gap > 0 else 'behind'}" if round(gap / 100) else "equal to your rival"
    return [(f" {words}", f"bold {look.GOOD if gap >= 0 else look.BAD}")]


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


def _gaps(rows: list[Stretch]) -> RenderableType:
    def row(one: Stretch) -> list[str]:
        sums = (one.gap.sales - one.gap.missed, -one.gap.stock, -one.gap.bought, one.gap.cash)
        return [one.title[:24], str(one.decisions), *(money(amount, signed=True) for amount in sums)]

    return table(("Against the fixed design", "Changes", "Sales", "Stock", "Bought", "In all"), map(row, rows), left=1)


def closing(play: SeasonPlay, mistake: Mistake | None) -> RenderableType:
    cash = play.own.ledger.cash
    fixed, adaptive = cash - play.fixed.ledger.cash, cash - play.adaptive.ledger.cash
    headline = f"You made {money(cash)}: {_against(fixed, 'the best fixed design')}."
    rest = f"You are {_against(adaptive, 'adaptive kanban')}, which adds cards by itself when stock runs low."
    if play.stars < len(play.season.rules.stars):
        rest += f" For the next star, end {_price(play.season.rules.stars[play.stars])} ahead of the fixed design."
    return Group(Text(headline, "bold"), Text(f"{rest}\n"), _mistake_words(play.season, mistake))


def _mistake_words(season: Season, mistake: Mistake | None) -> Text:
    if not mistake:
        return Text("Playing the season again, to find your most costly mistake…", look.FAINT)
    if not mistake.cost:
        return Text("The season was played again with your decisions changed, and no replay did better.", look.GOOD)
    what = ", ".join(f"{season.line.knob_label(knob)} {value}" for _, knob, value in mistake.decisions)
    at, gain = when(season, mistake.decisions[0].at), money(mistake.cost)
    if mistake.news:
        said = f'it came after the news "{mistake.news}". Played again with {what} ({at}), you make {gain} more.'
    else:
        said = f"your order of {what} ({at}). Played again without it, you make {gain} more."
    return Text.assemble(("Your most costly mistake: ", f"bold {look.BAD}"), said)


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
        parts += [Text(f"The best fixed design: {design}."), "", _gaps(stretches(play.own, play.fixed)), ""]
    diary = [(at, prose(news.text, look.WARN)) for at, news in play.news]
    diary += [(at, Text(f"{season.line.knob_label(knob)} to {value}")) for at, knob, value in play.own.decisions]
    diary.sort(key=lambda entry: entry[0])
    return Group(*parts, *(Text.assemble((f"{when(season, at)}: ", "bold"), words) for at, words in diary))
