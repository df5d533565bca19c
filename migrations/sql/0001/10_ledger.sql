CREATE TABLE events (
    event_id BIGINT NOT NULL,
    action VARCHAR NOT NULL,
    recorded_by VARCHAR NOT NULL,
    recorded_at TIMESTAMP WITH TIME ZONE NOT NULL,
    note VARCHAR,
    digest VARCHAR NOT NULL,
    PRIMARY KEY (event_id)
);
COMMENT ON TABLE events IS 'The journal: every change to the ledger, in order.';
COMMENT ON COLUMN events."event_id" IS 'Position in the journal.';
COMMENT ON COLUMN events."action" IS 'load, assume, estimate, withdraw or release.';
COMMENT ON COLUMN events."recorded_by" IS 'The user who made the change.';
COMMENT ON COLUMN events."recorded_at" IS 'When it was made.';
COMMENT ON COLUMN events."note" IS 'The user''s note or reason.';
COMMENT ON COLUMN events."digest" IS 'Digest of the entry.';

CREATE TABLE fisheries (
    fishery_id BIGINT NOT NULL,
    code VARCHAR NOT NULL,
    species VARCHAR NOT NULL,
    season_start_month BIGINT NOT NULL,
    PRIMARY KEY (fishery_id),
    UNIQUE (code),
    CHECK (season_start_month BETWEEN 1 AND 12)
);
COMMENT ON TABLE fisheries IS 'Fisheries. Everything else belongs to one.';
COMMENT ON COLUMN fisheries."fishery_id" IS 'Key.';
COMMENT ON COLUMN fisheries."code" IS 'Short name used in commands.';
COMMENT ON COLUMN fisheries."species" IS 'The species caught.';
COMMENT ON COLUMN fisheries."season_start_month" IS 'A season starts in this month and has its year.';

CREATE TABLE codes (
    code_id BIGINT NOT NULL,
    fishery_id BIGINT NOT NULL,
    dimension VARCHAR NOT NULL,
    code VARCHAR NOT NULL,
    PRIMARY KEY (code_id),
    UNIQUE (fishery_id, dimension, code),
    FOREIGN KEY(fishery_id) REFERENCES fisheries (fishery_id)
);
COMMENT ON TABLE codes IS 'Each fishery''s lists of areas, ports, sectors and other codes.';
COMMENT ON COLUMN codes."code_id" IS 'Key.';
COMMENT ON COLUMN codes."fishery_id" IS 'The fishery it belongs to.';
COMMENT ON COLUMN codes."dimension" IS 'The list: area, port, sector and so on.';
COMMENT ON COLUMN codes."code" IS 'The code, as first spelled.';

CREATE TABLE files (
    sha256 VARCHAR NOT NULL,
    byte_count BIGINT NOT NULL,
    PRIMARY KEY (sha256),
    CHECK (byte_count >= 0)
);
COMMENT ON TABLE files IS 'Every file ever loaded, once per content.';
COMMENT ON COLUMN files."sha256" IS 'SHA-256 of the original bytes.';
COMMENT ON COLUMN files."byte_count" IS 'Size of the original.';

CREATE TABLE file_chunks (
    sha256 VARCHAR NOT NULL,
    position BIGINT NOT NULL,
    compression VARCHAR NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (sha256, position),
    FOREIGN KEY(sha256) REFERENCES files (sha256)
);
COMMENT ON TABLE file_chunks IS 'The original bytes of each file, in pieces.';
COMMENT ON COLUMN file_chunks."sha256" IS 'The file.';
COMMENT ON COLUMN file_chunks."position" IS 'Order of the piece, from 0.';
COMMENT ON COLUMN file_chunks."compression" IS 'How the piece is packed: zlib or none.';
COMMENT ON COLUMN file_chunks."content" IS 'The piece.';

