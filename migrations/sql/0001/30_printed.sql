CREATE TABLE stored_printed_results (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    citation VARCHAR NOT NULL,
    estimator VARCHAR NOT NULL,
    method VARCHAR,
    scenario VARCHAR NOT NULL,
    year BIGINT,
    area_id BIGINT,
    sector_id BIGINT,
    category VARCHAR,
    quantity VARCHAR NOT NULL,
    statistic VARCHAR NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    tolerance DOUBLE PRECISION NOT NULL,
    reason VARCHAR,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("tolerance" >= 0),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_printed_results IS 'Every row ever loaded of printed-results; see printed_results.';
COMMENT ON COLUMN stored_printed_results."row_id" IS 'Key.';
COMMENT ON COLUMN stored_printed_results."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_printed_results."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_printed_results."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_printed_results."citation" IS 'The publication and table.';
COMMENT ON COLUMN stored_printed_results."estimator" IS 'The estimator that computes this result.';
COMMENT ON COLUMN stored_printed_results."method" IS 'Its method, where it has several.';
COMMENT ON COLUMN stored_printed_results."scenario" IS 'The scenario to compare with.';
COMMENT ON COLUMN stored_printed_results."year" IS 'Fishing year; blank for a study.';
COMMENT ON COLUMN stored_printed_results."area_id" IS 'Area code.';
COMMENT ON COLUMN stored_printed_results."sector_id" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN stored_printed_results."category" IS 'The estimate''s category, where it has one.';
COMMENT ON COLUMN stored_printed_results."quantity" IS 'The quantity printed.';
COMMENT ON COLUMN stored_printed_results."statistic" IS 'Which figure of the estimate was printed.';
COMMENT ON COLUMN stored_printed_results."value" IS 'The printed figure, in the estimate''s unit.';
COMMENT ON COLUMN stored_printed_results."tolerance" IS 'The largest difference that the printed rounding accounts for.';
COMMENT ON COLUMN stored_printed_results."reason" IS 'Why the computed figure differs by more than that.';

CREATE VIEW printed_results AS
SELECT slices.fishery, stored."citation", stored."estimator", stored."method", stored."scenario",
       stored."year", area_codes.code AS "area", sector_codes.code AS "sector", stored."category",
       stored."quantity", stored."statistic", stored."value", stored."tolerance", stored."reason",
       slices.load_id, slices.file_name, stored.sheet, stored.line
FROM stored_printed_results AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS area_codes ON area_codes.code_id = area_id
LEFT JOIN codes AS sector_codes ON sector_codes.code_id = sector_id;
COMMENT ON VIEW printed_results IS 'Results as printed in a publication, for comparison. No estimator can read them.';
COMMENT ON COLUMN printed_results."citation" IS 'The publication and table.';
COMMENT ON COLUMN printed_results."estimator" IS 'The estimator that computes this result.';
COMMENT ON COLUMN printed_results."method" IS 'Its method, where it has several.';
COMMENT ON COLUMN printed_results."scenario" IS 'The scenario to compare with.';
COMMENT ON COLUMN printed_results."year" IS 'Fishing year; blank for a study.';
COMMENT ON COLUMN printed_results."area" IS 'Area code.';
COMMENT ON COLUMN printed_results."sector" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN printed_results."category" IS 'The estimate''s category, where it has one.';
COMMENT ON COLUMN printed_results."quantity" IS 'The quantity printed.';
COMMENT ON COLUMN printed_results."statistic" IS 'Which figure of the estimate was printed.';
COMMENT ON COLUMN printed_results."value" IS 'The printed figure, in the estimate''s unit.';
COMMENT ON COLUMN printed_results."tolerance" IS 'The largest difference that the printed rounding accounts for.';
COMMENT ON COLUMN printed_results."reason" IS 'Why the computed figure differs by more than that.';
