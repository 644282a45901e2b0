"""The live display. Only the widgets need Qt: feed, link_curves, status and notices do not."""
