ALTER TABLE fisheries ADD COLUMN is_mixed BOOLEAN;
ALTER TABLE fisheries ADD COLUMN weight_unit VARCHAR;
COMMENT ON COLUMN fisheries."is_mixed" IS 'True if it has any number of species, as codes.';
COMMENT ON COLUMN fisheries."weight_unit" IS 'Unit of its weights: lb, kg or t. NULL is lb.';

ALTER TABLE runs ADD COLUMN digest_form BIGINT;
COMMENT ON COLUMN runs."digest_form" IS 'How results_digest is made; NULL is form 1.';

ALTER TABLE estimates ADD COLUMN species_id BIGINT;
ALTER TABLE estimates ADD COLUMN least DOUBLE PRECISION;
ALTER TABLE estimates ADD COLUMN most DOUBLE PRECISION;
ALTER TABLE estimates ADD COLUMN lacks_error BOOLEAN;
ALTER TABLE estimates ADD COLUMN vessels BIGINT;
COMMENT ON COLUMN estimates."species_id" IS 'Species, in a mixed fishery.';
COMMENT ON COLUMN estimates."least" IS 'The lowest value its formula can give, if any.';
COMMENT ON COLUMN estimates."most" IS 'The highest value its formula can give, if any.';
COMMENT ON COLUMN estimates."lacks_error" IS 'True if what rests on it can have no interval.';
COMMENT ON COLUMN estimates."vessels" IS 'How many vessels had any of it, where counted.';

ALTER TABLE assumptions ADD COLUMN species_id BIGINT;
COMMENT ON COLUMN assumptions."species_id" IS 'Species, in a mixed fishery.';

CREATE TABLE error_sources (
    source_id BIGINT NOT NULL,
    run_id BIGINT NOT NULL,
    name VARCHAR NOT NULL,
    label VARCHAR NOT NULL,
    units BYTEA,
    degrees DOUBLE PRECISION,
    sample VARCHAR
);
COMMENT ON TABLE error_sources IS 'Independent sources of error, as each run met them.';
COMMENT ON COLUMN error_sources."source_id" IS 'Key.';
COMMENT ON COLUMN error_sources."run_id" IS 'The run.';
COMMENT ON COLUMN error_sources."name" IS 'Sources of one name err together, in the units they share.';
COMMENT ON COLUMN error_sources."label" IS 'The source in words.';
COMMENT ON COLUMN error_sources."units" IS 'Its trips, PSUs or the like, as 64-bit hashes.';
COMMENT ON COLUMN error_sources."degrees" IS 'Degrees of freedom, if it is a small sample.';
COMMENT ON COLUMN error_sources."sample" IS 'Sources of one sample share their degrees of freedom.';

CREATE TABLE error_terms (
    term_id BIGINT NOT NULL,
    run_id BIGINT NOT NULL,
    source_id BIGINT NOT NULL,
    deviations BYTEA NOT NULL,
    reach_down DOUBLE PRECISION,
    reach_up DOUBLE PRECISION
);
COMMENT ON TABLE error_terms IS 'How far each unit of a source moves some number.';
COMMENT ON COLUMN error_terms."term_id" IS 'Key.';
COMMENT ON COLUMN error_terms."run_id" IS 'The run.';
COMMENT ON COLUMN error_terms."source_id" IS 'The source.';
COMMENT ON COLUMN error_terms."deviations" IS '64-bit floats, whose squares sum to the variance.';
COMMENT ON COLUMN error_terms."reach_down" IS 'Standard errors to its own lower limit, if any.';
COMMENT ON COLUMN error_terms."reach_up" IS 'Standard errors to its own upper limit, if any.';

CREATE TABLE estimate_errors (
    estimate_id BIGINT NOT NULL,
    term_id BIGINT NOT NULL,
    factor DOUBLE PRECISION NOT NULL
);
COMMENT ON TABLE estimate_errors IS 'An estimate''s error is the sum of these terms, each times its factor.';
COMMENT ON COLUMN estimate_errors."estimate_id" IS 'The estimate.';
COMMENT ON COLUMN estimate_errors."term_id" IS 'The term.';
COMMENT ON COLUMN estimate_errors."factor" IS 'What the term is multiplied by.';

CREATE TABLE annual_errors (
    run_id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    method VARCHAR,
    species_id BIGINT,
    area_id BIGINT,
    sector_id BIGINT,
    annual_column VARCHAR NOT NULL,
    se DOUBLE PRECISION,
    lower DOUBLE PRECISION,
    upper DOUBLE PRECISION,
    CHECK (se >= 0)
);
COMMENT ON TABLE annual_errors IS 'The error of each figure of annual_discards that sums several estimates.';
COMMENT ON COLUMN annual_errors."run_id" IS 'The version.';
COMMENT ON COLUMN annual_errors."position" IS 'Order within the version.';
COMMENT ON COLUMN annual_errors."method" IS 'The estimator''s method, where it has several.';
COMMENT ON COLUMN annual_errors."species_id" IS 'Species, in a mixed fishery.';
COMMENT ON COLUMN annual_errors."area_id" IS 'Area, if it is for one.';
COMMENT ON COLUMN annual_errors."sector_id" IS 'Sector, if it is for one.';
COMMENT ON COLUMN annual_errors."annual_column" IS 'released, dead_count or dead_weight.';
COMMENT ON COLUMN annual_errors."se" IS 'Standard error; NULL when unknown.';
COMMENT ON COLUMN annual_errors."lower" IS 'Lower 95% limit; NULL when unknown.';
COMMENT ON COLUMN annual_errors."upper" IS 'Upper 95% limit; NULL when unknown.';

CREATE TABLE run_gaps (
    run_id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    species_id BIGINT,
    area_id BIGINT,
    sector_id BIGINT,
    reason VARCHAR NOT NULL,
    method VARCHAR,
    dimensions VARCHAR
);
COMMENT ON TABLE run_gaps IS 'Parts of a fishery that a run knew to be fished, and has no figure for.';
COMMENT ON COLUMN run_gaps."run_id" IS 'The run.';
COMMENT ON COLUMN run_gaps."position" IS 'Order within the run.';
COMMENT ON COLUMN run_gaps."species_id" IS 'Species, in a mixed fishery.';
COMMENT ON COLUMN run_gaps."area_id" IS 'Area, if the gap lies in one.';
COMMENT ON COLUMN run_gaps."sector_id" IS 'Sector, if the gap lies in one.';
COMMENT ON COLUMN run_gaps."reason" IS 'What is lacking.';
COMMENT ON COLUMN run_gaps."method" IS 'The method, if the gap is that one''s alone.';
COMMENT ON COLUMN run_gaps."dimensions" IS 'Further dimensions in which the gap lies, as JSON.';
