"""Where each estimate's error comes from, so that sums of estimates get the right one.

These tables are large and have no keys: a run's digest covers them.
"""

from discards.store.tables.parts import column, species, table, uncertainty

error_sources = table(
    "error_sources",
    "Independent sources of error, as each run met them.",
    column("source_id", "integer", "Key."),
    column("run_id", "integer", "The run."),
    column("name", "text", "Sources of one name err together, in the units they share."),
    column("label", "text", "The source in words."),
    column("units", "bytes", "Its trips, PSUs or the like, as 64-bit hashes.", null=True),
    column("degrees", "number", "Degrees of freedom, if it is a small sample.", null=True),
    column("sample", "text", "Sources of one sample share their degrees of freedom.", null=True),
)
error_terms = table(
    "error_terms",
    "How far each unit of a source moves some number.",
    column("term_id", "integer", "Key."),
    column("run_id", "integer", "The run."),
    column("source_id", "integer", "The source."),
    column("deviations", "bytes", "64-bit floats, whose squares sum to the variance."),
    column("reach_down", "number", "Standard errors to its own lower limit, if any.", null=True),
    column("reach_up", "number", "Standard errors to its own upper limit, if any.", null=True),
)
estimate_errors = table(
    "estimate_errors",
    "An estimate's error is the sum of these terms, each times its factor.",
    column("estimate_id", "integer", "The estimate."),
    column("term_id", "integer", "The term."),
    column("factor", "number", "What the term is multiplied by."),
)
annual_errors = table(
    "annual_errors",
    "The error of each figure of annual_discards that sums several estimates.",
    column("run_id", "integer", "The version."),
    column("position", "integer", "Order within the version."),
    column("method", "text", "The estimator's method, where it has several.", null=True),
    species(),
    column("area_id", "integer", "Area, if it is for one.", null=True),
    column("sector_id", "integer", "Sector, if it is for one.", null=True),
    column("annual_column", "text", "released, dead_count or dead_weight."),
    *uncertainty(),
)
run_gaps = table(
    "run_gaps",
    "Parts of a fishery that a run knew to be fished, and has no figure for.",
    column("run_id", "integer", "The run."),
    column("position", "integer", "Order within the run."),
    species(),
    column("area_id", "integer", "Area, if the gap lies in one.", null=True),
    column("sector_id", "integer", "Sector, if the gap lies in one.", null=True),
    column("reason", "text", "What is lacking."),
    column("method", "text", "The method, if the gap is that one's alone.", null=True),
    column("dimensions", "text", "Further dimensions in which the gap lies, as JSON.", null=True),
)
