"""Help that lists the options by topic. Click has no such grouping, and the libraries that add it bring far more."""

import click

_TOPICS = {
    "Reading the input": "format bid bids nodes where ends columns decimal encoding sheet crs snap streets keep_arcs",
    "What the tour must do": "required start end visit largest_component ignore_directions",
    "Payments": "reserve reserve_per drop_above_reserve pay_obliged by_owner precision no_payments agents",
    "The mechanism": "first instance second plan_by seed settings time_limit scripts blocked",
    "Where and how to compute": "jobs scheduler checkpoint backend oracles",
    "Output": "output as_json save",
}


class ByTopic(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        rows = {each.name: row for each in options if (row := each.get_help_record(ctx))}
        topics = {
            topic: [rows.pop(name) for name in names.split() if name in rows]
            for topic, names in _TOPICS.items()
        }
        rest = {"Options": list(rows.values())}
        for topic, listed in (rest | topics).items():
            if listed:
                with formatter.section(topic):
                    formatter.write_dl(listed)
