"""The mixed Chinese postman problem (section 6)."""

import mechkit
from mechkit_mcpp.balancing import balanced
from mechkit_mcpp.baselines import frederickson, mixed1, raghavachari_veerasamy
from mechkit_mcpp.lottery import mcpp_lottery
from mechkit_mcpp.mechanism import in_out_degree, mcpp
from mechkit_mcpp.oracle import residual_paths
from mechkit_mcpp.switch import mcpp_switch

__all__ = [
    "balanced",
    "frederickson",
    "in_out_degree",
    "mcpp",
    "mcpp_lottery",
    "mcpp_switch",
    "mixed1",
    "raghavachari_veerasamy",
    "residual_paths",
]


@mechkit.hookimpl
def register_first_stages() -> list[mechkit.FirstStage]:
    return [in_out_degree]


@mechkit.hookimpl
def register_mechanisms() -> list[mechkit.Mechanism]:
    return [mcpp, mcpp_switch, mcpp_lottery, mixed1, frederickson, raghavachari_veerasamy]


@mechkit.hookimpl
def register_oracles() -> list[mechkit.Oracle]:
    return [residual_paths]
