"""The views, declared: SQLAlchemy cannot reflect them. A test holds these to the migrations."""

import sqlalchemy as sa

from discards.store.kinds import all_kinds

VIEWS: dict[str, sa.TableClause] = {}


def _view(name: str, *columns: str) -> sa.TableClause:
    VIEWS[name] = sa.table(name, *map(sa.column, " ".join(columns).split()))
    return VIEWS[name]


KIND_VIEWS = {
    kind.name: _view(
        kind.view,
        "fishery",
        *(column.name for column in kind.stored_columns if not column.since),
        "load_id file_name sheet line",
        *(column.name for column in kind.stored_columns if column.since),
    )
    for kind in all_kinds().values()
}

_ESTIMATE = """estimate_id fishery estimator method year area sector category quantity value unit
    se lower upper flags is_total scenario version created_at dimensions"""
_ASSUMPTION = """assumption_id fishery scenario name value text_value unit se lower upper area
    sector category dimensions first_year last_year"""
_ANNUAL = "fishery year area sector estimator method released dead_count dead_weight flags"
_RANGES = """methods released_lowest released_highest dead_count_lowest dead_count_highest
    dead_weight_lowest dead_weight_highest"""
_ERRORS = """species weight_unit released_se released_lower released_upper dead_count_se
    dead_count_lower dead_count_upper dead_weight_se dead_weight_lower dead_weight_upper"""
_RUN = "run_id fishery estimator year scenario version"
_MADE = "revision software fingerprint recorded_by created_at"
_LOAD = "fishery load_id kind file_name"

load_history = _view(
    "load_history",
    "load_id fishery kind file_name sha256 byte_count layout rows_read rows_stored rows_set_aside",
    "warnings recorded_by recorded_at note withdrawn_at withdrawal_reason",
)
current_slices = _view(
    "current_slices", "slice_id fishery kind slice_key year row_count digest load_id file_name"
)
load_warnings = _view("load_warnings", _LOAD, "sheet line column_name value code message")
load_set_aside = _view("load_set_aside", _LOAD, "reason row_count lines")
regulatory_areas = _view("regulatory_areas", "fishery area name")
swhs_areas = _view("swhs_areas", "fishery area name parent regulatory_area")

assumption_history = _view(
    "assumption_history",
    _ASSUMPTION,
    "source reason from_estimate_id load_id file_name line recorded_by recorded_at",
    "withdrawn_at withdrawal_reason species",
)
rate_assumptions = _view(
    "rate_assumptions",
    _ASSUMPTION,
    "year source reason from_estimate_id is_out_of_date load_id file_name line",
    "recorded_by recorded_at species",
)

run_history = _view("run_history", _RUN, "is_latest", _MADE)
versions = _view("versions", _RUN, "is_current", _MADE)
current_notes = _view(
    "current_notes", "fishery estimator year scenario level subject message remedy"
)
estimate_details = _view(
    "estimate_details", _ESTIMATE, "run_id is_current annual_column formula is_arithmetic species"
)
estimate_history = _view("estimate_history", _ESTIMATE, "species")
current_estimates = _view("current_estimates", _ESTIMATE, "species")
release_history = _view("release_history", "release versions recorded_by recorded_at note")
release_estimates = _view("release_estimates", "release", _ESTIMATE, "species")

annual_figures = _view("annual_figures", "release", _ANNUAL, "is_preferred", _ERRORS)
annual_choices = _view(
    "annual_choices", "release", _ANNUAL, _RANGES, _ERRORS, "is_complete strata_overlap"
)
annual_discards_by_method = _view("annual_discards_by_method", _ANNUAL, "is_preferred", _ERRORS)
annual_discards = _view("annual_discards", _ANNUAL, _RANGES, _ERRORS, "is_complete")
annual_gaps = _view(
    "annual_gaps", "release fishery year species area sector estimator reason method dimensions"
)
annual_parts = _view(
    "annual_parts",
    "release",
    _ANNUAL,
    "is_preferred",
    _ERRORS,
    "reason dimensions standing",
    "strata_overlap",
)
annual_totals = _view(
    "annual_totals",
    "release fishery year species released dead_count dead_weight weight_unit is_complete flags",
    "dead_weight_lowest dead_weight_highest strata strata_without_preferred_method strata_overlap",
)

estimate_links = _view("estimate_links", "estimate_id upstream_id")
estimate_lineage = _view("estimate_lineage", "estimate_id upstream_id")
estimate_grounds = _view("estimate_grounds", "estimate_id assumption_id load_id lays_out_strata")
estimate_assumptions = _view(
    "estimate_assumptions",
    "estimate_id name value source text_value unit se area sector category dimensions",
    "first_year last_year scenario reason from_estimate_id assumption_id species",
)
estimate_sources = _view(
    "estimate_sources", "estimate_id file_name sha256 kind load_id recorded_by recorded_at"
)
estimate_parts = _view(
    "estimate_parts",
    "estimate_id part position name value assumption_id upstream_id load_id row_count lines",
    "request default_value",
)
dependents = _view(
    "dependents",
    "assumption_id assumption load_id file_name sha256 estimate_id fishery estimator method year",
    "area sector category quantity value unit is_total scenario version is_current releases",
    "species",
)

derived_rates = _view(
    "derived_rates",
    "fishery name sector area hook size_class mark derived recommended difference",
    "first_year last_year source estimate_id assumption_id",
)
survival_curves = _view(
    "survival_curves",
    "fishery study condition hours at_risk survival se lower upper flags estimate_id",
)
