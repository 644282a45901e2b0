"""The figures of a sounding, as the tables that a notebook shows."""

from ..analysis.summaries import LinkSummary, SoundingSummary
from ..base.html_card import Card
from .labels import figure_rows, path_rows


def _add_link(card: Card, link: LinkSummary) -> None:
    if link.receiver is not None:
        gain_db = link.delay and link.delay.total_gain_db
        gain = f"{gain_db.number:.1f} dB" if gain_db else "no signal"
        card.add_note(f"Transmitter {link.transmitter} to receiver {link.receiver}: {gain}")
    if link.paths:
        header, *rows = path_rows(link.paths)
        card.add_table(rows, header)


def sounding_card(summary: SoundingSummary) -> Card:
    card = Card(f"Sounding with {summary.probe}")
    card.add_warnings(summary.warnings)
    card.add_table(figure_rows(summary))
    for link in summary.links or [summary.main]:
        _add_link(card, link)
    return card