CREATE TABLE loads (
    load_id BIGINT NOT NULL,
    event_id BIGINT NOT NULL,
    fishery_id BIGINT NOT NULL,
    kind VARCHAR NOT NULL,
    file_name VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    layout VARCHAR,
    options VARCHAR NOT NULL,
    rows_read BIGINT NOT NULL,
    rows_stored BIGINT NOT NULL,
    PRIMARY KEY (load_id),
    CHECK (rows_stored BETWEEN 0 AND rows_read),
    FOREIGN KEY(event_id) REFERENCES events (event_id),
    FOREIGN KEY(fishery_id) REFERENCES fisheries (fishery_id),
    FOREIGN KEY(sha256) REFERENCES files (sha256)
);
COMMENT ON TABLE loads IS 'One file, loaded once.';
COMMENT ON COLUMN loads."load_id" IS 'Key.';
COMMENT ON COLUMN loads."event_id" IS 'Who loaded it, and when.';
COMMENT ON COLUMN loads."fishery_id" IS 'The fishery it belongs to.';
COMMENT ON COLUMN loads."kind" IS 'The kind of input.';
COMMENT ON COLUMN loads."file_name" IS 'The file''s name, without its folder.';
COMMENT ON COLUMN loads."sha256" IS 'The file''s content.';
COMMENT ON COLUMN loads."layout" IS 'Name of the layout it was read with.';
COMMENT ON COLUMN loads."options" IS 'Everything else that decided how it was read, as JSON.';
COMMENT ON COLUMN loads."rows_read" IS 'Rows read: those stored plus those set aside.';
COMMENT ON COLUMN loads."rows_stored" IS 'Rows stored.';

CREATE TABLE set_aside_rows (
    load_id BIGINT NOT NULL,
    reason VARCHAR NOT NULL,
    row_count BIGINT NOT NULL,
    lines VARCHAR,
    PRIMARY KEY (load_id, reason),
    CHECK (row_count > 0),
    FOREIGN KEY(load_id) REFERENCES loads (load_id)
);
COMMENT ON TABLE set_aside_rows IS 'Rows that a load read and did not store, by reason.';
COMMENT ON COLUMN set_aside_rows."load_id" IS 'The load.';
COMMENT ON COLUMN set_aside_rows."reason" IS 'Why they were not stored.';
COMMENT ON COLUMN set_aside_rows."row_count" IS 'How many.';
COMMENT ON COLUMN set_aside_rows."lines" IS 'The first of their lines in the file.';

CREATE TABLE warnings (
    load_id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    code VARCHAR NOT NULL,
    sheet VARCHAR,
    line BIGINT,
    column_name VARCHAR,
    value VARCHAR,
    message VARCHAR NOT NULL,
    PRIMARY KEY (load_id, position),
    FOREIGN KEY(load_id) REFERENCES loads (load_id)
);
COMMENT ON TABLE warnings IS 'Doubtful values that were loaded all the same.';
COMMENT ON COLUMN warnings."load_id" IS 'The load.';
COMMENT ON COLUMN warnings."position" IS 'Order within the load.';
COMMENT ON COLUMN warnings."code" IS 'Stable name of the cause.';
COMMENT ON COLUMN warnings."sheet" IS 'Sheet of a workbook.';
COMMENT ON COLUMN warnings."line" IS 'Line in the file; NULL if about the whole file.';
COMMENT ON COLUMN warnings."column_name" IS 'The column, as the file names it.';
COMMENT ON COLUMN warnings."value" IS 'The cell.';
COMMENT ON COLUMN warnings."message" IS 'What is doubtful, and what to do.';

CREATE TABLE slices (
    slice_id BIGINT NOT NULL,
    load_id BIGINT NOT NULL,
    slice_key VARCHAR NOT NULL,
    year BIGINT,
    action VARCHAR NOT NULL,
    row_count BIGINT NOT NULL,
    digest VARCHAR NOT NULL,
    line_digest VARCHAR NOT NULL,
    PRIMARY KEY (slice_id),
    UNIQUE (load_id, slice_key),
    CHECK (action IN ('add', 'append', 'replace', 'unchanged')),
    CHECK (row_count > 0),
    FOREIGN KEY(load_id) REFERENCES loads (load_id)
);
COMMENT ON TABLE slices IS 'The part of a load that a corrected file replaces as a unit.';
COMMENT ON COLUMN slices."slice_id" IS 'Key.';
COMMENT ON COLUMN slices."load_id" IS 'The load.';
COMMENT ON COLUMN slices."slice_key" IS 'The values that name the slice, as JSON.';
COMMENT ON COLUMN slices."year" IS 'Its year, for kinds sliced by year.';
COMMENT ON COLUMN slices."action" IS 'add, append or replace; unchanged if it was already stored.';
COMMENT ON COLUMN slices."row_count" IS 'Rows it had in the file.';
COMMENT ON COLUMN slices."digest" IS 'Digest of its rows, in any order.';
COMMENT ON COLUMN slices."line_digest" IS 'Digest that ties each row to its line.';

