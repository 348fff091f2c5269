"""The functions that no published or peer value checks, and what checks them instead."""

from railrisk_xl import functions as rr
from tests.validation.sources import SOURCES

_STATES = (
    "Every state of four blocks, counted",
    "maintenance/test_fmeca.py",
    "test_blocks_agree_with_every_state_counted",
)
_CHAINS = (
    "Every state of random trees, over Markov chains of their events",
    "faulttree/test_hazard_rates.py",
    "test_random_trees_agree_with_brute_force",
)
# What the check is, its file under tests/, and its test.
INSTEAD = {
    "RR_WHY": (
        "Known bad rows and their messages",
        "functions/test_common.py",
        "test_why_gives_a_message_a_row",
    ),
    "RR_FINGERPRINT": (
        "Its written definition, hashed apart",
        "functions/test_common.py",
        "test_the_fingerprint_follows_its_definition",
    ),
    "FRA_EXPLAIN": (
        "Rules and strengths worked out from the scales",
        "functions/test_reasoning.py",
        "test_explain_lists_the_worse_rule_first_in_a_tie",
    ),
    "FRA_CHECK_RULES": (
        "Faults planted in a rule base",
        "functions/test_reasoning.py",
        "test_check_rules_finds_reversals_and_gaps",
    ),
    "FRA_TARGET": (
        "A fine scan of `FRA_RL`",
        "functions/test_reasoning.py",
        "test_a_target_agrees_with_a_fine_scan",
    ),
    "FRA_ROBUSTNESS": (
        "Mamdani inference in plain Python",
        "functions/test_robustness.py",
        "test_the_depot_agrees_with_the_plain_reference",
    ),
    "FRA_TORNADO": (
        "`FRA_TREE` run again for each change",
        "functions/test_robustness.py",
        "test_the_tornado_is_the_whole_tree_scored_again",
    ),
    "FAHP_ROBUSTNESS": (
        "`FAHP_WEIGHTS` run again without each expert",
        "functions/test_ahp.py",
        "test_robustness_leaves_each_expert_out",
    ),
    "AHP_REVISE": (
        "One judgement reversed in a consistent matrix",
        "functions/test_ahp.py",
        "test_revise_finds_the_judgement_that_was_turned_about",
    ),
    "FFTA_CURVE": (
        "The level crossing at one cut, by brute force",
        "faulttree/test_papers.py",
        "test_the_crossings_curve",
    ),
    "FTA_RATE": (
        "The brake unit's tree written out, above",
        "validation/test_validation.py",
        "test_the_comparison_holds",
    ),
    "FFTA_PROBABILITY": (
        "The formula at three points",
        "faulttree/test_papers.py",
        "test_levels_and_onisawas_conversion",
    ),
    "BN_CPT": (
        "The truth table of each gate of random trees",
        "faulttree/test_random_trees.py",
        "test_a_gates_table_is_its_truth_table",
    ),
    "SHEL_SUMMARY": (
        "Counts of the paper's factors",
        "faulttree/test_papers.py",
        "test_a_scenario_of_the_wagon",
    ),
    "FSE_SCORE": ("A mean of two grades", "functions/test_fse.py", "test_rows_of_memberships"),
    "FSE_SCREEN": (
        "The station's result, among three sites",
        "functions/test_fse.py",
        "test_a_screen_of_three_sites",
    ),
    **dict.fromkeys(("FTA_FREQUENCY", "FTA_GATES", "FTA_CAUSES"), _CHAINS),
    "FTA_INTERVAL": (
        "The closed form for a tested pair",
        "faulttree/test_hazard_rates.py",
        "test_the_interval_is_where_the_frequency_first_reaches_the_target",
    ),
    "ETA_RISK": (
        "The initiators' own frequencies",
        "faulttree/test_event_trees.py",
        "test_the_sequences_add_up_to_the_initiator_over_a_mission_too",
    ),
    "ETA_FN": (
        "A small curve worked by hand",
        "faulttree/test_event_trees.py",
        "test_the_fn_curve_counts_fatalities_where_they_are_given",
    ),
    "ETA_MEASURES": (
        "The model with each change typed in",
        "faulttree/test_event_trees.py",
        "test_a_measure_gives_the_risk_of_the_model_typed_so",
    ),
    "RR_OPTIONS": (
        "A search of all the options",
        "functions/test_options.py",
        "test_the_choice_has_the_largest_net_benefit",
    ),
    "RR_SIL": ("Both sides of the boundaries", "faulttree/test_hazard_rates.py", "test_sil_bands"),
    "RBD_SERIES": _STATES,
    "RBD_PARALLEL": _STATES,
}


def unmatched():
    """In the catalogue's order. A comparison counts for its functions only if one of its rows agrees."""
    outside = [one for source in SOURCES if source.published is not None for one in source.comparisons]
    agreeing = [one for one in outside if any(not row.difference for row in one.rows)]
    matched = {name for one in agreeing for name in one.functions.split()}
    return [name for name in rr.CATALOGUE if name not in matched]
