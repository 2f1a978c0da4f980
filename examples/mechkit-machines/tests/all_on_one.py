"""A planted fault, for `--plugin`: this rule is monotone, but its schedules can be long."""

from mechkit_machines import Shop

import mechkit


@mechkit.first_stage
def fastest(shop: Shop, bids):
    return {min(range(len(bids)), key=bids.__getitem__): sum(job.size for job in shop.jobs)}


all_on_one = mechkit.compose(fastest, name="all-on-one")