CREATE TABLE runs (
    run_id BIGINT NOT NULL,
    event_id BIGINT NOT NULL,
    fishery_id BIGINT NOT NULL,
    estimator VARCHAR NOT NULL,
    year BIGINT,
    scenario VARCHAR NOT NULL,
    version BIGINT,
    revision BIGINT NOT NULL,
    software VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL,
    results_digest VARCHAR NOT NULL,
    PRIMARY KEY (run_id),
    CHECK (version >= 1),
    FOREIGN KEY(event_id) REFERENCES events (event_id),
    FOREIGN KEY(fishery_id) REFERENCES fisheries (fishery_id)
);
COMMENT ON TABLE runs IS 'One estimator run for one fishery, year and scenario. A run with results is a version.';
COMMENT ON COLUMN runs."run_id" IS 'Key.';
COMMENT ON COLUMN runs."event_id" IS 'Who ran it, and when.';
COMMENT ON COLUMN runs."fishery_id" IS 'The fishery it belongs to.';
COMMENT ON COLUMN runs."estimator" IS 'The estimator.';
COMMENT ON COLUMN runs."year" IS 'Fishing year; NULL for a study that spans years.';
COMMENT ON COLUMN runs."scenario" IS 'base, or a named set of overrides.';
COMMENT ON COLUMN runs."version" IS 'Numbered from 1; NULL if it gave no estimate.';
COMMENT ON COLUMN runs."revision" IS 'Revision of the estimator''s method.';
COMMENT ON COLUMN runs."software" IS 'Version of discards that ran it.';
COMMENT ON COLUMN runs."fingerprint" IS 'Digest of all it read, and of the revision.';
COMMENT ON COLUMN runs."results_digest" IS 'Digest of its estimates, formulas and lineage.';

CREATE TABLE run_notes (
    run_id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    level VARCHAR NOT NULL,
    subject VARCHAR,
    message VARCHAR NOT NULL,
    remedy VARCHAR,
    PRIMARY KEY (run_id, position),
    CHECK (level IN ('skipped', 'warning', 'error')),
    FOREIGN KEY(run_id) REFERENCES runs (run_id)
);
COMMENT ON TABLE run_notes IS 'What a run skipped or warned of.';
COMMENT ON COLUMN run_notes."run_id" IS 'The run.';
COMMENT ON COLUMN run_notes."position" IS 'Order within the run.';
COMMENT ON COLUMN run_notes."level" IS 'skipped, warning or error.';
COMMENT ON COLUMN run_notes."subject" IS 'The stratum or method concerned.';
COMMENT ON COLUMN run_notes."message" IS 'What happened.';
COMMENT ON COLUMN run_notes."remedy" IS 'What would supply the missing input.';

