"""The report's picture: a row for each machine, and a bar for each job."""

from html import escape

import mechkit
from mechkit import text
from mechkit_machines.schedules import slots

NAMES, BARS, ROW = 110, 520, 36  # the widths of the names and of the time axis, and a row's height

STYLE = """<style>
.gantt { width: 100%; font-size: 13px; }
.gantt text { fill: currentColor; }
.gantt [data-agent] { cursor: pointer; }
.gantt .lane { fill: transparent; }
.gantt .chosen .lane { fill: #8884; }
.gantt .job rect { fill: #2563a8; stroke: white; }
.gantt .job text { fill: white; }
</style>"""


def markup(name: object) -> str:
    return escape(text.xml_safe(str(name)))


def gantt_chart(outcome: mechkit.Outcome) -> str:
    agents, timetable = outcome.auction.agents, list(slots(outcome))
    end = max(slot.end for slot in timetable)
    scale = BARS / (end or 1)
    bars = [""] * len(agents)
    for slot in timetable:
        name = markup(slot.job.name)
        left, width = NAMES + float(slot.start * scale), float((slot.end - slot.start) * scale)
        # An inner <svg> cuts off a name that is longer than its bar.
        bars[slot.machine] += (
            f'<svg class="job" x="{left:.1f}" y="4" width="{width:.1f}" height="28">'
            f"<title>{name}: {text.readable(slot.start)} to {text.readable(slot.end)}</title>"
            f'<rect width="100%" height="100%"/><text x="6" y="18">{name}</text></svg>'
        )
    rows = "".join(
        f'<g data-agent="{machine}" transform="translate(0 {machine * ROW})">'
        f'<rect class="lane" width="100%" height="{ROW}"/>'
        f'<svg width="{NAMES - 6}"><text x="6" y="22">{markup(agent.id)}</text></svg>{bars[machine]}</g>'
        for machine, agent in enumerate(agents)
    )
    axis = len(agents) * ROW + 16
    return (
        f'{STYLE}<svg class="gantt" viewBox="0 0 {NAMES + BARS + 10} {axis + 8}">{rows}'
        f'<text x="{NAMES}" y="{axis}">0</text>'
        f'<text x="{NAMES + BARS}" y="{axis}" text-anchor="end">makespan {text.readable(end)}</text></svg>'
    )
