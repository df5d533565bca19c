CREATE TABLE stored_hook_interviews (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT NOT NULL,
    date DATE,
    port_id BIGINT NOT NULL,
    sector_id BIGINT,
    target VARCHAR,
    released_circle BIGINT,
    released_other BIGINT,
    released BIGINT,
    kept BIGINT,
    trips BIGINT,
    is_tally BOOLEAN NOT NULL,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("released_circle" >= 0),
    CHECK ("released_other" >= 0),
    CHECK ("released" >= 0),
    CHECK ("kept" >= 0),
    CHECK ("trips" >= 1),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id),
    FOREIGN KEY(port_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE stored_hook_interviews IS 'Every row ever loaded of interviews; see hook_interviews.';
COMMENT ON COLUMN stored_hook_interviews."row_id" IS 'Key.';
COMMENT ON COLUMN stored_hook_interviews."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_hook_interviews."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_hook_interviews."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_hook_interviews."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN stored_hook_interviews."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN stored_hook_interviews."port_id" IS 'Port where the sample was taken.';
COMMENT ON COLUMN stored_hook_interviews."sector_id" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN stored_hook_interviews."target" IS 'What the trip fished for, such as bottomfish, salmon or both.';
COMMENT ON COLUMN stored_hook_interviews."released_circle" IS 'Fish released from circle hooks.';
COMMENT ON COLUMN stored_hook_interviews."released_other" IS 'Fish released from all other hooks.';
COMMENT ON COLUMN stored_hook_interviews."released" IS 'Fish released from any hook; where not given, the sum of the two hook types.';
COMMENT ON COLUMN stored_hook_interviews."kept" IS 'Fish kept.';
COMMENT ON COLUMN stored_hook_interviews."trips" IS 'Trips the row stands for; blank for a tally of unknown size.';
COMMENT ON COLUMN stored_hook_interviews."is_tally" IS 'True where the row sums several trips, so that it cannot be resampled.';

CREATE VIEW hook_interviews AS
SELECT slices.fishery, stored."year", stored."date", port_codes.code AS "port", sector_codes.code AS
       "sector", stored."target", stored."released_circle", stored."released_other",
       stored."released", stored."kept", stored."trips", stored."is_tally", slices.load_id,
       slices.file_name, stored.sheet, stored.line
FROM stored_hook_interviews AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS port_codes ON port_codes.code_id = port_id
LEFT JOIN codes AS sector_codes ON sector_codes.code_id = sector_id;
COMMENT ON VIEW hook_interviews IS 'Dockside interviews: fish kept and released on a trip, or a tally of trips.';
COMMENT ON COLUMN hook_interviews."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN hook_interviews."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN hook_interviews."port" IS 'Port where the sample was taken.';
COMMENT ON COLUMN hook_interviews."sector" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN hook_interviews."target" IS 'What the trip fished for, such as bottomfish, salmon or both.';
COMMENT ON COLUMN hook_interviews."released_circle" IS 'Fish released from circle hooks.';
COMMENT ON COLUMN hook_interviews."released_other" IS 'Fish released from all other hooks.';
COMMENT ON COLUMN hook_interviews."released" IS 'Fish released from any hook; where not given, the sum of the two hook types.';
COMMENT ON COLUMN hook_interviews."kept" IS 'Fish kept.';
COMMENT ON COLUMN hook_interviews."trips" IS 'Trips the row stands for; blank for a tally of unknown size.';
COMMENT ON COLUMN hook_interviews."is_tally" IS 'True where the row sums several trips, so that it cannot be resampled.';

CREATE TABLE stored_survey_estimates (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT NOT NULL,
    area_id BIGINT,
    sector_id BIGINT,
    source VARCHAR NOT NULL,
    harvest DOUBLE PRECISION,
    catch DOUBLE PRECISION,
    released DOUBLE PRECISION,
    harvest_se DOUBLE PRECISION,
    catch_se DOUBLE PRECISION,
    released_se DOUBLE PRECISION,
    status VARCHAR,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("harvest" >= 0),
    CHECK ("harvest" <= 1000000000000),
    CHECK ("catch" >= 0),
    CHECK ("catch" <= 1000000000000),
    CHECK ("released" >= 0),
    CHECK ("released" <= 1000000000000),
    CHECK ("harvest_se" >= 0),
    CHECK ("harvest_se" <= 1000000000000),
    CHECK ("catch_se" >= 0),
    CHECK ("catch_se" <= 1000000000000),
    CHECK ("released_se" >= 0),
    CHECK ("released_se" <= 1000000000000),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_survey_estimates IS 'Every row ever loaded of survey-estimates; see survey_estimates.';
COMMENT ON COLUMN stored_survey_estimates."row_id" IS 'Key.';
COMMENT ON COLUMN stored_survey_estimates."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_survey_estimates."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_survey_estimates."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_survey_estimates."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN stored_survey_estimates."area_id" IS 'Area code; blank for the whole fishery.';
COMMENT ON COLUMN stored_survey_estimates."sector_id" IS 'Sector; blank for all sectors together.';
COMMENT ON COLUMN stored_survey_estimates."source" IS 'The survey, in lower case, such as swhs, mrip or logbook; survey where none is named.';
COMMENT ON COLUMN stored_survey_estimates."harvest" IS 'Fish kept.';
COMMENT ON COLUMN stored_survey_estimates."catch" IS 'Fish caught, whether kept or released.';
COMMENT ON COLUMN stored_survey_estimates."released" IS 'Fish released, where the source gives it.';
COMMENT ON COLUMN stored_survey_estimates."harvest_se" IS 'Standard error of harvest, in fish.';
COMMENT ON COLUMN stored_survey_estimates."catch_se" IS 'Standard error of catch, in fish.';
COMMENT ON COLUMN stored_survey_estimates."released_se" IS 'Standard error of released, in fish.';
COMMENT ON COLUMN stored_survey_estimates."status" IS 'The source''s own word on the figure, such as preliminary.';

CREATE VIEW survey_estimates AS
SELECT slices.fishery, stored."year", area_codes.code AS "area", sector_codes.code AS "sector",
       stored."source", stored."harvest", stored."catch", stored."released", stored."harvest_se",
       stored."catch_se", stored."released_se", stored."status", slices.load_id, slices.file_name,
       stored.sheet, stored.line
FROM stored_survey_estimates AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS area_codes ON area_codes.code_id = area_id
LEFT JOIN codes AS sector_codes ON sector_codes.code_id = sector_id;
COMMENT ON VIEW survey_estimates IS 'A season''s fish caught, kept and released, as a survey or logbook gives them.';
COMMENT ON COLUMN survey_estimates."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN survey_estimates."area" IS 'Area code; blank for the whole fishery.';
COMMENT ON COLUMN survey_estimates."sector" IS 'Sector; blank for all sectors together.';
COMMENT ON COLUMN survey_estimates."source" IS 'The survey, in lower case, such as swhs, mrip or logbook; survey where none is named.';
COMMENT ON COLUMN survey_estimates."harvest" IS 'Fish kept.';
COMMENT ON COLUMN survey_estimates."catch" IS 'Fish caught, whether kept or released.';
COMMENT ON COLUMN survey_estimates."released" IS 'Fish released, where the source gives it.';
COMMENT ON COLUMN survey_estimates."harvest_se" IS 'Standard error of harvest, in fish.';
COMMENT ON COLUMN survey_estimates."catch_se" IS 'Standard error of catch, in fish.';
COMMENT ON COLUMN survey_estimates."released_se" IS 'Standard error of released, in fish.';
COMMENT ON COLUMN survey_estimates."status" IS 'The source''s own word on the figure, such as preliminary.';

CREATE TABLE stored_fish_lengths (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT NOT NULL,
    date DATE,
    port_id BIGINT NOT NULL,
    sector_id BIGINT,
    length_cm DOUBLE PRECISION,
    count BIGINT,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("length_cm" >= 0),
    CHECK ("length_cm" <= 100000),
    CHECK ("count" >= 0),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id),
    FOREIGN KEY(port_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE stored_fish_lengths IS 'Every row ever loaded of lengths; see fish_lengths.';
COMMENT ON COLUMN stored_fish_lengths."row_id" IS 'Key.';
COMMENT ON COLUMN stored_fish_lengths."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_fish_lengths."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_fish_lengths."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_fish_lengths."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN stored_fish_lengths."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN stored_fish_lengths."port_id" IS 'Port where the sample was taken.';
COMMENT ON COLUMN stored_fish_lengths."sector_id" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN stored_fish_lengths."length_cm" IS 'Fork length in centimetres; blank for a fish that was not measured.';
COMMENT ON COLUMN stored_fish_lengths."count" IS 'Fish of this length.';

CREATE VIEW fish_lengths AS
SELECT slices.fishery, stored."year", stored."date", port_codes.code AS "port", sector_codes.code AS
       "sector", stored."length_cm", stored."count", slices.load_id, slices.file_name, stored.sheet,
       stored.line
FROM stored_fish_lengths AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS port_codes ON port_codes.code_id = port_id
LEFT JOIN codes AS sector_codes ON sector_codes.code_id = sector_id;
COMMENT ON VIEW fish_lengths IS 'Lengths of harvested fish sampled at the dock.';
COMMENT ON COLUMN fish_lengths."year" IS 'Fishing year. A date may stand for it; the fishery''s season then sets the year.';
COMMENT ON COLUMN fish_lengths."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN fish_lengths."port" IS 'Port where the sample was taken.';
COMMENT ON COLUMN fish_lengths."sector" IS 'Sector, fleet or gear.';
COMMENT ON COLUMN fish_lengths."length_cm" IS 'Fork length in centimetres; blank for a fish that was not measured.';
COMMENT ON COLUMN fish_lengths."count" IS 'Fish of this length.';

CREATE TABLE stored_literature_rates (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    species VARCHAR NOT NULL,
    gear VARCHAR,
    hook VARCHAR,
    mortality_rate DOUBLE PRECISION,
    rate_low DOUBLE PRECISION,
    rate_high DOUBLE PRECISION,
    citation VARCHAR NOT NULL,
    PRIMARY KEY (row_id),
    CHECK ("mortality_rate" >= 0),
    CHECK ("mortality_rate" <= 1),
    CHECK ("rate_low" >= 0),
    CHECK ("rate_low" <= 1),
    CHECK ("rate_high" >= 0),
    CHECK ("rate_high" <= 1),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_literature_rates IS 'Every row ever loaded of literature-rates; see literature_rates.';
COMMENT ON COLUMN stored_literature_rates."row_id" IS 'Key.';
COMMENT ON COLUMN stored_literature_rates."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_literature_rates."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_literature_rates."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_literature_rates."species" IS 'The species studied.';
COMMENT ON COLUMN stored_literature_rates."gear" IS 'The gear it was caught on.';
COMMENT ON COLUMN stored_literature_rates."hook" IS 'The hook type, such as circle, J or mixed.';
COMMENT ON COLUMN stored_literature_rates."mortality_rate" IS 'Share that died, where the study gives one figure.';
COMMENT ON COLUMN stored_literature_rates."rate_low" IS 'Low end, where the study gives a range.';
COMMENT ON COLUMN stored_literature_rates."rate_high" IS 'High end, where the study gives a range.';
COMMENT ON COLUMN stored_literature_rates."citation" IS 'The study.';

CREATE VIEW literature_rates AS
SELECT slices.fishery, stored."species", stored."gear", stored."hook", stored."mortality_rate",
       stored."rate_low", stored."rate_high", stored."citation", slices.load_id, slices.file_name,
       stored.sheet, stored.line
FROM stored_literature_rates AS stored
JOIN current_slices AS slices USING (slice_id);
COMMENT ON VIEW literature_rates IS 'Published release mortality rates, for reference in choosing an assumption.';
COMMENT ON COLUMN literature_rates."species" IS 'The species studied.';
COMMENT ON COLUMN literature_rates."gear" IS 'The gear it was caught on.';
COMMENT ON COLUMN literature_rates."hook" IS 'The hook type, such as circle, J or mixed.';
COMMENT ON COLUMN literature_rates."mortality_rate" IS 'Share that died, where the study gives one figure.';
COMMENT ON COLUMN literature_rates."rate_low" IS 'Low end, where the study gives a range.';
COMMENT ON COLUMN literature_rates."rate_high" IS 'High end, where the study gives a range.';
COMMENT ON COLUMN literature_rates."citation" IS 'The study.';