CREATE TABLE estimates (
    estimate_id BIGINT NOT NULL,
    run_id BIGINT NOT NULL,
    method VARCHAR,
    area_id BIGINT,
    sector_id BIGINT,
    category VARCHAR,
    dimensions VARCHAR,
    quantity VARCHAR NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    unit VARCHAR NOT NULL,
    se DOUBLE PRECISION,
    lower DOUBLE PRECISION,
    upper DOUBLE PRECISION,
    flags VARCHAR,
    is_total BOOLEAN NOT NULL,
    annual_column VARCHAR,
    formula VARCHAR NOT NULL,
    is_arithmetic BOOLEAN NOT NULL,
    PRIMARY KEY (estimate_id),
    CHECK (se >= 0),
    CHECK (isfinite(value)),
    CHECK (annual_column IN ('released', 'dead_count', 'dead_weight')),
    FOREIGN KEY(run_id) REFERENCES runs (run_id),
    FOREIGN KEY(area_id) REFERENCES codes (code_id),
    FOREIGN KEY(sector_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE estimates IS 'Every number ever estimated.';
COMMENT ON COLUMN estimates."estimate_id" IS 'Key.';
COMMENT ON COLUMN estimates."run_id" IS 'The version it belongs to.';
COMMENT ON COLUMN estimates."method" IS 'The estimator''s method, where it has several.';
COMMENT ON COLUMN estimates."area_id" IS 'Area, if it is for one.';
COMMENT ON COLUMN estimates."sector_id" IS 'Sector, if it is for one.';
COMMENT ON COLUMN estimates."category" IS 'Label of any further breakdown.';
COMMENT ON COLUMN estimates."dimensions" IS 'Further dimensions by name, as JSON.';
COMMENT ON COLUMN estimates."quantity" IS 'What was estimated.';
COMMENT ON COLUMN estimates."value" IS 'The estimate.';
COMMENT ON COLUMN estimates."unit" IS 'Unit of the value, its standard error and its limits.';
COMMENT ON COLUMN estimates."se" IS 'Standard error; NULL when unknown.';
COMMENT ON COLUMN estimates."lower" IS 'Lower 95% limit; NULL when unknown.';
COMMENT ON COLUMN estimates."upper" IS 'Upper 95% limit; NULL when unknown.';
COMMENT ON COLUMN estimates."flags" IS 'Cautions, separated by commas.';
COMMENT ON COLUMN estimates."is_total" IS 'True if it sums other estimates.';
COMMENT ON COLUMN estimates."annual_column" IS 'The annual_discards column it counts in.';
COMMENT ON COLUMN estimates."formula" IS 'How the value follows from its operands.';
COMMENT ON COLUMN estimates."is_arithmetic" IS 'True if the formula can be worked on a calculator.';

CREATE TABLE assumptions (
    assumption_id BIGINT NOT NULL,
    event_id BIGINT NOT NULL,
    fishery_id BIGINT NOT NULL,
    scenario VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    value DOUBLE PRECISION,
    text_value VARCHAR,
    unit VARCHAR,
    se DOUBLE PRECISION,
    lower DOUBLE PRECISION,
    upper DOUBLE PRECISION,
    area_id BIGINT,
    sector_id BIGINT,
    category VARCHAR,
    dimensions VARCHAR,
    first_year BIGINT,
    last_year BIGINT,
    source VARCHAR NOT NULL,
    reason VARCHAR,
    from_estimate_id BIGINT,
    load_id BIGINT,
    line BIGINT,
    digest VARCHAR NOT NULL,
    PRIMARY KEY (assumption_id),
    CHECK (se >= 0),
    CHECK ((value IS NULL) <> (text_value IS NULL)),
    CHECK (first_year <= last_year),
    FOREIGN KEY(event_id) REFERENCES events (event_id),
    FOREIGN KEY(fishery_id) REFERENCES fisheries (fishery_id),
    FOREIGN KEY(area_id) REFERENCES codes (code_id),
    FOREIGN KEY(sector_id) REFERENCES codes (code_id),
    FOREIGN KEY(from_estimate_id) REFERENCES estimates (estimate_id),
    FOREIGN KEY(load_id) REFERENCES loads (load_id)
);
COMMENT ON TABLE assumptions IS 'Every assumed value ever stated, with its scope and source.';
COMMENT ON COLUMN assumptions."assumption_id" IS 'Key.';
COMMENT ON COLUMN assumptions."event_id" IS 'Who stated it, and when.';
COMMENT ON COLUMN assumptions."fishery_id" IS 'The fishery it belongs to.';
COMMENT ON COLUMN assumptions."scenario" IS 'base, or the scenario it overrides.';
COMMENT ON COLUMN assumptions."name" IS 'The assumption''s name.';
COMMENT ON COLUMN assumptions."value" IS 'The value, if it is a number.';
COMMENT ON COLUMN assumptions."text_value" IS 'The value, if it is text.';
COMMENT ON COLUMN assumptions."unit" IS 'Unit of the value.';
COMMENT ON COLUMN assumptions."se" IS 'Standard error; NULL when unknown.';
COMMENT ON COLUMN assumptions."lower" IS 'Lower 95% limit; NULL when unknown.';
COMMENT ON COLUMN assumptions."upper" IS 'Upper 95% limit; NULL when unknown.';
COMMENT ON COLUMN assumptions."area_id" IS 'Area, if it is for one.';
COMMENT ON COLUMN assumptions."sector_id" IS 'Sector, if it is for one.';
COMMENT ON COLUMN assumptions."category" IS 'Label of any further breakdown.';
COMMENT ON COLUMN assumptions."dimensions" IS 'Further dimensions by name, as JSON.';
COMMENT ON COLUMN assumptions."first_year" IS 'First year covered; NULL for no limit.';
COMMENT ON COLUMN assumptions."last_year" IS 'Last year covered; NULL for no limit.';
COMMENT ON COLUMN assumptions."source" IS 'Where the value comes from.';
COMMENT ON COLUMN assumptions."reason" IS 'Why it was chosen.';
COMMENT ON COLUMN assumptions."from_estimate_id" IS 'The estimate it rests on.';
COMMENT ON COLUMN assumptions."load_id" IS 'The file it came from, if any.';
COMMENT ON COLUMN assumptions."line" IS 'Its line in that file.';
COMMENT ON COLUMN assumptions."digest" IS 'Digest of the entry as stated.';

CREATE TABLE inputs (
    input_id BIGINT NOT NULL,
    run_id BIGINT NOT NULL,
    type VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    request VARCHAR NOT NULL,
    digest VARCHAR NOT NULL,
    slices_digest VARCHAR,
    assumption_id BIGINT,
    default_value VARCHAR,
    PRIMARY KEY (input_id),
    FOREIGN KEY(run_id) REFERENCES runs (run_id),
    FOREIGN KEY(assumption_id) REFERENCES assumptions (assumption_id)
);
COMMENT ON TABLE inputs IS 'Each thing a run asked for, whether or not it was there.';
COMMENT ON COLUMN inputs."input_id" IS 'Key.';
COMMENT ON COLUMN inputs."run_id" IS 'The run.';
COMMENT ON COLUMN inputs."type" IS 'What was asked for: rows, totals, an assumption, estimates.';
COMMENT ON COLUMN inputs."name" IS 'The kind, assumption or estimator.';
COMMENT ON COLUMN inputs."request" IS 'The years and filters asked for, as JSON.';
COMMENT ON COLUMN inputs."digest" IS 'Digest of the answer.';
COMMENT ON COLUMN inputs."slices_digest" IS 'Digest of the slices that were searched.';
COMMENT ON COLUMN inputs."assumption_id" IS 'The entry that answered.';
COMMENT ON COLUMN inputs."default_value" IS 'The default used where no entry answered.';

CREATE TABLE input_files (
    input_id BIGINT NOT NULL,
    load_id BIGINT NOT NULL,
    row_count BIGINT NOT NULL,
    lines VARCHAR NOT NULL,
    PRIMARY KEY (input_id, load_id),
    FOREIGN KEY(input_id) REFERENCES inputs (input_id),
    FOREIGN KEY(load_id) REFERENCES loads (load_id)
);
COMMENT ON TABLE input_files IS 'The files, and the rows of them, that answered an input.';
COMMENT ON COLUMN input_files."input_id" IS 'The input.';
COMMENT ON COLUMN input_files."load_id" IS 'The file''s load.';
COMMENT ON COLUMN input_files."row_count" IS 'Rows read from it.';
COMMENT ON COLUMN input_files."lines" IS 'Their lines in the file.';

CREATE TABLE input_estimates (
    input_id BIGINT NOT NULL,
    estimate_id BIGINT NOT NULL,
    PRIMARY KEY (input_id, estimate_id),
    FOREIGN KEY(input_id) REFERENCES inputs (input_id),
    FOREIGN KEY(estimate_id) REFERENCES estimates (estimate_id)
);
COMMENT ON TABLE input_estimates IS 'The upstream estimates that answered an input.';
COMMENT ON COLUMN input_estimates."input_id" IS 'The input.';
COMMENT ON COLUMN input_estimates."estimate_id" IS 'The upstream estimate.';

CREATE TABLE estimate_inputs (
    estimate_id BIGINT NOT NULL,
    input_id BIGINT NOT NULL,
    PRIMARY KEY (estimate_id, input_id),
    FOREIGN KEY(estimate_id) REFERENCES estimates (estimate_id),
    FOREIGN KEY(input_id) REFERENCES inputs (input_id)
);
COMMENT ON TABLE estimate_inputs IS 'Lineage: the inputs that each estimate was made from.';
COMMENT ON COLUMN estimate_inputs."estimate_id" IS 'The estimate.';
COMMENT ON COLUMN estimate_inputs."input_id" IS 'An input it rests on.';

CREATE TABLE operands (
    estimate_id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    name VARCHAR NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    assumption_id BIGINT,
    upstream_id BIGINT,
    PRIMARY KEY (estimate_id, position),
    FOREIGN KEY(estimate_id) REFERENCES estimates (estimate_id),
    FOREIGN KEY(assumption_id) REFERENCES assumptions (assumption_id),
    FOREIGN KEY(upstream_id) REFERENCES estimates (estimate_id)
);
COMMENT ON TABLE operands IS 'Lineage: the numbers in each estimate''s formula.';
COMMENT ON COLUMN operands."estimate_id" IS 'The estimate.';
COMMENT ON COLUMN operands."position" IS 'Order within the estimate.';
COMMENT ON COLUMN operands."name" IS 'The name it has in the formula.';
COMMENT ON COLUMN operands."value" IS 'Its value.';
COMMENT ON COLUMN operands."assumption_id" IS 'The assumption it is, if any.';
COMMENT ON COLUMN operands."upstream_id" IS 'The estimate it is, if any.';

CREATE TABLE withdrawals (
    event_id BIGINT NOT NULL,
    load_id BIGINT,
    assumption_id BIGINT,
    PRIMARY KEY (event_id),
    CHECK ((load_id IS NULL) <> (assumption_id IS NULL)),
    FOREIGN KEY(event_id) REFERENCES events (event_id),
    FOREIGN KEY(load_id) REFERENCES loads (load_id),
    FOREIGN KEY(assumption_id) REFERENCES assumptions (assumption_id)
);
COMMENT ON TABLE withdrawals IS 'Loads and assumptions taken back. The reason is the event''s note.';
COMMENT ON COLUMN withdrawals."event_id" IS 'Who withdrew it, when and why.';
COMMENT ON COLUMN withdrawals."load_id" IS 'The load withdrawn.';
COMMENT ON COLUMN withdrawals."assumption_id" IS 'The assumption withdrawn.';

CREATE TABLE releases (
    release_id BIGINT NOT NULL,
    event_id BIGINT NOT NULL,
    name VARCHAR NOT NULL,
    digest VARCHAR NOT NULL,
    PRIMARY KEY (release_id),
    UNIQUE (name),
    FOREIGN KEY(event_id) REFERENCES events (event_id)
);
COMMENT ON TABLE releases IS 'Named sets of versions that were officially reported.';
COMMENT ON COLUMN releases."release_id" IS 'Key.';
COMMENT ON COLUMN releases."event_id" IS 'Who released it, and when.';
COMMENT ON COLUMN releases."name" IS 'The release''s name.';
COMMENT ON COLUMN releases."digest" IS 'Digest of the name and the versions frozen.';

CREATE TABLE release_runs (
    release_id BIGINT NOT NULL,
    run_id BIGINT NOT NULL,
    PRIMARY KEY (release_id, run_id),
    FOREIGN KEY(release_id) REFERENCES releases (release_id),
    FOREIGN KEY(run_id) REFERENCES runs (run_id)
);
COMMENT ON TABLE release_runs IS 'The versions that each release froze.';
COMMENT ON COLUMN release_runs."release_id" IS 'The release.';
COMMENT ON COLUMN release_runs."run_id" IS 'The version.';
